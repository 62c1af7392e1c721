format: 1
id: bad
title: Bad
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
dimensions:
  tenor: [1M, 3M]
inputs:
  trades:
    columns: {tenor: tenor, rate: percent}
values:
  a: count(trades[tenor = "9M"])
  b: count(trades[date = all])
benchmarks:
  fixing:
    levels:
      - id: 1
        value: mean(rate of trades)
    rounding: {unit: percent, places: 2, mode: half_up}
