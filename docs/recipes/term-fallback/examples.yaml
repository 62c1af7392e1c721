format: 1
examples:
  A week that would end on a holiday:
    description: >-
      27 May is closed, so the term has eight days. Only its Friday has a rate, 3.6% for four of them, which makes 1.8%.
      The earlier weeks compound to nothing, so the spread is the median of the three term rates.
    date: 2024-05-20
    set: {spread_fixed_on: 2024-12-31, spread_history: 2 days}
    inputs:
      overnight_rates: |
        date,rate
        2024-05-07,0
        2024-05-08,0
        2024-05-09,0
        2024-05-10,0
        2024-05-13,0
        2024-05-14,0
        2024-05-15,0
        2024-05-20,0
        2024-05-21,0
        2024-05-22,0
        2024-05-23,0
        2024-05-24,3.6
      term_rates: |
        date,tenor,rate
        2024-05-07,1W,0.10
        2024-05-08,1W,0.30
        2024-05-09,1W,0.14
    expect:
      - {tenor: 1W, value: 1.94000, compounded: 1.80000, adjustment: 0.14000, ends: 2024-05-28}
      - {tenor: 1M, status: no_fix}
