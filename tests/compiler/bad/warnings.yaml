format: 1
id: bad
title: Bad
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
parameters:
  spare: 1
inputs:
  trades:
    columns: {date: date, rate: percent, amount: number, side: [bid, offer]}
sets:
  idle: {from: trades}
benchmarks:
  fixing:
    levels:
      - id: 1
        thresholds: {high: mean(rate of trades) > 0.02}
        value: 1%
      - {id: 2, value: 2%}
      - {id: 3, value: 3%}
    rounding: {unit: percent, places: 2, mode: half_up}
