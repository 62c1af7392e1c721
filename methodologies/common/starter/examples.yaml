# Work each expected value out by hand, and say how in `description`.
format: 1
examples:
  Two trades:
    description: (5.20 × 1 + 5.30 × 3) / 4 = 5.275. The third trade is too small.
    date: 2024-04-02
    inputs:
      trades: |
        time,tenor,rate,amount
        2024-04-02 09:00,1M,5.20,1000000
        2024-04-02 16:00,1M,5.30,3000000
        2024-04-02 12:00,1M,9.00,999999
    expect:
      - {tenor: 1M, value: 5.2750, level: trades}
  Too few trades:
    description: One trade is not enough, so the previous rate is kept. Three months has none to keep.
    date: 2024-04-03
    inputs:
      trades: |
        time,tenor,rate,amount
        2024-04-03 09:00,1M,5.40,1000000
      history: |
        date,tenor,value
        2024-04-02,1M,5.2750
    expect:
      - {tenor: 1M, value: 5.2750, level: previous}
      - {tenor: 3M, status: no_fix}
# These pin each limit and figure, so that `rulesdsl test . --slips` finds nothing. The pages do not show them.
edge_cases:
  The ends of the window:
    description: The trades at midnight and at the cut-off count, and the next does not. The rate is set at 17:00.
    date: 2024-01-02
    inputs:
      trades: |
        time,tenor,rate,amount
        2024-01-02 00:00:00,1M,5.10,5000000
        2024-01-02 16:00:00,1M,5.30,5000000
        2024-01-02 16:00:01,1M,9.00,5000000
    expect:
      - {tenor: 1M, value: 5.2000, publish_at: 2024-01-02 17:00:00}
  Rounding:
    description: >-
      The means are 5.00005 and -0.10005, whose halves go away from zero. The next day's is 5.00004, which goes down.
      That day has a previous rate too, and its trades come first.
    from: 2024-04-02
    to: 2024-04-03
    inputs:
      trades: |
        time,tenor,rate,amount
        2024-04-02 09:00,1M,5.0000,5000000
        2024-04-02 10:00,1M,5.0001,5000000
        2024-04-02 09:00,3M,-0.1000,5000000
        2024-04-02 10:00,3M,-0.1001,5000000
        2024-04-03 09:00,1M,5.0000,6000000
        2024-04-03 10:00,1M,5.0001,4000000
    expect:
      - {date: 2024-04-02, tenor: 1M, value: 5.0001}
      - {date: 2024-04-02, tenor: 3M, value: -0.1001}
      - {date: 2024-04-03, tenor: 1M, value: 5.0000}
  Before the first day: {date: 2023-12-29, error: not-in-force}
