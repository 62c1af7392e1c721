format: 1
id: bad
title: Bad
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
inputs:
  trades:
    columns: {date: date, rate: percent, amount: number, side: [bid, offer]}
values:
  a: 1 == 2
  b: if true then 1
  c: mean(rate of trades) ＋ 1
  d: round(1.5)
  e: 2024-02-30
  f: 1,000
  g: sum(trades)
  h: rate + 1
  i: trades
  j: today < 11:00
  k: max(1, 2)
  l: 3M
benchmarks:
  fixing:
    levels:
      - id: 1
        value: 1
    rounding: {unit: percent, places: 2, mode: half_up}
