format: 1
id: rows
title: Rows
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
inputs:
  trades: {columns: {date: date, rate: number}}
sets:
  ranked:
    from: trades
    steps:
      - derive: {mine: rate, rank: count(rows where rate > mine)}
benchmarks:
  b:
    levels: [{id: 1, value: sum(rank of ranked)}]
    rounding: {unit: number, places: 0, mode: half_up}
