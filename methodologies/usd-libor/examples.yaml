format: 1
examples:
  An exact tie:
    description: >-
      The middle eight three-month rates total 24.805, so the mean is 3.100625 and rounds up. One month has only
      fifteen rates.
    date: 2005-07-04
    inputs:
      submissions: |
        date,bank,1M,3M
        2005-07-04,A,,3.0
        2005-07-04,B,2.9,3.0
        2005-07-04,C,2.9,3.0
        2005-07-04,D,2.9,3.0
        2005-07-04,E,2.9,3.1
        2005-07-04,F,2.9,3.1
        2005-07-04,G,2.9,3.1
        2005-07-04,H,2.9,3.1
        2005-07-04,I,2.9,3.1
        2005-07-04,J,2.9,3.1
        2005-07-04,K,2.9,3.1
        2005-07-04,L,2.9,3.105
        2005-07-04,M,2.9,3.2
        2005-07-04,N,2.9,3.2
        2005-07-04,O,2.9,3.2
        2005-07-04,P,2.9,3.2
    expect:
      - {tenor: 3M, value: 3.10063, level: panel}
      - {tenor: 1M, status: no_fix}
edge_cases:
  The operator's checks:
    description: >-
      One month is at the lowest plausible rate, and has moved exactly 100bp since Friday. Two months has a mean of
      -0.000005, which rounds away from zero, and is compared with Thursday. Three months has a mean of 10.00000125.
    date: 2006-03-06
    rows:
      submissions: |
        date,bank,tenor,rate
        2006-03-06,{A..P},1M,0
        2006-03-06,{A..E},2M,-0.00004
        2006-03-06,{F..P},2M,0
        2006-03-06,{A..K},3M,10
        2006-03-06,{L..P},3M,10.00001
        2006-03-06,{A..P},4M,10.00001
        2006-03-06,{A..O},5M,5
      history: |
        date,tenor,value
        2006-03-02,1M,5
        2006-03-03,1M,1
        2006-03-02,2M,1
    expect:
      - {tenor: 1M, value: 0, raises: []}
      - {tenor: 2M, value: -0.00001, raises: [implausible_rate, large_move]}
      - {tenor: 3M, value: 10, raises: []}
      - {tenor: 4M, value: 10.00001, raises: implausible_rate}
      - {tenor: 5M, status: no_fix, raises: absent_banks}
  Before the first day: {date: 2004-12-31, error: not-in-force}
  The first day: {date: 2005-01-04, expect: [{tenor: ON, status: no_fix}]}
  The last day: {date: 2008-12-31, expect: [{tenor: ON, status: no_fix}]}
  After the last day: {date: 2009-01-02, error: not-in-force}
