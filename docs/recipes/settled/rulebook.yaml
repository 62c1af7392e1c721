format: 1
id: settled
title: Dropping outliers until none is left
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
inputs:
  quotes:
    columns: {date: date, rate: percent}
sets:
  kept:
    from: quotes
    steps:
      - repeat:
          max_rounds: 20
          eligible:
            near_the_mean: abs(rate - mean(rate)) <= 50bp
benchmarks:
  settled:
    levels:
      - {id: quotes, value: mean(rate of kept)}
    rounding: {unit: percent, places: 3, mode: half_up}
