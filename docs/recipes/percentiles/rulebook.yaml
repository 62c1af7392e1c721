format: 1
id: percentiles
title: A weighted median with percentiles
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
inputs:
  trades:
    columns: {date: date, segment: [cleared, bilateral], rate: percent, amount: number}
sets:
  trimmed:
    from: trades
    steps:
      - trim:
          per: [segment]
          by: rate
          weight: amount
          lowest: if segment = "bilateral" then 25% * sum(amount) else 0
          straddling: pro_rata
benchmarks:
  overnight:
    levels:
      - id: trades
        value: median(rate of trimmed weighted by amount, "lower")
    rounding: &two_places {unit: percent, places: 2, mode: half_up}
    publication:
      columns:
        p25: {value: 'quantile(rate of trimmed weighted by amount, 25%, "lower")', rounding: *two_places}
        p75: {value: 'quantile(rate of trimmed weighted by amount, 75%, "lower")', rounding: *two_places}
        volume: {value: sum(amount of trimmed), rounding: {unit: number, places: 0, mode: half_up}}
