format: 1
examples:
  The first week:
    description: >-
      Friday's -0.36% for three days gives 0.99997, and Monday's -0.72% gives 0.99998. Their product is 0.9999500006,
      which over seven days is -0.2571398%. A month would reach back before the index.
    date: 2019-10-08
    inputs:
      rates: |
        date,rate
        2019-10-01,0
        2019-10-02,0
        2019-10-03,0
        2019-10-04,-0.36
        2019-10-07,-0.72
    expect:
      - {benchmark: index, value: 99.99500006}
      - {tenor: 1W, value: -0.25714, level: compounded}
      - {tenor: 1M, status: no_fix}
edge_cases:
  Before the first day: {date: 2019-09-30, error: not-in-force}
  The first day:
    description: A month earlier is Sunday 1 September. Friday is in August, so the period starts on Monday.
    date: 2019-10-01
    expect: [{benchmark: index, printed: 100.00000000}]
    values:
      - {at: {benchmark: average, level: compounded, tenor: 1M}, start: 2019-09-02}
      - {at: {benchmark: average, level: compounded, tenor: 3M}, start: 2019-07-01}
      - {at: {benchmark: average, level: compounded, tenor: 6M}, start: 2019-04-01}
      - {at: {benchmark: average, level: compounded, tenor: 12M}, start: 2018-10-01}
  A week after New Year's Day:
    description: A week's start does go back into the month before.
    date: 2020-01-08
    rows:
      rates: |
        date,rate
        {2019-10-01..2020-01-07 by business day},0
    values:
      - {at: {benchmark: average, level: compounded, tenor: 1W}, start: 2019-12-31}
  Rounding the index:
    description: The first day adds 0.000000005, a half of the last place, and the second 0.0000000061.
    from: 2019-10-02
    to: 2019-10-03
    inputs:
      rates: |
        date,rate
        2019-10-01,0.0000018
        2019-10-02,0.0000022
    expect:
      - {date: 2019-10-02, benchmark: index, value: 100.00000001}
      - {date: 2019-10-03, benchmark: index, value: 100.00000001}
  Rounding a negative index:
    description: No real rate is like this one, which gives -100.000000005.
    date: 2019-10-02
    inputs:
      rates: |
        date,rate
        2019-10-01,-72000.0000018
    expect: [{benchmark: index, value: -100.00000001}]
  Rounding an average:
    description: One day of each week has a rate, so the averages are a seventh of those, 0.000005, -0.000005 and 0.000001.
    from: 2019-10-08
    to: 2019-10-22
    rows:
      rates: |
        date,rate
        2019-10-{01|08|15},{&0.000035|-0.000035|0.000007}
        2019-10-{02|03|04|07|09|10|11|14|16|17|18|21},0
    expect:
      - {date: 2019-10-08, tenor: 1W, value: 0.00001}
      - {date: 2019-10-15, tenor: 1W, value: -0.00001}
      - {date: 2019-10-22, tenor: 1W, value: 0}
  The operator's checks:
    description: Each day looks at the rate of the day before. The limits are -2%, 15% and a move of 100bp.
    from: 2019-10-03
    to: 2019-10-09
    rows:
      rates: |
        date,rate
        {2019-10-01..2019-10-09 by business day},{&-1|-2|-1|-2.01|15|15.01|0}
    expect:
      - {date: 2019-10-03, benchmark: index, raises: []}
      - {date: 2019-10-07, benchmark: index, raises: [implausible_rate, large_move]}
      - {date: 2019-10-08, benchmark: index, raises: large_move}
      - {date: 2019-10-09, benchmark: index, raises: implausible_rate}
