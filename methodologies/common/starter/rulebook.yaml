# A working rulebook to start from. After each edit, try:
#   rulesdsl check .          finds mistakes
#   rulesdsl test .           runs examples.yaml
#   rulesdsl run . --sample   runs it on the files in sample/
#   rulesdsl test . --slips   finds what the examples would not notice
format: 1
id: my-rate
title: My Rate
source: The methodology document, with its edition
description: The volume-weighted mean of the day's trades, or else the previous day's rate.
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london

# There is a fixing for each business day and each value of these.
dimensions:
  tenor: [1M, 3M]

# Every figure of the methodology, by name. `--set NAME=VALUE` tries another value.
parameters:
  cut_off: {value: 16:00, cite: §2}
  min_amount: {value: 1_000_000, cite: §2}
  min_trades:
    cite: §3
    value: 2
    # changes: {2025-01-01: 3}   # a change of methodology is one more dated line

# Input `trades` is the file trades.csv. A column named for a dimension gives each row its key.
inputs:
  trades:
    columns:
      time: timestamp
      tenor: tenor
      rate: percent # 5.25 in the file is 5.25%
      amount: {type: number, scale: 1}

# A set is the rows of one day and key that pass its steps, in order.
sets:
  eligible_trades:
    from: trades
    steps:
      - window: {on: time, from: today at 00:00, until: today at cut_off}
        cite: §2
      - eligible:
          large_enough: amount >= min_amount
        assumption: A trade of exactly the minimum amount counts.

# The first level that meets its thresholds and has a value sets the fixing. If none does, there is No Fix.
benchmarks:
  my-rate:
    by: [tenor]
    levels:
      - id: trades
        cite: §3
        thresholds:
          enough_trades: count(eligible_trades) >= min_trades
        value: mean(rate of eligible_trades weighted by amount)
      - id: previous
        cite: §4
        value: my_rate[date = business_day(-1)] # in a formula, a benchmark's hyphens are underscores
    rounding: {unit: percent, places: 4, mode: half_up}
    publication: {at: today at 17:00}
