format: 1
examples:
  One week:
    description: >-
      8 to 11 April take the rates of 4 to 9 April. Friday is locked, so it takes 7.30% again, for three days.
      1.0001 × 1.0002 × 1.0006 is 1.0009002, which over seven days is 4.6939%.
    date: 2024-04-15
    inputs:
      rates: |
        date,rate
        2024-04-04,3.65
        2024-04-05,0
        2024-04-08,0
        2024-04-09,7.30
        2024-04-10,9.00
    expect:
      - {value: 4.6939}
