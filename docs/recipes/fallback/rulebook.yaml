format: 1
id: fallback
title: A policy rate plus the recent spread
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
inputs:
  trades:
    columns: {date: date, rate: percent, amount: number}
  decisions:
    columns: {effective: date, rate: percent}
sets:
  past_decisions:
    from: decisions
    steps:
      - window: {on: effective, until: today}
values:
  policy_rate: last(rate of past_decisions by effective)
  spread: overnight - policy_rate
benchmarks:
  overnight:
    levels:
      - {id: trades, value: mean(rate of trades weighted by amount)}
      - id: fallback
        value: policy_rate + mean(spread[date = day] of business_days(business_day(-5), business_day(-1)))
    rounding: {unit: percent, places: 4, mode: half_up}
