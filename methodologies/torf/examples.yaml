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
edge_cases:
  Before the first day: {date: 2021-04-23, error: not-in-force}
  The first day: {date: 2021-04-26, expect: [{tenor: 1M, status: no_fix, publish_at: 2021-04-26 17:00:00}]}
  Which records of a book count:
    description: >-
      At one month the book has eighteen records, one a minute from 09:01. Those of 09:04, :06, :07 and :12 are level 3
      pairs; :03, :13 and :14 level 4 bids; and :08, :09 and :11 level 4 offers. All from :02 to :15 are level 5 pairs,
      but for :05, where only a notional changes. At three months X and Y quote one side each, and Z's offer crosses its
      bid. At six months Thursday's bid is out of reach, and the records are Friday's pair as it stands at 15:00, the
      reset, and Monday's bid.
    date: 2024-04-08
    rows:
      reports: *reports
      orders:
        - &order_columns time,broker,order_id,action,tenor,side,rate,notional,start_date,outright,day_count
        - |
          2024-04-08 09:01:00,X,1,new,1M,bid,0.10,,2024-04-10,true,365
          2024-04-08 09:02:00,X,2,new,1M,offer,0.12,,2024-04-10,true,365
          2024-04-08 09:03:00,X,1,change,1M,bid,0.10,0.5,2024-04-10,true,365
          2024-04-08 09:04:00,X,2,change,1M,offer,0.12,0.5,2024-04-10,true,365
          2024-04-08 09:05:00,X,1,change,1M,bid,0.10,2e9,2024-04-10,true,365
          2024-04-08 09:06:00,X,1,change,1M,bid,0.11,2e9,2024-04-10,true,365
          2024-04-08 09:07:00,X,2,change,1M,offer,0.13,0.5,2024-04-10,true,365
          2024-04-08 09:08:00,X,1,change,1M,bid,0.11,0,2024-04-10,true,365
          2024-04-08 09:09:00,X,2,change,1M,offer,0.14,0.5,2024-04-10,true,365
          2024-04-08 09:10:00,X,1,change,1M,bid,0.10,,2024-04-10,true,365
          2024-04-08 09:11:00,X,2,change,1M,offer,0.14,3e9,2024-04-10,true,365
          2024-04-08 09:12:00,X,1,change,1M,bid,0.10,1e9,2024-04-10,true,365
          2024-04-08 09:13:00,X,2,change,1M,offer,0.14,,2024-04-10,true,365
          2024-04-08 09:14:00,X,1,change,1M,bid,0.09,1e9,2024-04-10,true,365
          2024-04-08 09:15:00,X,2,change,1M,offer,0.15,,2024-04-10,true,365
          2024-04-08 09:16:00,X,2,cancel,1M,offer,0.15,,2024-04-10,true,365
          2024-04-08 09:17:00,X,1,cancel,1M,bid,,,,,
          2024-04-08 09:18:00,X,3,new,1M,offer,0.15,,2024-04-10,true,365
          2024-04-08 09:00:00,{X|Y},4,new,3M,{&bid|offer},0.10,1e9,2024-04-10,true,365
          2024-04-08 09:0{1|2}:00,Z,{&1|2},new,3M,{&bid|offer},{&0.12|0.10},,2024-04-10,true,365
          2024-04-04 10:00:00,Y,5,new,6M,bid,0.20,,2024-04-08,true,365
          2024-04-05 00:00:00,X,6,new,6M,bid,0.20,,2024-04-09,true,365
          2024-04-05 15:00:00,X,7,new,6M,offer,0.22,,2024-04-09,true,365
          2024-04-08 15:00:00,X,8,new,6M,bid,0.21,,2024-04-10,true,365
    expect: [{tenor: 6M, value: 0.21000, level: 5B}]
    values:
      - at: {tenor: 1M}
        count(best_quotes): 18
        count(best_quotes where level3_pair): 4
        count(best_quotes where level4_bid): 3
        count(best_quotes where not level4_bid): 15
        count(best_quotes where level4_offer): 3
        count(best_quotes where not level4_offer): 15
        count(best_quotes where level5_pair): 13
        count(level4_quotes): 6
      - {at: {tenor: 3M}, count(best_quotes): 3, count(level4_quotes): 0}
      - {at: {tenor: 6M}, count(best_quotes): 3}
  Any notional above zero will do:
    description: Half a yen trades at each of two tenors, at a half of the last place. A quarter is bid, and then offered.
    date: 2024-04-08
    rows:
      reports: *reports
      trades:
        - &trade_columns time,broker,tenor,rate,notional,ccp,start_date,outright,day_count
        - 2024-04-08 09:00:00,X,{1M|3M},{&0.000005|-0.000005},{0|0.5},JSCC,2024-04-10,true,365
      orders:
        - *order_columns
        - 2024-04-08 09:0{0|1}:00,X,1,{&new|change},6M,{&bid|offer},{&0.20|0.22},0.25,2024-04-10,true,365
    expect:
      - {tenor: 1M, value: 0.00001, level: 1}
      - {tenor: 3M, value: -0.00001, level: 1}
      - {tenor: 6M, value: 0.21000, level: 4}
    values: [{at: {tenor: 1M}, count(executions): 1}]
  Minimum notionals of quotes:
    description: A and C quote just enough on one side, B and D a yen less. E and F bid enough, and only E then offers it.
    date: 2024-04-08
    set: {level3_min_notional: 2e9, level4_min_notional: 2e9}
    rows:
      orders:
        - *order_columns
        - 2024-04-08 09:00:00,{A|B|E|F},1,new,1M,bid,0.10,{&2e9|1999999999|2e9|2e9},2024-04-10,true,365
        - 2024-04-08 09:01:00,{C|D|E|F},2,new,1M,offer,0.12,{&2e9|1999999999|2e9|1999999999},2024-04-10,true,365
    values:
      - at: {tenor: 1M}
        list(broker of best_quotes where level3_pair): [E]
        list(broker of best_quotes where level4_bid): [A, E, F]
        list(broker of best_quotes where level4_offer): [C]
  Down the waterfall, level 1:
    description: >-
      Every level has data. This example and the next six give each level just enough, and those above it one too few.
      There is a trade of 1 billion at 0.09. The pairs with notionals are 0.10 at no spread, and 0.11 and 0.105 at
      spreads of 0.02 and 0.01. The single quotes are a bid of 0.10 and an offer of 0.11, of 2 billion together. Level 5
      has those pairs, and also 0.105 at a spread of 0.01, 0.11 at none and 0.125 at 0.03.
    date: 2024-04-08
    set: {level1_min_total_notional: 1e9}
    rows: &every_level
      reports: *reports
      history: *history
      trades: &one_trade [*trade_columns, '2024-04-08 09:00:00,X,1M,0.09,1e9,JSCC,2024-04-10,true,365']
      orders: &full_book
        - *order_columns
        - |
          2024-04-08 09:01:00,X,1,new,1M,bid,0.10,1e9,2024-04-10,true,365
          2024-04-08 09:02:00,X,2,new,1M,offer,0.10,1e9,2024-04-10,true,365
          2024-04-08 09:03:00,X,1,change,1M,bid,0.10,2e9,2024-04-10,true,365
          2024-04-08 09:04:00,X,2,change,1M,offer,0.12,1e9,2024-04-10,true,365
          2024-04-08 09:05:00,X,1,change,1M,bid,0.10,1e9,2024-04-10,true,365
          2024-04-08 09:06:00,X,2,change,1M,offer,0.11,1e9,2024-04-10,true,365
          2024-04-08 09:07:00,X,1,change,1M,bid,0.10,,2024-04-10,true,365
          2024-04-08 09:08:00,X,1,change,1M,bid,0.11,,2024-04-10,true,365
          2024-04-08 09:09:00,X,2,change,1M,offer,0.14,,2024-04-10,true,365
    expect: [{tenor: 1M, value: 0.09000, level: 1}]
  Down the waterfall, level 3A:
    date: 2024-04-08
    set: {level1_min_total_notional: 1_000_000_001, level3a_min_pairs: 1}
    rows: *every_level
    expect: [{tenor: 1M, value: 0.10000, level: 3A}]
  Down the waterfall, level 3B:
    date: 2024-04-08
    set: {level1_min_total_notional: 2e9, level3a_min_pairs: 2, level3b_min_pairs: 2}
    rows: *every_level
    expect: [{tenor: 1M, value: 0.10667, level: 3B}]
  Down the waterfall, level 4:
    date: 2024-04-08
    set: {level1_min_total_notional: 2e9, level3a_min_pairs: 2, level3b_min_pairs: 3, level4_min_total_notional: 2e9}
    rows: *every_level
    expect: [{tenor: 1M, value: 0.10500, level: 4}]
  Down the waterfall, level 5A:
    date: 2024-04-08
    set:
      level1_min_total_notional: 2e9
      level3a_min_pairs: 2
      level3b_min_pairs: 3
      level4_min_total_notional: 2_000_000_001
      level5a_min_pairs: 2
    rows: *every_level
    expect: [{tenor: 1M, value: 0.10500, level: 5A}]
  Down the waterfall, level 5B:
    description: (0.11 × 3 + 0.105 × 6 + 0.105 × 6 + 0.125 × 2) / 17 = 0.108235.
    date: 2024-04-08
    set:
      level1_min_total_notional: 2e9
      level3a_min_pairs: 2
      level3b_min_pairs: 3
      level4_min_total_notional: 3e9
      level5a_min_pairs: 3
      level5b_min_pairs: 4
    rows: *every_level
    expect: [{tenor: 1M, value: 0.10824, level: 5B}]
  Down the waterfall, to Friday's rate:
    date: 2024-04-08
    set:
      level1_min_total_notional: 2e9
      level3a_min_pairs: 2
      level3b_min_pairs: 3
      level4_min_total_notional: 3e9
      level5a_min_pairs: 3
      level5b_min_pairs: 5
    rows: *every_level
    expect: [{tenor: 1M, value: 0.07000, level: previous}]
  Every level needs two brokers:
    date: 2024-04-08
    rows: {reports: "date,broker\n2024-04-08,X", history: *history, trades: *one_trade, orders: *full_book}
    expect: [{tenor: 1M, value: 0.07000, level: previous, raises: absent_brokers}]
  Checks and errors:
    description: >-
      On Monday one month has moved exactly 25bp since Friday, and three months a little more since Thursday. An error
      always stands, and is pointed out from 2bp.
    from: 2024-04-08
    to: 2024-04-09
    rows:
      reports: |
        date,broker
        2024-04-{08|09},{X|Y}
      trades:
        - *trade_columns
        - 2024-04-08 09:00:00,X,{1M|3M|6M},{&-1|-1.00001|5},1e9,JSCC,2024-04-10,true,365
        - 2024-04-09 09:00:00,X,6M,5.00001,1e9,JSCC,2024-04-11,true,365
      history: |
        date,tenor,value
        2024-04-04,1M,0
        2024-04-05,1M,-0.75
        2024-04-04,3M,-0.75
    expect:
      - {date: 2024-04-08, tenor: 1M, value: -1, raises: []}
      - {date: 2024-04-08, tenor: 3M, value: -1.00001, raises: [implausible_rate, large_move]}
      - {date: 2024-04-08, tenor: 6M, value: 5, raises: []}
      - {date: 2024-04-09, tenor: 6M, value: 5.00001, raises: implausible_rate}
    corrections:
      - found_at: 17:01
        errors:
          - {date: 2024-04-08, tenor: 1M, published: -1.02, outcome: stands, material: true}
          - {date: 2024-04-08, tenor: 6M, published: 5.01999, outcome: stands, material: false}
  An order with no start date:
    date: 2024-04-08
    rows: {orders: [*order_columns, '2024-04-08 09:00:00,X,1,new,1M,bid,0.10,,,true,365']}
    error: requirement
  An order with no outright flag:
    date: 2024-04-08
    rows: {orders: [*order_columns, '2024-04-08 09:00:00,X,1,new,1M,bid,0.10,,2024-04-10,,365']}
    error: requirement
  An order with no day count:
    date: 2024-04-08
    rows: {orders: [*order_columns, '2024-04-08 09:00:00,X,1,new,1M,bid,0.10,,2024-04-10,true,']}
    error: requirement
waivers:
  - {rule: level3a_min_pairs, slips: 0 to 1, reason: &no_mean 'With no pair there is no mean, so the level needs one anyway.'}
  - {rule: level3b_min_pairs, slips: 0 to 1, reason: *no_mean}
  - {rule: level5a_min_pairs, slips: 0 to 1, reason: *no_mean}
  - {rule: level5b_min_pairs, slips: 0 to 1, reason: *no_mean}
  - {rule: torf.3B, slips: 1 to 2 in 1 / spread, reason: &same_mean Doubling every weight leaves a mean as it is.}
  - {rule: torf.5B, slips: 1 to 2 in 1 / spread, reason: *same_mean}
