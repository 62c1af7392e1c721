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
