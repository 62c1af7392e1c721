format: 1
examples:
  The same rate, refused and then accepted:
    description: 1.60 is too far from 1.00. After 1.40 the mean is 1.20, so it counts, and (1.00 + 1.40 + 2 × 1.60) / 4 = 1.40.
    inputs:
      trades: |
        date,time,rate,amount
        2024-04-02,09:00,1.00,100
        2024-04-02,10:00,1.60,900
        2024-04-02,11:00,1.40,100
        2024-04-02,12:00,1.60,200
    expect:
      - {value: 1.4000}
