format: 1
examples:
  One good day:
    description: The contributions round to 5.01 and 5.02.
    from: 2024-04-02
    to: 2024-04-05
    inputs:
      trades: |
        date,bank,rate
        2024-04-02,A,5.005
        2024-04-02,B,5.024
    expect:
      - {date: 2024-04-02, value: 5.015, level: panel}
      - {date: 2024-04-04, value: 5.015, level: repeated}
      - {date: 2024-04-05, status: no_fix}
