format: 1
examples:
  One of each:
    description: A's 6.00 is a full point from yesterday. D is 28bp from the others' median of 5.02.
    date: 2024-04-03
    inputs:
      history: |
        date,value
        2024-04-02,5.000
      trades: |
        date,venue,rate
        2024-04-03,A,5.00
        2024-04-03,A,6.00
        2024-04-03,B,5.02
        2024-04-03,C,5.07
        2024-04-03,D,5.30
    expect:
      - {value: 5.030}
