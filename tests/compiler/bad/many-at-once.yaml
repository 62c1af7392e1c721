format: 1
id: bad
title: Bad
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
dimensions:
  tenor: [1M, 3M]
parameters:
  floor: 1bp
  floor: 2bp
inputs:
  trades:
    columns: {date: date, rate: percent, amount: number, side: [bid, offer]}
sets:
  good:
    from: trades
    stepz: []
  large:
    from: trades
    steps:
      - eligible:
          big: amout > 1
          selling: side = "sell"
benchmarks:
  rate:
    by: [tenor]
    levels:
      - id: 1
        value: >-
          mean(rate of large)
          + today
    rounding: {unit: percent, places: 2, mode: half_up}
