format: 1
examples:
  Rounding carries over:
    description: Each day adds 0.01004, and 0.00004 of it is rounded away. Unrounded, the third day would be 100.0201.
    from: 2024-01-02
    to: 2024-01-04
    inputs:
      rates: |
        date,rate
        2024-01-02,3.6646
        2024-01-03,3.6646
    expect:
      - {date: 2024-01-03, value: 100.0100}
      - {date: 2024-01-04, value: 100.0200}
