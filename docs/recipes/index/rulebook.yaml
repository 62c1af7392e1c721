format: 1
id: index
title: An index on its own rounded values
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
inputs:
  rates:
    columns: {date: date, rate: percent}
values:
  accrual: 1 + only(rate of rates) * days_between(today, business_day(1)) / 365
benchmarks:
  index:
    levels:
      - id: base
        until: 2024-01-02
        value: 100
      - id: chained
        value: index[date = business_day(-1)] * accrual[date = business_day(-1)]
    rounding: {unit: number, places: 4, mode: half_up}
