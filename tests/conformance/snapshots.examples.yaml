format: 1
examples:
  Both ends of a row's life:
    description: >-
      At 10:00 nothing stands. At 10:01 the later line of the tie is the latest, and 1 has just ended. At 10:02 B's 10 is
      exactly a minute old, and C's 1 too old.
    date: 2024-04-08
    inputs:
      q: |
        time,end,venue,x
        2024-04-08 10:01:30,,A,1000
        2024-04-08 10:00:30,2024-04-08 10:01,C,1
        2024-04-08 10:01:00,,B,10
        2024-04-08 10:01:00,2024-04-08 10:02,a,100
        ,,D,10000
    expect: [{latest: 1100, by_venue: 1121, standing: 1120, pairs: 5}]
  No rows:
    date: 2024-04-08
    expect: [{latest: 0, pairs: 3}]
