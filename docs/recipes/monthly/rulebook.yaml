format: 1
id: monthly
title: A monthly rate that moves by a limited step
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
inputs:
  trades:
    columns: {date: date, rate: percent}
formulas:
  held_near:
    arguments: [x, centre, reach]
    value: least(greatest(x, centre - reach), centre + reach) otherwise x
sets:
  month:
    from: trades
    steps:
      - window: {on: date, after: 'previous(today, monthly) otherwise 2023-12-31', until: today}
benchmarks:
  monthly:
    when: today = adjust(end_of_month(today), "preceding")
    levels:
      - {id: trades, value: 'held_near(mean(rate of month), previous(monthly), 25bp)'}
    rounding: {unit: percent, places: 2, mode: half_up}
