format: 1
examples:
  Keys come and go:
    from: 2024-04-08
    to: 2024-04-09
    warnings: [unknown-key]
    inputs:
      panel: |
        bank,from,until
        A,2024-01-01,
        B,2024-01-01,2024-04-08
      t: |
        date,bank,tenor,x
        2024-04-08,A,one,1
        2024-04-08,B,,10
        2024-04-08,A,ON,100
        2024-04-09,A,1M,2
        2024-04-09,B,1M,20
        2024-04-09,Z,1M,200
      raw: |
        time,months
        2024-04-08 23:59,1
        2024-04-09 00:00,5
    expect:
      - {date: 2024-04-08, tenor: 1M, longer: 2M, shorter: ON, tenors: 3, limits: 3, pooled: 11, row_limits: 3, of_a: 1}
      - {date: 2024-04-08, tenor: 1M, from_shorter: 110, derived: 1}
      - {date: 2024-04-08, tenor: 3M, longer: '', limits: 6, pooled: 10, derived: 0}
      - {date: 2024-04-09, tenor: 1M, longer: 3M, tenors: 2, limits: 1, pooled: 2, yesterday: 11}
      - {date: 2024-04-09, tenor: 3M, limits: 4, from_shorter: 2, derived: 1}
  An empty panel:
    date: 2024-04-08
    expect:
      - {tenor: 1M, limits: 0, pooled: 0, of_a: 0}
  A member who leaves before joining:
    date: 2024-04-08
    inputs:
      panel: |
        bank,from,until
        A,2024-02-01,2024-01-01
    error: bad-membership
