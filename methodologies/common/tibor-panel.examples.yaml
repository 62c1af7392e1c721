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
