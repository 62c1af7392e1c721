format: 1
id: panel
title: A trim by panel size and a quorum by country
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
dimensions:
  bank: {listed_in: panel}
inputs:
  panel:
    columns: {bank: bank, country: text, from: date, until: optional date}
  submissions:
    unique: [date, bank]
    columns: {date: date, bank: bank, rate: percent}
values:
  panel_size: count(each(bank))
  trim_count: if panel_size >= 15 then 4 else if panel_size >= 11 then 3 else if panel_size >= 8 then 2 else 1
sets:
  contributions:
    from: submissions[bank = all]
    steps:
      - join: {set: panel, as: member}
  middle:
    from: contributions
    steps:
      - trim: {by: rate, lowest: trim_count, highest: trim_count}
benchmarks:
  offered:
    levels:
      - id: panel
        thresholds:
          three_countries: count_distinct(member.country of contributions) >= 3
        value: mean(rate of middle)
    rounding: {unit: percent, places: 3, mode: half_up}
