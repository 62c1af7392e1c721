format: 1
examples:
  A cut on the day:
    description: The spreads to 5.25 average -0.05, and the policy rate is now 5.00.
    date: 2024-04-15
    inputs:
      decisions: |
        effective,rate
        2023-08-03,5.25
        2024-04-15,5.00
      history: |
        date,value
        2024-04-08,5.18
        2024-04-09,5.19
        2024-04-10,5.20
        2024-04-11,5.21
        2024-04-12,5.22
    expect:
      - {value: 4.9500, level: fallback}
