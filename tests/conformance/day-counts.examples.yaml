format: 1
examples:
  From one February's end to the next:
    date: 2023-02-28
    expect: [{isda: 360, maturing: 359, year: 366, annual: 366, made: 2024-02-29}]
  A leap year, short of its leap day:
    date: 2024-01-31
    set: {end: 2024-02-03}
    expect: [{isda: 3, maturing: 3, year: 366, annual: 365, middle: 2024-02-01, upper_middle: 2024-02-02}]
  Over a leap day into a common year:
    date: 2024-02-28
    set: {end: 2025-01-31, day_number: 1}
    expect: [{isda: 332, year: 365, annual: 366, made: 2025-02-01}]
  From a leap day, on the parameter's last day:
    date: 2024-02-29
    set: {end: 2024-03-02}
    expect: [{isda: 2, annual: 365, middle: 2024-03-01, made: 2024-02-29}]
  The clocks go forward, after the parameter has ended:
    date: 2024-03-30
    set: {end: 2024-03-31}
    expect: [{clock_hours: 24, real_hours: 23, made: ''}]
  A date that does not exist:
    date: 2023-01-31
    set: {end: 2023-03-01}
    error: undefined-result
