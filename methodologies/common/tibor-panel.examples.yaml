format: 1
examples:
  Seven banks:
    description: Without the two highest and the two lowest, 0.23, 0.24 and 0.26 are left. Their mean is 0.243333.
    date: 2024-04-01
    inputs:
      panel: &panel |
        bank,from
        A,2014-04-01
        B,2014-04-01
        C,2014-04-01
        D,2014-04-01
        E,2014-04-01
        F,2014-04-01
        G,2014-04-01
      submissions: |
        date,bank,tenor,rate
        2024-04-01,A,3M,0.20
        2024-04-01,B,3M,0.21
        2024-04-01,C,3M,0.23
        2024-04-01,D,3M,0.24
        2024-04-01,E,3M,0.26
        2024-04-01,F,3M,0.30
        2024-04-01,G,3M,0.31
    expect:
      - {tenor: 3M, value: 0.24333, level: panel, publish_at: 2024-04-01 13:00}
      - {bank: G, tenor: 3M, value: 0.31, level: submitted, publish_at: 2024-07-01 13:00}
  Deadlines and revisions:
    description: >-
      A's agreed revision is in time. B's is not, as B sent no punctual rate, and D is a second late. That leaves 0.22,
      0.24, 0.25, 0.26 and 0.27, whose middle is 0.25. One month has no rate at all.
    date: 2024-04-01
    inputs:
      panel: *panel
      submissions: |
        date,time,bank,tenor,rate,agreed_revision
        2024-04-01,12:00:00,A,3M,0.20,false
        2024-04-01,12:35:00,A,3M,0.25,true
        2024-04-01,12:30:00,B,3M,0.10,true
        2024-04-01,12:20:00,C,3M,0.22,false
        2024-04-01,12:20:01,D,3M,0.23,false
        2024-04-01,12:00:00,E,3M,0.24,false
        2024-04-01,12:00:00,F,3M,0.26,false
        2024-04-01,,G,3M,0.27,false
        2024-04-01,12:00:00,A,1M,,false
    expect:
      - {tenor: 3M, value: 0.25000, level: panel}
      - {bank: A, tenor: 3M, value: 0.25}
      - {bank: B, tenor: 3M, status: no_fix}
      - {tenor: 1M, status: no_fix}
  The last day of the four-month tenor:
    description: >-
      The deadline was then 11:20, so F is late. The middle of the other five is 0.19. The banks' own rates came out on
      the same day.
    date: 2015-03-31
    inputs:
      panel: *panel
      submissions: |
        date,time,bank,tenor,rate
        2015-03-31,11:00:00,A,4M,0.17
        2015-03-31,11:00:00,B,4M,0.18
        2015-03-31,11:00:00,C,4M,0.19
        2015-03-31,11:00:00,D,4M,0.20
        2015-03-31,11:20:00,E,4M,0.21
        2015-03-31,11:21:00,F,4M,0.22
    expect:
      - {tenor: 4M, value: 0.19000, level: panel, publish_at: 2015-03-31 12:00}
      - {bank: A, tenor: 4M, value: 0.17, publish_at: 2015-03-31 12:00}
  Half a basis point:
    date: 2024-04-01
    inputs:
      panel: *panel
      submissions: |
        date,bank,tenor,rate
        2024-04-01,A,3M,0.205
    error: requirement
edge_cases:
  Before the first day: {date: 2014-03-31, error: not-in-force}
  The first day: {date: 2014-04-01, values: [{count(each(tenor)): 13}]}
  Thirteen tenors become six:
    from: 2015-03-31
    to: 2015-04-01
    values:
      - {at: {date: 2015-03-31}, count(each(tenor)): 13}
      - {at: {date: 2015-04-01}, count(each(tenor)): 6}
  Two months ends, and the embargo begins:
    from: 2019-03-29
    to: 2019-04-01
    rows:
      panel: &one "bank,from\nA,2014-04-01"
    expect:
      - {date: 2019-03-29, bank: A, tenor: 2M, publish_at: 2019-03-29 13:00:00}
      - {date: 2019-04-01, bank: A, tenor: 3M, publish_at: 2019-07-01 13:00:00}
    values: [{count(each(tenor)): 5}]
  An embargo that ends on a closed day:
    description: 31 August is a Saturday.
    date: 2024-05-31
    rows: {panel: *one}
    expect: [{bank: A, tenor: 3M, publish_at: 2024-09-02 13:00:00}]
  The deadlines move by an hour:
    description: >-
      On each day A is just punctual and B a second late. C's revision is just in time, D's a second late, and E's not
      agreed. F's second submission has no rate, and G sends nothing.
    from: 2017-07-21
    to: 2017-07-24
    rows:
      panel: *panel
      submissions: |
        date,time,bank,tenor,rate,agreed_revision
        2017-07-{21|24},11:00:00,{C..F},3M,0.10,false
        2017-07-{21|24},11:10:00,F,3M,,false
        2017-07-{21|24},{&11|12}:20:00,A,3M,0.10,false
        2017-07-{21|24},{&11|12}:20:01,B,3M,0.10,false
        2017-07-{21|24},{&11|12}:35:00,C,3M,0.20,true
        2017-07-{21|24},{&11|12}:35:01,D,3M,0.20,true
        2017-07-{21|24},{&11|12}:30:00,E,3M,0.20,false
    expect:
      - {date: 2017-07-21, tenor: 3M, value: 0.10000, publish_at: 2017-07-21 12:00:00}
      - {date: 2017-07-24, tenor: 3M, value: 0.10000, publish_at: 2017-07-24 13:00:00}
      - {date: 2017-07-24, bank: F, tenor: 3M, printed: 0.10}
    values:
      - at: {date: 2017-07-21, benchmark: tibor, tenor: 3M}
        late_submissions: [B, D, E]
      - at: {date: 2017-07-24, benchmark: tibor, tenor: 3M}
        late_submissions: [B, D, E]
        missing_submissions: [G]
        repeated_submissions: [C, D, E]
  The quorum, apart from the trim:
    description: The usual trim leaves nothing of four rates, and would hide the quorum.
    date: 2024-04-01
    set: {trim_count: 1}
    rows:
      panel: *panel
      submissions: |
        date,bank,tenor,rate
        2024-04-01,{A..D},3M,0.10
    expect: [{tenor: 3M, status: no_fix}]
  Halves:
    description: The middle sixteen of twenty rates total 0.01, for a mean of 0.000625. At six months it is negative.
    date: 2024-04-01
    rows:
      panel: |
        bank,from
        {A..T},2014-04-01
      submissions: |
        date,bank,tenor,rate
        2024-04-01,{A..C},{3M|6M},{&0.01|-0.01}
        2024-04-01,{D..T},{3M|6M},0
    expect:
      - {tenor: 3M, value: 0.00063}
      - {tenor: 6M, value: -0.00063}
  The board's first revisions:
    description: The policy starts in October. An error must be of 3bp, found by 13:30 and decided on by 14:00.
    from: 2022-09-30
    to: 2022-10-03
    rows:
      panel: *panel
      submissions: |
        date,bank,tenor,rate
        {2022-09-30|2022-10-03},{A..G},3M,0.10
    corrections:
      - {found_at: 13:10, decided_at: 13:20, errors: [{date: 2022-09-30, tenor: 3M, published: 0.13, outcome: stands}]}
      - {found_at: 13:30:00, decided_at: 14:00:00, errors: [{date: 2022-10-03, tenor: 3M, published: 0.13, outcome: corrected}]}
      - {found_at: 13:30:01, decided_at: 14:00:00, errors: [&stands {date: 2022-10-03, tenor: 3M, published: 0.13, outcome: stands}]}
      - {found_at: 13:30:00, decided_at: 14:00:01, errors: [*stands]}
      - {found_at: 13:30:00, errors: [*stands]}
      - {found_at: 13:10, decided_at: 13:20, errors: [{date: 2022-10-03, tenor: 3M, published: 0.12999, outcome: stands}]}
  The warnings:
    description: >-
      One week has moved exactly 25bp since Friday, and one month 26bp since Thursday. Of the eight banks, two are late
      at three months and three at six months, and one sends nothing for twelve months.
    date: 2024-04-08
    rows:
      panel: |
        bank,from
        {A..H},2014-04-01
      submissions: |
        date,time,bank,tenor,rate
        2024-04-08,12:00,{A..H},{1W|1M},{&-1|-1.01}
        2024-04-08,12:00,{A..F},3M,5
        2024-04-08,12:30,{G..H},3M,5
        2024-04-08,12:00,{A..E},6M,5.01
        2024-04-08,12:30,{F..H},6M,5.01
        2024-04-08,12:00,{A..G},12M,1
      history: |
        date,benchmark,tenor,value
        2024-04-04,tibor,1W,0
        2024-04-05,tibor,1W,-0.75
        2024-04-04,tibor,1M,-0.75
    expect:
      - {tenor: 1W, value: -1, raises: []}
      - {tenor: 1M, value: -1.01, raises: [implausible_rate, large_move]}
      - {tenor: 3M, value: 5, raises: contingency}
      - {tenor: 6M, value: 5.01, raises: [contingency, absent_banks, implausible_rate]}
      - {tenor: 12M, value: 1, raises: [contingency, absent_banks]}
waivers:
  - rule: bank-rate.rounding
    slips: [half_up to half_even, half_up to half_ceiling, half_up to up]
    reason: A rate with more decimals than are published is refused, so nothing is ever rounded.
