format: 1
examples:
  The first week:
    description: >-
      Friday's -0.36% for three days gives 0.99997, and Monday's -0.72% gives 0.99998. Their product is 0.9999500006,
      which over seven days is -0.2571398%. A month would reach back before the index.
    date: 2019-10-08
    inputs:
      rates: |
        date,rate
        2019-10-01,0
        2019-10-02,0
        2019-10-03,0
        2019-10-04,-0.36
        2019-10-07,-0.72
    expect:
      - {benchmark: index, value: 99.99500006}
      - {tenor: 1W, value: -0.25714, level: compounded}
      - {tenor: 1M, status: no_fix}
