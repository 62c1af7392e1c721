format: 1
id: outliers
title: Leaving out outliers
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
inputs:
  trades:
    columns: {date: date, venue: text, rate: percent}
sets:
  venues:
    from: trades
    steps:
      - eligible:
          near_yesterday: abs(rate - screened[date = business_day(-1)]) <= 50bp otherwise true
      - group: {per: [venue], venue_rate: median(rate)}
      - eligible:
          near_the_others: abs(venue_rate - median(venue_rate of others)) <= 20bp
benchmarks:
  screened:
    levels:
      - {id: venues, value: mean(venue_rate of venues)}
    rounding: {unit: percent, places: 3, mode: half_up}
