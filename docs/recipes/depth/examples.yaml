format: 1
examples:
  Two snapshots:
    description: >-
      The bid fills at (1.00 × 30 + 0.95 × 20) / 50 = 0.98 both times. The offer is 1.02, and after the cancel 1.06.
      Mids of 1.00 and 1.02 have spreads of 0.04 and 0.08, so the first weighs double.
    inputs:
      orders: |
        time,id,side,rate,size
        2024-04-02 10:00:00,1,bid,1.00,30
        2024-04-02 10:00:00,2,bid,0.95,100
        2024-04-02 10:00:00,3,offer,1.02,50
        2024-04-02 10:00:00,4,offer,1.06,80
        2024-04-02 10:59:30,3,offer,,
    expect:
      - {value: 1.0067}
