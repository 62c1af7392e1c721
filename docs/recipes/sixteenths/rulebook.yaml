format: 1
id: sixteenths
title: Sixteenths and maturity dates
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
parameters:
  rounding_mode: {value: up, choices: [up, down, ceiling, floor, half_up, half_down, half_even]}
inputs:
  quotes:
    columns: {date: date, rate: percent}
values:
  spot: business_day(2)
  maturity: >-
    if spot = adjust(end_of_month(spot), "preceding") then adjust(end_of_month(spot + 1 month), "preceding")
    else adjust(spot + 1 month, "modified_following")
benchmarks:
  deposit:
    levels:
      - {id: quotes, value: mean(rate of quotes)}
    rounding: {unit: percent, places: 4, step: 1 / 16, mode: rounding_mode}
    publication:
      columns: {matures: maturity}
