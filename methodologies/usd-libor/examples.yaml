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
