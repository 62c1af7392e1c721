format: 1
examples:
  The end of May:
    date: 2024-05-31
    expect:
      - {month_before: 2024-04-30, next_open: 2024-06-03, following: 2024-06-03, back: 2024-06-03}
      - {thirty: 210, thirty_e: 210, last_friday: 2024-05-31, fifth_monday: '', none: 0}
      - {actual: 0.9984}
  A leap day:
    date: 2024-02-29
    expect:
      - {year_after: 2025-02-28, month_end: 2024-02-29, thirty: 302, thirty_e: 301}
  A month that ends at a weekend:
    date: 2024-08-30
    expect:
      - {following: 2024-09-02, modified: 2024-08-30}
  A closed day:
    date: 2024-04-09
    expect:
      - {next_open: 2024-04-11, back: 2024-04-09, open_days: 7, fifth_monday: 2024-04-29}
  Asking for the closed day:
    date: 2024-04-10
    error: closed-day
