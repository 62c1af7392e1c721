format: 1
examples:
  A broad day, then a thin one:
    description: >-
      Seven equal banks leave 0.25, 1, 1, 1 and 0.25 of the middle five, so 3.400; five of them hold 71%. The next day
      is (3.6 × 30 + 3.4 × 70) / 100.
    set: {min_banks: 7}
    inputs:
      trades: |
        date,bank,rate,amount
        2024-04-02,A,3.1,10
        2024-04-02,B,3.2,10
        2024-04-02,C,3.3,10
        2024-04-02,D,3.4,10
        2024-04-02,E,3.5,10
        2024-04-02,F,3.6,10
        2024-04-02,G,9.9,10
        2024-04-03,A,3.6,30
    expect:
      - {date: 2024-04-02, value: 3.400, level: normal}
      - {date: 2024-04-03, value: 3.460, level: contingency}
