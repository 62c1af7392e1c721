format: 1
examples:
  First level, from transactions:
    description: >-
      One month is (0.10 × 1 + 0.13 × 2) / 3 = 0.12, and six months is 0.30. One week lies 6/29 of the way from the
      overnight 0.05 to 0.12, at 0.0645. Three months lies 60/150 of the way from 0.12 to 0.30, at 0.192. Twelve
      months rises by 0.02, as six months did. The trades at 0.90 are too small, on a Saturday, with another kind of
      lender, and wholly outside Tokyo.
    date: 2024-04-08
    inputs:
      panel: &panel |
        bank,from
        A,2024-01-04
      transactions: |
        time,bank,market,tenor,rate,amount,borrower,lender,tokyo_side
        2024-04-08 09:00:00,A,offshore,ON,0.05,1e9,prime,prime,true
        2024-04-05 11:00:01,A,offshore,1M,0.10,1e9,prime,prime,true
        2024-04-08 11:00:00,A,offshore,1M,0.13,2e9,non_prime,prime,true
        2024-04-08 10:00:00,A,offshore,6M,0.30,1e9,prime,prime,true
        2024-04-08 10:00:00,A,offshore,1M,0.90,999999999,prime,prime,true
        2024-04-06 10:00:00,A,offshore,1M,0.90,5e9,prime,prime,true
        2024-04-08 10:00:00,A,offshore,1M,0.90,5e9,prime,other,true
        2024-04-08 10:00:00,A,offshore,3M,0.90,5e9,prime,prime,false
      history: |
        date,bank,tenor,value,level
        2024-04-05,A,6M,0.28,4
        2024-04-05,A,12M,0.40,4
    expect:
      - {bank: A, tenor: 1W, value: 0.06, level: 1-4(1)}
      - {bank: A, tenor: 1M, value: 0.12, level: 1-1}
      - {bank: A, tenor: 3M, value: 0.19, level: 1-4(1)}
      - {bank: A, tenor: 6M, value: 0.30, level: 1-1}
      - {bank: A, tenor: 12M, value: 0.42, level: 1-4(1)}
  First level, from quotes:
    description: >-
      One week is (0.10 × 1 + 0.13 × 3) / 4 = 0.1225. At one month screen S rose from 0.15 to 0.18, above OIS on both
      days, so Friday's 0.20 becomes 0.23. Each of the other quotes fails one test.
    date: 2024-04-08
    inputs:
      panel: *panel
      committed_quotes: |
        time,bank,market,tenor,side,rate,amount,confirmed,registered
        2024-04-08 10:30:00,A,offshore,1W,offer,0.10,1e8,true,true
        2024-04-08 11:00:00,A,offshore,1W,offer,0.13,3e8,true,true
        2024-04-08 10:45:00,A,offshore,1W,bid,0.90,1e9,true,true
        2024-04-08 10:45:00,A,offshore,1W,offer,0.90,1e9,false,true
        2024-04-08 10:45:00,A,offshore,1W,offer,0.90,1e9,true,false
      indicative_quotes: |
        time,bank,market,screen,tenor,bid,offer,registered
        2024-04-05 10:50:00,A,ois,O,1M,0.04,0.06,true
        2024-04-05 10:50:00,A,offshore,S,1M,0.14,0.16,true
        2024-04-08 10:50:00,A,ois,O,1M,0.04,0.06,true
        2024-04-08 10:50:00,A,offshore,S,1M,0.17,0.19,true
        2024-04-08 10:59:00,A,offshore,S,1M,0.89,0.91,false
        2024-04-08 10:50:00,A,offshore,T,1M,0.04,0.06,true
        2024-04-08 10:50:00,A,offshore,U,1M,0.89,0.91,true
        2024-04-08 10:50:00,A,offshore,V,1M,0.89,,true
      history: |
        date,bank,tenor,value,level
        2024-04-05,A,1M,0.20,4
    expect:
      - {bank: A, tenor: 1W, value: 0.12, level: 1-2}
      - {bank: A, tenor: 1M, value: 0.23, level: 1-3}
  First level, looking back:
    description: >-
      Nothing trades today. One month last traded three business days ago, and six months on Friday. Three months is
      interpolated between them at 0.192, and twelve months is unchanged, as six months is. One week has no overnight
      rate to start from.
    date: 2024-04-08
    inputs:
      panel: *panel
      history: |
        date,bank,tenor,value,level
        2024-04-03,A,1M,0.12,1-1
        2024-04-04,A,1M,0.15,4
        2024-04-05,A,6M,0.30,1-1
        2024-04-05,A,12M,0.40,4
    expect:
      - {bank: A, tenor: 1W, status: no_fix}
      - {bank: A, tenor: 1M, value: 0.12, level: 1-4(2)}
      - {bank: A, tenor: 3M, value: 0.19, level: 1-4(3)}
      - {bank: A, tenor: 6M, value: 0.30, level: 1-4(2)}
      - {bank: A, tenor: 12M, value: 0.40, level: 1-4(3)}
  Second level, from transactions:
    description: >-
      One month is (0.10 × 1 + 0.13 × 2) / 3 = 0.12, and six months is 0.30. One week lies 6/29 of the way from the
      overnight 0.05 to 0.12, at 0.0645. Three months lies 60/150 of the way from 0.12 to 0.30, at 0.192. Twelve
      months rises by 0.02, as six months did. Interbank certificates of deposit are pooled with the other market.
    date: 2024-04-08
    inputs:
      panel: *panel
      transactions: |
        time,bank,market,tenor,rate,amount,borrower,lender,tokyo_side
        2024-04-08 09:00:00,A,call,ON,0.05,1e9,prime,prime,true
        2024-04-05 11:00:01,A,call,1M,0.10,1e9,prime,prime,true
        2024-04-08 11:00:00,A,interbank_ncd,1M,0.13,2e9,non_prime,prime,true
        2024-04-08 10:00:00,A,call,6M,0.30,1e9,prime,prime,true
      history: |
        date,bank,tenor,value,level
        2024-04-05,A,6M,0.28,4
        2024-04-05,A,12M,0.40,4
    expect:
      - {bank: A, tenor: 1W, value: 0.06, level: 2-4(1)}
      - {bank: A, tenor: 1M, value: 0.12, level: 2-1}
      - {bank: A, tenor: 3M, value: 0.19, level: 2-4(1)}
      - {bank: A, tenor: 6M, value: 0.30, level: 2-1}
      - {bank: A, tenor: 12M, value: 0.42, level: 2-4(1)}
  Second level, from quotes:
    description: >-
      One week is (0.10 × 1 + 0.13 × 3) / 4 = 0.1225. At one month screen S rose from 0.15 to 0.18, above OIS on both
      days, so Friday's 0.20 becomes 0.23.
    date: 2024-04-08
    inputs:
      panel: *panel
      committed_quotes: |
        time,bank,market,tenor,side,rate,amount,confirmed,registered
        2024-04-08 10:30:00,A,call,1W,offer,0.10,1e8,true,true
        2024-04-08 11:00:00,A,call,1W,offer,0.13,3e8,true,true
      indicative_quotes: |
        time,bank,market,screen,tenor,bid,offer,registered
        2024-04-05 10:50:00,A,ois,O,1M,0.04,0.06,true
        2024-04-05 10:50:00,A,call,S,1M,0.14,0.16,true
        2024-04-08 10:50:00,A,ois,O,1M,0.04,0.06,true
        2024-04-08 10:50:00,A,call,S,1M,0.17,0.19,true
      history: |
        date,bank,tenor,value,level
        2024-04-05,A,1M,0.20,4
    expect:
      - {bank: A, tenor: 1W, value: 0.12, level: 2-2}
      - {bank: A, tenor: 1M, value: 0.23, level: 2-3}
  Second level, looking back:
    description: >-
      Nothing trades today. One month last traded three business days ago, and six months on Friday. Three months is
      interpolated between them at 0.192, and twelve months is unchanged, as six months is. One week has no overnight
      rate to start from.
    date: 2024-04-08
    inputs:
      panel: *panel
      history: |
        date,bank,tenor,value,level
        2024-04-03,A,1M,0.12,2-1
        2024-04-04,A,1M,0.15,4
        2024-04-05,A,6M,0.30,2-1
        2024-04-05,A,12M,0.40,4
    expect:
      - {bank: A, tenor: 1W, status: no_fix}
      - {bank: A, tenor: 1M, value: 0.12, level: 2-4(2)}
      - {bank: A, tenor: 3M, value: 0.19, level: 2-4(3)}
      - {bank: A, tenor: 6M, value: 0.30, level: 2-4(2)}
      - {bank: A, tenor: 12M, value: 0.40, level: 2-4(3)}
  After a change of policy:
    description: >-
      The change at 09:00 rules out the trade before it, and Friday's traded rate. Certificates of deposit rose by
      0.04 and OIS by 0.01, so one month is 0.20 + 0.025. Three months rests on judgment. The six-month trades are
      between banks that are not prime, and there is no earlier rate to move.
    date: 2024-04-08
    inputs:
      panel: *panel
      events: |
        time,bank,kind
        2024-04-08 09:00:00,,policy_rate_change
      transactions: |
        time,bank,market,tenor,rate,amount,borrower,lender,tokyo_side
        2024-04-08 09:00:00,A,offshore,1M,0.90,5e9,prime,prime,true
        2024-04-05 10:00:00,A,ncd,1M,0.10,5e9,prime,prime,true
        2024-04-08 10:00:00,A,ncd,1M,0.14,5e9,prime,prime,true
        2024-04-08 10:00:00,A,ncd,6M,0.90,5e9,non_prime,other,true
        2024-04-08 10:00:00,A,offshore,6M,0.90,5e9,non_prime,other,true
      indicative_quotes: |
        time,bank,market,screen,tenor,bid,offer,registered
        2024-04-05 10:50:00,A,ois,O,1M,0.04,0.06,true
        2024-04-08 10:50:00,A,ois,O,1M,0.05,0.07,true
      judgments: |
        date,bank,tenor,rate,basis
        2024-04-08,A,3M,0.25,No market since the announcement
      history: |
        date,bank,tenor,value,level
        2024-04-05,A,1M,0.20,1-1
    expect:
      - {bank: A, tenor: 1M, value: 0.23, level: 3}
      - {bank: A, tenor: 3M, value: 0.25, level: 4}
      - {bank: A, tenor: 6M, status: no_fix}
