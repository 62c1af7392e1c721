format: 1
id: bad
title: Bad
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
inputs:
  trades:
    columns: {date: date, rate: percent, amount: number, side: [bid, offer]}
sets:
  a: {from: trades, steps: [trim: {by: rate, lowest: 25%}]}
  b: {from: trades, steps: [window: {on: amount}]}
  c: {from: trades, steps: [group: {per: [side], top: amount}]}
  d: {from: trades, steps: [{latest: {}, earliest: {}}]}
  e: {from: trade}
benchmarks:
  fixing:
    levels:
      - id: 1
        value: 1
    rounding: {unit: percent, places: 2, mode: half_up}
