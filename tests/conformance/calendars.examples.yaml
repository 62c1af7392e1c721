format: 1
examples:
  Before the first Monday of August:
    description: Together they are open on the 1st, 7th and 8th. In the north, the 1st, 2nd, 6th and 7th count.
    date: 2024-08-01
    expect:
      - {benchmark: figures, next_own: 2024-08-02, next_south: 2024-08-04, adjusted: 2024-08-07, joint_days: 3}
      - {benchmark: figures, by_252: 4, south_252: -5, publish_at: '2024-08-07T09:00:00+01:00'}
  A day that a joint calendar opens:
    date: 2024-08-08
    expect: [{benchmark: figures, adjusted: 2024-08-09}]
  A Sunday on which only one benchmark is fixed:
    date: 2024-08-04
    expect:
      - {market: N, value: 2}
      - {market: S, value: 1}
  A Friday on which only the other is:
    date: 2024-08-02
    expect: [{value: 0, next_own: 2024-08-06, south_open: false}]
  A Saturday on which neither is: {date: 2024-08-03, error: closed-day}
  The one year of a rule:
    date: 2024-05-30
    expect: [{benchmark: figures, next_own: 2024-06-03, adjusted: 2024-05-30}]
  The year before it:
    date: 2023-05-25
    expect: [{benchmark: figures, next_own: 2023-05-26}]
  The year after it:
    date: 2025-05-29
    expect: [{benchmark: figures, next_own: 2025-05-30}]
  A Monday in the next year:
    description: 31 December 2023 is a Sunday.
    date: 2023-12-28
    expect: [{benchmark: figures, next_south: 2024-01-02}]
