format: 1
id: lookback
title: A compounded average with lookback and lockout
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
parameters:
  term: 1 week
  lookback: {value: 2, description: Business days.}
  lockout: {value: 1, description: Business days at the end of the period.}
inputs:
  rates:
    unique: [date]
    columns: {date: date, rate: percent}
sets:
  accrual_days:
    from: business_days(start, business_day(-1))
    steps:
      - derive:
          observed_on: business_day(-lookback, least(day, last_unlocked_day))
          accrual: 1 + overnight[date = observed_on] * year_fraction(day, business_day(1, day), "act/365")
values:
  overnight: only(rate of rates)
  start: adjust(today - term, "modified_preceding")
  last_unlocked_day: business_day(-1 - lockout)
benchmarks:
  average:
    levels:
      - id: compounded
        value: (product(accrual of accrual_days) - 1) / year_fraction(start, today, "act/365")
    rounding: {unit: percent, places: 4, mode: half_up}
