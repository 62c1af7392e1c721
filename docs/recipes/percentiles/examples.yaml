format: 1
examples:
  One segment trimmed:
    description: The trim takes 10 of the 15 at 4.00. The running volume is then 5, 25, 50 and 60.
    inputs:
      trades: |
        date,segment,rate,amount
        2024-04-02,bilateral,4.00,15
        2024-04-02,bilateral,5.20,25
        2024-04-02,cleared,5.10,20
        2024-04-02,cleared,5.30,10
    expect:
      - {value: 5.20, p25: 5.10, p75: 5.20, volume: 60}
