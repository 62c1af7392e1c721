format: 1
id: running
title: Running
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
inputs:
  trades: {columns: {date: date, rate: number}}
sets:
  totals:
    from: trades
    steps:
      - preceding:
          as: before
          derive:
            total: (before.total otherwise 0) + rate
            share: total / max(total)
benchmarks:
  b:
    when: present(b[date = business_day(-1)])
    levels: [{id: 1, value: sum(share of totals)}]
    rounding: {unit: number, places: 0, mode: half_up}
