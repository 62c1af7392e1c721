format: 1
examples:
  Rows out of order, a tie and two partitions:
    description: In order, a is 2, 5, 3 and b is 10. The ranks are 1 + 2 + 3 + 1, and the last share is 3 / 20.
    date: 2024-04-08
    inputs:
      t: |
        date,k,time,x
        2024-04-08,a,10:00,5
        2024-04-08,b,09:30,10
        2024-04-08,a,10:00,3
        2024-04-08,a,09:00,2
        2024-04-05,a,09:00,100
    expect:
      - {benchmark: walk, value: 7, last_total: 10, last_share: 0.15, earlier_high: 5, last_trend: up}
  A missing value breaks a total, which then starts again:
    date: 2024-04-08
    inputs:
      t: |
        date,k,time,x
        2024-04-08,a,09:00,2
        2024-04-08,a,10:00,
        2024-04-08,a,11:00,6
    expect:
      - {benchmark: walk, value: 6, last_total: 6, last_share: 0.75, earlier_high: 2}
  No rows:
    date: 2024-04-08
    expect:
      - {benchmark: walk, value: 0}
  The key being determined, beside a row's own:
    date: 2024-04-08
    inputs:
      q: |
        date,tenor,x
        2024-04-08,1M,4
        2024-04-08,3M,7
    expect:
      - {tenor: 1M, value: 4, level: own, below: 0, above: 7}
      - {tenor: 2M, value: 4, level: shorter, below: 4, above: 7}
      - {tenor: 3M, value: 7, level: own, below: 4, above: 0}
  A fixing on Fridays only:
    description: Each line picks the only fixing with its date. Were one due on every day, the last would pick six.
    from: 2024-04-08
    to: 2024-04-15
    inputs:
      history: |
        date,benchmark,value
        2024-04-05,weekly,5
    expect:
      - {benchmark: weekly, date: 2024-04-12, value: 6}
      - {benchmark: weekly, level: 1}
