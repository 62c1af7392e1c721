format: 1
examples:
  A jump is spread over two months:
    from: 2024-01-31
    to: 2024-03-28
    inputs:
      trades: |
        date,rate
        2024-01-10,4.00
        2024-02-12,4.40
        2024-03-11,4.40
    expect:
      - {date: 2024-01-31, value: 4.00}
      - {date: 2024-02-29, value: 4.25}
      - {date: 2024-03-28, value: 4.40}
