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
