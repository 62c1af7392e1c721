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
