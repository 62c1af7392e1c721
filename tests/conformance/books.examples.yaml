format: 1
examples:
  Equal prices, a hidden order and a reset:
    date: 2024-04-08
    inputs:
      t: |
        time,id,side,price,size
        2024-04-08 08:00,a,bid,1,5
        2024-04-08 10:00,b,bid,2,3
        2024-04-08 10:00,c,bid,2,
        2024-04-08 10:30,d,bid,1,9
        2024-04-08 11:00,b,bid,,
        2024-04-08 11:00,c,bid,,
    expect:
      - {records: 6, opening: 1, deepest: 2, largest: 14, closing: '', minutes: 60, resting: 2}
  No events:
    date: 2024-04-08
    expect:
      - {records: 0, opening: '', resting: 0}
