format: 1
examples:
  A level sees earlier levels only, and rounded values:
    date: 2024-04-08
    inputs:
      t: |
        date,tenor,x
        2024-04-08,1M,1.4
        2024-02-01,1M,1
    expect:
      - {benchmark: rate, tenor: 1M, value: 1, level: own, so_far: 2}
      - {benchmark: rate, tenor: 2M, value: 1, level: neighbour}
      - {benchmark: rate, tenor: 3M, status: no_fix}
      - {benchmark: double, tenor: 1M, value: 4.0, level: twice}
  A set reads the run's own fixing, over a closed day:
    from: 2024-04-09
    to: 2024-04-11
    inputs:
      t: |
        date,tenor,x
        2024-04-09,1M,3
        2024-04-11,1M,8
      history: |
        date,benchmark,tenor,value
        2024-04-08,rate,1M,0
        2024-04-09,rate,1M,7
    expect:
      - {date: 2024-04-09, benchmark: rate, tenor: 1M, value: 3, level: own}
      - {date: 2024-04-11, benchmark: rate, tenor: 1M, value: 3, level: late}
  No history:
    date: 2024-04-09
    warnings: [missing-history]
    expect:
      - {benchmark: rate, tenor: 1M, status: no_fix}
