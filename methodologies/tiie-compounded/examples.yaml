format: 1
examples:
  The first weekend:
    description: >-
      Thursday and Friday each have 1%, or 1/36,000 a day, so Friday's indices are 100,002.777778. On Saturday the
      calendar index goes on from that to 100,005.555633, and the business index from the published 100,002.7778 to
      100,005.555655. By Monday the one has compounded four times. The other has added three days of simple interest,
      8.333565, to Friday's unrounded value.
    from: 2006-01-06
    to: 2006-01-09
    inputs:
      rates: |
        date,rate
        2006-01-02,0
        2006-01-03,0
        2006-01-04,0
        2006-01-05,1.00
        2006-01-06,1.00
    expect:
      - {date: 2006-01-06, benchmark: business-index, value: 100002.7778}
      - {date: 2006-01-07, benchmark: calendar-index, value: 100005.5556}
      - {date: 2006-01-07, benchmark: business-index, value: 100005.5557}
      - {date: 2006-01-09, benchmark: calendar-index, value: 100011.1116}
      - {date: 2006-01-09, benchmark: business-index, value: 100011.1113}
  The first rates in advance:
    description: >-
      Only 30 January has a rate, 36%, so the index grows by 1.001 in the 28 days. Raised to 1, 3.25 and 6.5, that
      gives interest of 0.001, 0.00325366 and 0.00651790 for the three terms.
    date: 2006-01-31
    inputs:
      rates: |
        date,rate
        2006-01-02,0
        2006-01-03,0
        2006-01-04,0
        2006-01-05,0
        2006-01-06,0
        2006-01-09,0
        2006-01-10,0
        2006-01-11,0
        2006-01-12,0
        2006-01-13,0
        2006-01-16,0
        2006-01-17,0
        2006-01-18,0
        2006-01-19,0
        2006-01-20,0
        2006-01-23,0
        2006-01-24,0
        2006-01-25,0
        2006-01-26,0
        2006-01-27,0
        2006-01-30,36
    expect:
      - {tenor: 28D, value: 1.2857}
      - {tenor: 91D, value: 1.2872}
      - {tenor: 182D, value: 1.2893}
  A banking day without a rate:
    date: 2006-01-04
    inputs:
      rates: |
        date,rate
        2006-01-02,7.00
    error: rulebook-error
edge_cases:
  Before the first day: {date: 2006-01-01, error: not-in-force}
  The first day: {date: 2006-01-02, expect: [{benchmark: calendar-index, printed: 100000.0000}]}
  A half on Friday:
    description: Thursday's rate adds 0.00005. Saturday goes on from the published value.
    from: 2006-01-06
    to: 2006-01-07
    rows:
      rates: |
        date,rate
        {2006-01-02..2006-01-06},{&0|0|0|0.000018|0}
    expect:
      - {date: 2006-01-06, benchmark: calendar-index, value: 100000.0001}
      - {date: 2006-01-06, benchmark: business-index, value: 100000.0001}
      - {date: 2006-01-07, benchmark: business-index, value: 100000.0001}
  A quarter on Friday, and at the weekend:
    description: Each day adds 0.000025. Friday's is lost in the published value, from which Sunday comes to a half.
    from: 2006-01-06
    to: 2006-01-08
    rows:
      rates: |
        date,rate
        {2006-01-02..2006-01-06},{&0|0|0|0.000009|0.000009}
    expect:
      - {date: 2006-01-06, benchmark: calendar-index, value: 100000.0000}
      - {date: 2006-01-06, benchmark: business-index, value: 100000.0000}
      - {date: 2006-01-07, benchmark: business-index, value: 100000.0000}
      - {date: 2006-01-08, benchmark: business-index, value: 100000.0001}
  A negative half on Friday:
    description: No real rate is like Thursday's, which gives -100,000.00005.
    from: 2006-01-06
    to: 2006-01-07
    rows:
      rates: |
        date,rate
        {2006-01-02..2006-01-06},{&0|0|0|-72000.000018|0}
    expect:
      - {date: 2006-01-06, benchmark: calendar-index, value: -100000.0001}
      - {date: 2006-01-06, benchmark: business-index, value: -100000.0001}
      - {date: 2006-01-07, benchmark: business-index, value: -100000.0001}
  A negative half on Saturday:
    date: 2006-01-07
    rows:
      rates: |
        date,rate
        {2006-01-02..2006-01-06},{&0|0|0|0|-72000.000018}
    expect: [{benchmark: business-index, value: -100000.0001}]
  The length of each term:
    description: >-
      The index grows by 1.01, which raised to 3.25 is 1.03286715 and to 6.5 is 1.06681455. The day before has no rate
      in advance yet.
    from: 2006-01-30
    to: 2006-01-31
    rows:
      rates:
        - &quiet_january |
          date,rate
          {2006-01-02..2006-01-27 by business day},0
        - 2006-01-30,360
    expect:
      - {date: 2006-01-31, tenor: 28D, value: 12.8571}
      - {date: 2006-01-31, tenor: 91D, value: 13.0024}
      - {date: 2006-01-31, tenor: 182D, value: 13.2161}
    values: [{at: {date: 2006-01-30, tenor: 28D}, in_advance: missing}]
  A half in advance:
    description: One day of the 28 has a rate, and 0.0126 / 28 is 0.00045.
    date: 2006-01-31
    rows: {rates: [*quiet_january, '2006-01-30,0.0126']}
    expect: [{tenor: 28D, value: 0.0005}]
  A negative half in advance:
    date: 2006-01-31
    rows: {rates: [*quiet_january, '2006-01-30,-0.0126']}
    expect: [{tenor: 28D, value: -0.0005}]
  The operator's checks:
    description: Each day looks at the rate of the banking day before. The limits are 0%, 15% and a move of 100bp.
    from: 2006-01-04
    to: 2006-01-10
    rows:
      rates: |
        date,rate
        {2006-01-02..2006-01-10 by business day},{&1|0|1|-0.01|15|15.01|0}
    expect:
      - {date: 2006-01-04, benchmark: calendar-index, raises: []}
      - {date: 2006-01-06, benchmark: calendar-index, raises: [implausible_rate, large_move]}
      - {date: 2006-01-09, benchmark: calendar-index, raises: large_move}
      - {date: 2006-01-10, benchmark: calendar-index, raises: implausible_rate}
