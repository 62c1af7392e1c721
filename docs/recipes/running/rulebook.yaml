format: 1
id: running
title: A running reference rate
in_force: {from: 2024-01-01}
time_zone: Europe/Zurich
calendar: {}
inputs:
  trades:
    columns: {date: date, time: time, rate: percent, amount: number}
sets:
  accepted_trades:
    from: trades
    steps:
      - preceding:
          by: time
          as: before
          derive:
            near: abs(rate - before.interest / before.volume) <= 50bp otherwise true
            volume: (before.volume otherwise 0) + (if near then amount else 0)
            interest: (before.interest otherwise 0) + (if near then rate * amount else 0)
      - eligible: {near_the_running_rate: near}
benchmarks:
  reference:
    levels:
      - {id: trades, value: mean(rate of accepted_trades weighted by amount)}
    rounding: {unit: percent, places: 4, mode: half_up}
