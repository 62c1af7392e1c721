format: 1
examples:
  The first days of the index:
    description: >-
      1.80% for a day gives 1.00005, and then 1.83% gives 1.00005 × 1.0000508333 = 1.000100836. No average reaches
      back within the index yet.
    date: 2018-04-04
    inputs:
      rates: |
        date,rate
        2018-04-02,1.80
        2018-04-03,1.83
    expect:
      - {benchmark: index, value: 1.00010084}
      - {tenor: 30D, status: no_fix}
  A period that starts on a Saturday:
    description: >-
      Only two Fridays have a rate above zero. The period starts on 7 April, so the first accrues for two days and the
      second for three: 1.0002 × 1.0003 = 1.00050006, which over 30 days is 0.600072%. The index has all three days of
      both.
    date: 2018-05-07
    inputs:
      rates: |
        date,rate
        2018-04-02,0
        2018-04-03,0
        2018-04-04,0
        2018-04-05,0
        2018-04-06,3.6
        2018-04-09,0
        2018-04-10,0
        2018-04-11,0
        2018-04-12,0
        2018-04-13,0
        2018-04-16,0
        2018-04-17,0
        2018-04-18,0
        2018-04-19,0
        2018-04-20,0
        2018-04-23,0
        2018-04-24,0
        2018-04-25,0
        2018-04-26,0
        2018-04-27,0
        2018-04-30,0
        2018-05-01,0
        2018-05-02,0
        2018-05-03,0
        2018-05-04,3.6
    expect:
      - {tenor: 30D, value: 0.60007, level: compounded}
      - {benchmark: index, value: 1.00060009}
  A day without a rate:
    date: 2018-04-04
    inputs:
      rates: |
        date,rate
        2018-04-02,1.80
    error: rulebook-error
edge_cases:
  Before the first day: {date: 2018-03-29, error: not-in-force}
  The first day:
    description: Thirty days earlier is a Saturday before the index began, on which nothing accrues.
    date: 2018-04-02
    expect: [{benchmark: index, printed: 1.00000000}]
    values:
      - {at: {benchmark: average, level: compounded, tenor: 30D}, start: 2018-03-03, opening_accrual: 1}
      - {at: {benchmark: average, level: compounded, tenor: 90D}, start: 2018-01-02}
      - {at: {benchmark: average, level: compounded, tenor: 180D}, start: 2017-10-04}
  Rounding the index:
    description: The first day adds 0.000000005, a half of the last place, and the second 0.0000000061.
    from: 2018-04-03
    to: 2018-04-04
    inputs:
      rates: |
        date,rate
        2018-04-02,0.00018
        2018-04-03,0.00022
    expect:
      - {date: 2018-04-03, benchmark: index, value: 1.00000001}
      - {date: 2018-04-04, benchmark: index, value: 1.00000001}
  Rounding a negative index:
    description: No real rate is like this one, which gives -1.000000005.
    date: 2018-04-03
    inputs:
      rates: |
        date,rate
        2018-04-02,-72000.00018
    expect: [{benchmark: index, value: -1.00000001}]
  The first averages:
    description: One day of each period has a rate, so the averages are a thirtieth of those, 0.000005 and -0.000005.
    from: 2018-05-02
    to: 2018-05-03
    rows:
      rates: |
        date,rate
        2018-04-02,0.00015
        {2018-04-03..2018-05-01 by business day},0
        2018-05-02,-0.00015
    expect:
      - {date: 2018-05-02, tenor: 30D, value: 0.00001}
      - {date: 2018-05-03, tenor: 30D, value: -0.00001}
  The operator's checks:
    description: Each day looks at the rate of the day before. The limits are -2%, 15% and a move of 100bp.
    from: 2018-04-04
    to: 2018-04-10
    rows:
      rates: |
        date,rate
        {2018-04-02..2018-04-10 by business day},{&-1|-2|-1|-2.01|15|15.01|0}
    expect:
      - {date: 2018-04-04, benchmark: index, raises: []}
      - {date: 2018-04-06, benchmark: index, raises: [implausible_rate, large_move]}
      - {date: 2018-04-09, benchmark: index, raises: large_move}
      - {date: 2018-04-10, benchmark: index, raises: implausible_rate}
waivers:
  - rule: average.compounded.opening_accrual
    slips: < to <= in start < index_start
    reason: The index starts on a business day, and for those the other side of the `or` holds already.
