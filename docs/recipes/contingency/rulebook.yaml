format: 1
id: contingency
title: A trimmed mean with a contingency
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
parameters:
  min_banks: 20
  max_concentration: 75%
inputs:
  trades:
    columns: {date: date, bank: text, rate: percent, amount: number}
sets:
  banks:
    from: trades
    steps:
      - group: {per: [bank], lent: sum(amount)}
  middle:
    from: trades
    steps:
      - trim: {by: rate, weight: amount, lowest: 25% * sum(amount), highest: 25% * sum(amount), straddling: pro_rata}
values:
  volume: sum(amount of trades)
  trimmed_mean: mean(rate of middle weighted by amount)
benchmarks:
  short_rate:
    levels:
      - id: normal
        thresholds:
          enough_banks: count(banks) >= min_banks
          spread_out: sum_of_largest(lent of banks, 5) < max_concentration * volume
        value: trimmed_mean
      - id: contingency
        values:
          old_volume: volume[date = business_day(-1)]
        value: >-
          ((trimmed_mean otherwise 0) * volume + short_rate[date = business_day(-1)] * old_volume)
          / (volume + old_volume)
    rounding: {unit: percent, places: 3, mode: half_up}
