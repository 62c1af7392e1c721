format: 1
include: [../common/tibor-panel.examples.yaml]
examples:
  Three decimals:
    description: Of five rates the trim leaves the middle one.
    date: 2026-03-23
    inputs:
      panel: &five |
        bank,from
        A,2014-04-01
        B,2014-04-01
        C,2014-04-01
        D,2014-04-01
        E,2014-04-01
      submissions: |
        date,bank,tenor,rate
        2026-03-23,A,3M,1.201
        2026-03-23,B,3M,1.215
        2026-03-23,C,3M,1.227
        2026-03-23,D,3M,1.230
        2026-03-23,E,3M,1.249
    expect:
      - {tenor: 3M, value: 1.22700}
      - {bank: A, tenor: 3M, value: 1.201}
  Three decimals too soon:
    date: 2026-03-19
    inputs:
      panel: *five
      submissions: |
        date,bank,tenor,rate
        2026-03-19,A,3M,1.201
    error: requirement
edge_cases:
  Four decimals:
    date: 2026-03-23
    inputs:
      panel: *five
      submissions: |
        date,bank,tenor,rate
        2026-03-23,A,3M,1.2015
    error: requirement
