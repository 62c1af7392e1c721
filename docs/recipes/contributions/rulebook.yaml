format: 1
id: contributions
title: A panel of contributions
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
dimensions:
  bank: [A, B, C]
inputs:
  trades:
    columns: {date: date, bank: bank, rate: percent}
sets:
  contributors:
    from: each(bank)
    steps:
      - derive: {rate: contribution}
      - eligible: {contributed: present(rate)}
benchmarks:
  contribution:
    by: [bank]
    levels:
      - {id: trades, value: mean(rate of trades)}
    rounding: {unit: percent, places: 2, mode: half_up}
    publication: {private: true}
  official:
    levels:
      - id: panel
        thresholds: {quorum: count(contributors) >= 2}
        value: mean(rate of contributors)
      - id: repeated
        thresholds:
          recent: any(official[date = day].level = "panel" of business_days(business_day(-2), business_day(-1)))
        value: official[date = business_day(-1)]
    rounding: {unit: percent, places: 3, mode: half_up}
