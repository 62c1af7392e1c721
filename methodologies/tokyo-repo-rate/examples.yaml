format: 1
examples:
  A full panel of ten:
    description: >-
      15% of ten is 1.5, which rounds to two rates at each end. The six left run from 0.030 to 0.035, and their mean of
      0.0325 rounds up.
    date: 2024-04-01
    inputs:
      panel: |
        institution,from
        A,2024-01-04
        B,2024-01-04
        C,2024-01-04
        D,2024-01-04
        E,2024-01-04
        F,2024-01-04
        G,2024-01-04
        H,2024-01-04
        I,2024-01-04
        J,2024-01-04
      submissions: |
        date,institution,tenor,rate
        2024-04-01,A,1W,0.010
        2024-04-01,B,1W,0.020
        2024-04-01,C,1W,0.030
        2024-04-01,D,1W,0.031
        2024-04-01,E,1W,0.032
        2024-04-01,F,1W,0.033
        2024-04-01,G,1W,0.034
        2024-04-01,H,1W,0.035
        2024-04-01,I,1W,0.080
        2024-04-01,J,1W,0.090
    expect:
      - {tenor: 1W, value: 0.033, level: panel, publish_at: 2024-04-01 12:30}
      - {institution: J, tenor: 1W, value: 0.090, level: reported}
  Late, blank and repeated reports:
    description: >-
      Four members give a trim of one. At one month A's second report counts, C is late and E has left, so 0.120, 0.130
      and 0.150 leave 0.130. At three months three of the four are missing, so nothing is published, not even A's rate.
    date: 2024-04-01
    inputs:
      panel: |
        institution,from,until
        A,2024-01-04,
        B,2024-01-04,
        C,2024-01-04,
        D,2024-01-04,
        E,2024-01-04,2024-03-29
      submissions: |
        date,time,institution,tenor,rate
        2024-04-01,11:00:00,A,1M,0.100
        2024-04-01,11:45:00,A,1M,0.130
        2024-04-01,,B,1M,0.120
        2024-04-01,11:45:01,C,1M,0.200
        2024-04-01,11:10:00,D,1M,0.150
        2024-04-01,11:10:00,E,1M,0.900
        2024-04-01,11:00:00,A,3M,0.180
        2024-04-01,11:00:00,B,3M,
    warnings: [rulebook-warning]
    expect:
      - {tenor: 1M, value: 0.130, level: panel}
      - {institution: C, tenor: 1M, status: no_fix}
      - {tenor: 3M, status: no_fix}
      - {institution: A, tenor: 3M, status: no_fix}
  A negative half:
    description: Two members give a trim of none. The mean of -0.032 and -0.033 rounds away from zero.
    date: 2020-04-01
    inputs:
      panel: |
        institution,from
        A,2020-01-06
        B,2020-01-06
      submissions: |
        date,institution,tenor,rate
        2020-04-01,A,ON_T1,-0.032
        2020-04-01,B,ON_T1,-0.033
    expect:
      - {tenor: ON_T1, value: -0.033, level: panel}
  A rate with four decimals:
    date: 2024-04-01
    inputs:
      submissions: |
        date,institution,tenor,rate
        2024-04-01,A,1W,0.0105
    error: requirement
edge_cases:
  Before the first day: {date: 2017-08-28, error: not-in-force}
  The first day: {date: 2017-08-29, expect: [{tenor: 1W, status: no_fix}]}
  A growing panel:
    description: >-
      The panel has 9, 10, 16, 20, 21 and 51 members. 15% of 16 is 2.4. Ten of twenty missing are not more than half,
      and 26 of 51 are. Without three at each end, the ten leave 0.100, 0.100, 0.100 and 0.101, for a mean of 0.10025.
    from: 2024-04-01
    to: 2024-04-08
    rows:
      panel: |
        institution,from
        M{1..9},2024-04-01
        M10,2024-04-02
        M{11..16},2024-04-03
        M{17..20},2024-04-04
        M21,2024-04-05
        M{22..51},2024-04-08
      submissions: |
        date,institution,tenor,rate
        2024-04-04,M{1..6},1W,0.100
        2024-04-04,M{7..10},1W,0.101
        2024-04-08,M{1..25},1W,0.100
    expect:
      - {date: 2024-04-01, tenor: 1W, raises: [unusual_panel_size, absent_institutions]}
      - {date: 2024-04-02, tenor: 1W, raises: absent_institutions}
      - {date: 2024-04-04, tenor: 1W, value: 0.100, raises: absent_institutions}
      - {date: 2024-04-04, institution: M7, tenor: 1W, printed: 0.101}
      - {date: 2024-04-05, tenor: 1W, raises: [unusual_panel_size, absent_institutions]}
      - {date: 2024-04-08, tenor: 1W, status: no_fix}
    values: [{at: {date: 2024-04-03}, members: 16, trim_count: 2}]
  Checks and corrections:
    description: >-
      One week has moved exactly 25bp since Friday, and two weeks 25.1bp since Thursday. Two members are late at three
      weeks, three at one month, and all at three months. One sends nothing for six months. A correction has an hour.
    date: 2024-04-08
    rows:
      panel: |
        institution,from
        {A..J},2024-01-04
      submissions: |
        date,time,institution,tenor,rate
        2024-04-08,11:00:00,{A..J},{1W|2W},{&-1|-1.001}
        2024-04-08,11:45:00,{A..H},3W,5
        2024-04-08,11:45:01,{I..J},3W,5
        2024-04-08,11:00:00,{A..G},1M,5.001
        2024-04-08,12:00:00,{H..J},1M,5.001
        2024-04-08,12:00:00,{A..J},3M,1
        2024-04-08,11:00:00,{A..I},6M,1
        2024-04-08,11:10:00,A,6M,1
        2024-04-08,11:10:00,B,6M,
      history: |
        date,benchmark,tenor,value
        2024-04-04,repo-rate,1W,0
        2024-04-05,repo-rate,1W,-0.75
        2024-04-04,repo-rate,2W,-0.75
    expect:
      - {tenor: 1W, value: -1, raises: [], publish_at: 2024-04-08 12:30:00}
      - {tenor: 2W, value: -1.001, raises: [implausible_rate, large_move]}
      - {tenor: 3W, value: 5, raises: []}
      - {tenor: 1M, value: 5.001, raises: [absent_institutions, implausible_rate]}
      - {tenor: 3M, status: no_fix, raises: []}
      - {tenor: 6M, value: 1, raises: absent_institutions}
    values:
      - {at: {benchmark: repo-rate, tenor: 3W}, late_reports: [I, J]}
      - {at: {benchmark: repo-rate, tenor: 6M}, missing_reports: [J], repeated_reports: [A]}
    corrections:
      - {found_at: 13:30:00, errors: [{tenor: 3W, published: 5.001, outcome: corrected}]}
      - {found_at: 13:30:01, errors: [{tenor: 3W, published: 5.001, outcome: stands}]}
waivers:
  - rule: reported-rate.rounding
    slips: [half_up to half_even, half_up to half_ceiling, half_up to up]
    reason: A rate with more than three decimals is refused, so nothing is ever rounded.
