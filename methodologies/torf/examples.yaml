format: 1
examples:
  Level 1, cutting through a rate:
    description: >-
      The first four trades total 10 billion yen, so 2.5 billion goes at each end. That leaves 3.5 billion at 0.11 and
      1.5 billion at 0.12, for a mean of 0.113. Each of the other trades fails one requirement.
    date: 2024-04-08
    inputs:
      reports: &reports |
        date,broker
        2024-04-08,X
        2024-04-08,Y
      trades: &trades |
        time,broker,tenor,rate,notional,ccp,start_date,outright,day_count
        2024-04-05 15:00:01,X,3M,0.10,2e9,JSCC,2024-04-10,true,365
        2024-04-08 09:00:00,X,3M,0.11,4e9,LCH,2024-04-10,true,365
        2024-04-08 10:00:00,Y,3M,0.12,2e9,JSCC,2024-04-10,true,365
        2024-04-08 15:00:00,Y,3M,0.20,2e9,JSCC,2024-04-10,true,365
        2024-04-05 15:00:00,X,3M,0.50,9e9,JSCC,2024-04-09,true,365
        2024-04-06 16:00:00,X,3M,0.50,9e9,JSCC,2024-04-10,true,365
        2024-04-08 11:00:00,X,3M,0.50,9e9,JSCC,2024-04-10,false,365
        2024-04-08 11:00:00,X,3M,0.50,9e9,JSCC,2024-04-10,true,360
        2024-04-08 11:00:00,X,3M,0.50,9e9,JSCC,2024-04-11,true,365
        2024-04-08 11:00:00,X,3M,,9e9,JSCC,2024-04-10,true,365
        2024-04-08 11:00:00,X,3M,0.50,9e9,CME,2024-04-10,true,365
        2024-04-08 11:00:00,X,3M,0.50,0,JSCC,2024-04-10,true,365
      history: &history |
        date,tenor,value,level
        2024-04-05,1M,0.07000,1
        2024-04-05,3M,0.09000,1
        2024-04-05,6M,0.14000,1
    expect:
      - {tenor: 3M, value: 0.11300, level: 1, publish_at: 2024-04-08 17:00}
  Level 1, keeping whole rates:
    description: The same trades now leave 4 billion at 0.11 and 2 billion at 0.12, for a mean of 0.113333.
    date: 2024-04-08
    set: {straddling_trade: keep_whole}
    inputs: {reports: *reports, trades: *trades, history: *history}
    expect:
      - {tenor: 3M, value: 0.11333, level: 1}
  Levels 3A, 3B and 4:
    description: >-
      At one month the bid meets the offer at 0.10. At three months a mid of 0.110 has a spread of 0.02 and one of 0.105
      a spread of 0.01, so the second weighs double: 0.106667. At six months a bid of 0.20 and an offer of 0.23 are
      never there together, and their mean is 0.215. Y has only a bid, and takes no part.
    date: 2024-04-08
    inputs:
      reports: *reports
      orders: &orders |
        time,broker,order_id,action,tenor,side,rate,notional,start_date,outright,day_count
        2024-04-08 09:00:00,X,1,new,1M,bid,0.10,5e9,2024-04-10,true,365
        2024-04-08 09:01:00,X,2,new,1M,offer,0.10,5e9,2024-04-10,true,365
        2024-04-08 09:00:00,X,3,new,3M,bid,0.10,1e9,2024-04-10,true,365
        2024-04-08 09:01:00,X,4,new,3M,offer,0.12,1e9,2024-04-10,true,365
        2024-04-08 09:02:00,X,4,change,3M,offer,0.11,1e9,2024-04-10,true,365
        2024-04-08 09:00:00,X,5,new,6M,bid,0.20,1e9,2024-04-10,true,365
        2024-04-08 09:01:00,X,5,cancel,6M,bid,,,,,
        2024-04-08 09:02:00,X,6,new,6M,offer,0.23,2e9,2024-04-10,true,365
        2024-04-08 09:03:00,Y,7,new,6M,bid,0.10,1e9,2024-04-10,true,365
    expect:
      - {tenor: 1M, value: 0.10000, level: 3A}
      - {tenor: 3M, value: 0.10667, level: 3B}
      - {tenor: 6M, value: 0.21500, level: 4}
  Levels 5A, 5B and the previous rate:
    description: >-
      No order states a notional. At one month Friday's pair still stands at 15:00, and opens the window. At three
      months 0.10 and 0.13 give 0.115; the bid of 0.14 crosses, so that record is dropped. At six months Friday's bid is
      gone at midnight, and each of Monday's bids fails one requirement, so the offer is never paired.
    date: 2024-04-08
    inputs:
      reports: *reports
      history: *history
      orders: |
        time,broker,order_id,action,tenor,side,rate,status,ccp,start_date,outright,day_count
        2024-04-05 14:00:00,X,1,new,1M,bid,0.08,firm,"JSCC, LCH",2024-04-09,true,365
        2024-04-05 14:01:00,X,2,new,1M,offer,0.08,firm,,2024-04-09,true,365
        2024-04-08 09:00:00,X,3,new,3M,bid,0.10,firm,JSCC,2024-04-10,true,365
        2024-04-08 09:01:00,X,4,new,3M,offer,0.13,firm,JSCC,2024-04-10,true,365
        2024-04-08 09:02:00,X,5,new,3M,bid,0.14,firm,JSCC,2024-04-10,true,365
        2024-04-05 16:00:00,X,6,new,6M,bid,0.20,firm,JSCC,2024-04-10,true,365
        2024-04-06 16:00:00,X,7,new,6M,bid,0.20,firm,JSCC,2024-04-10,true,365
        2024-04-08 09:00:00,X,8,new,6M,offer,0.22,firm,JSCC,2024-04-10,true,365
        2024-04-08 09:01:00,X,9,new,6M,bid,0.20,refer,JSCC,2024-04-10,true,365
        2024-04-08 09:02:00,X,10,new,6M,bid,0.20,firm,CME,2024-04-10,true,365
        2024-04-08 09:03:00,X,11,new,6M,bid,0.20,firm,JSCC,2024-04-11,true,365
        2024-04-08 09:04:00,X,12,new,6M,bid,0.20,firm,JSCC,2024-04-10,false,365
        2024-04-08 09:05:00,X,13,new,6M,bid,0.20,firm,JSCC,2024-04-10,true,360
    expect:
      - {tenor: 1M, value: 0.08000, level: 5A}
      - {tenor: 3M, value: 0.11500, level: 5B}
      - {tenor: 6M, value: 0.14000, level: previous}
  With thresholds turned on:
    description: >-
      The trades and orders above now fall short. The two three-month pairs are too few for level 3B and pass down to
      5B. The other tenors keep Friday's rates.
    date: 2024-04-08
    set:
      level1_min_total_notional: 20_000_000_000
      level3a_min_pairs: 2
      level3b_min_pairs: 3
      level4_min_total_notional: 5_000_000_000
      level5a_min_pairs: 2
      level5b_min_pairs: 2
    inputs: {reports: *reports, trades: *trades, orders: *orders, history: *history}
    expect:
      - {tenor: 1M, value: 0.07000, level: previous}
      - {tenor: 3M, value: 0.10667, level: 5B}
      - {tenor: 6M, value: 0.14000, level: previous}
  Only one broker reports:
    description: Whatever was traded, Friday's rate is kept.
    date: 2024-04-08
    inputs:
      reports: |
        date,broker
        2024-04-08,X
      trades: *trades
      history: *history
    expect:
      - {tenor: 3M, value: 0.09000, level: previous}
