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
        2024-04-08 09:00:00,A,call,ON,0.05,1e9,prime,prime,true
        2024-04-05 11:00:01,A,call,1M,0.10,1e9,prime,prime,true
        2024-04-08 11:00:00,A,call,1M,0.13,2e9,prime,deposit_taking,true
        2024-04-08 10:00:00,A,call,6M,0.30,1e9,prime,prime,true
        2024-04-08 10:00:00,A,call,1M,0.90,999999999,prime,prime,true
        2024-04-06 10:00:00,A,call,1M,0.90,5e9,prime,prime,true
        2024-04-08 10:00:00,A,call,1M,0.90,5e9,prime,other,true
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
        2024-04-08 10:30:00,A,call,1W,offer,0.10,1e9,true,true
        2024-04-08 11:00:00,A,call,1W,offer,0.13,3e9,true,true
        2024-04-08 10:45:00,A,call,1W,bid,0.90,1e9,true,true
        2024-04-08 10:45:00,A,call,1W,offer,0.90,1e9,false,true
        2024-04-08 10:45:00,A,call,1W,offer,0.90,1e9,true,false
        2024-04-08 10:45:00,A,call,1W,offer,0.90,5e8,true,true
      indicative_quotes: |
        time,bank,market,screen,tenor,bid,offer,registered
        2024-04-05 10:50:00,A,ois,O,1M,0.04,0.06,true
        2024-04-05 10:50:00,A,call,S,1M,0.14,0.16,true
        2024-04-08 10:50:00,A,ois,O,1M,0.04,0.06,true
        2024-04-08 10:50:00,A,call,S,1M,0.17,0.19,true
        2024-04-08 10:59:00,A,call,S,1M,0.89,0.91,false
        2024-04-08 10:50:00,A,call,T,1M,0.04,0.06,true
        2024-04-08 10:50:00,A,call,U,1M,0.89,0.91,true
        2024-04-08 10:50:00,A,call,V,1M,0.89,,true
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
        2024-04-08 09:00:00,A,offshore,ON,0.05,1e9,prime,prime,true
        2024-04-05 11:00:01,A,offshore,1M,0.10,1e9,prime,prime,true
        2024-04-08 11:00:00,A,interbank_ncd,1M,0.13,2e9,prime,deposit_taking,true
        2024-04-08 10:00:00,A,offshore,6M,0.30,1e9,prime,prime,true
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
        2024-04-08 10:30:00,A,offshore,1W,offer,0.10,1e9,true,true
        2024-04-08 11:00:00,A,offshore,1W,offer,0.13,3e9,true,true
      indicative_quotes: |
        time,bank,market,screen,tenor,bid,offer,registered
        2024-04-05 10:50:00,A,ois,O,1M,0.04,0.06,true
        2024-04-05 10:50:00,A,offshore,S,1M,0.14,0.16,true
        2024-04-08 10:50:00,A,ois,O,1M,0.04,0.06,true
        2024-04-08 10:50:00,A,offshore,S,1M,0.17,0.19,true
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
        2024-04-08 09:00:00,A,call,1M,0.90,5e9,prime,prime,true
        2024-04-05 10:00:00,A,ncd,1M,0.10,5e9,prime,prime,true
        2024-04-08 10:00:00,A,ncd,1M,0.14,5e9,prime,prime,true
        2024-04-08 10:00:00,A,ncd,6M,0.90,5e9,non_prime,other,true
        2024-04-08 10:00:00,A,call,6M,0.90,5e9,non_prime,other,true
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
edge_cases:
  Before the first day: {date: 2017-07-21, error: not-in-force}
  The first day:
    description: The weights are from the days of the tenors, which are 1, 7, 30, 60, 90, 180 and 360.
    date: 2017-07-24
    values:
      - {at: {tenor: 1W}, interpolation_weight: 6 / 29}
      - {at: {tenor: 2M}, interpolation_weight: 30 / 60}
      - {at: {tenor: 6M}, interpolation_weight: 90 / 270}
  Two months ends:
    from: 2019-03-29
    to: 2019-04-01
    values:
      - {at: {date: 2019-03-29}, count(each(tenor)): 6}
      - {at: {date: 2019-04-01}, count(each(tenor)): 5}
  Each level comes before the next:
    description: >-
      At three months, each of the banks A to M has data for one level and for the next. N and O have one neighbouring
      tenor from a trade and one from a quote, so cannot interpolate. P's traded rate is four days old, and Q's is of the
      day of an event, while E's is of the day after one. Interpolation gives 0.12 + 0.18 × 60 / 150 = 0.192. Screen S
      rose by 0.03, and OIS by 0.01.
    date: 2024-04-08
    rows:
      panel: |
        bank,from
        {A..Q},2024-01-04
      transactions: |
        time,bank,market,tenor,rate,amount,borrower,lender,tokyo_side
        2024-04-08 10:00:00,A,call,3M,0.21,1e9,prime,prime,true
        2024-04-08 10:00:00,{C|D|O},call,1M,0.12,1e9,prime,prime,true
        2024-04-08 10:00:00,{C|D|N},call,6M,0.30,1e9,prime,prime,true
        2024-04-08 10:00:00,{F|G},offshore,3M,0.21,1e9,prime,prime,true
        2024-04-08 10:00:00,{I|J},offshore,{1M|6M},{&0.12|0.30},1e9,prime,prime,true
      committed_quotes: |
        time,bank,market,tenor,side,rate,amount,confirmed,registered
        2024-04-08 10:45:00,{A|B},call,3M,offer,0.22,1e9,true,true
        2024-04-08 10:45:00,{G|H},offshore,3M,offer,0.22,1e9,true,true
        2024-04-08 10:45:00,{N|O},call,{&1M|6M},offer,0.22,1e9,true,true
      indicative_quotes: |
        time,bank,market,screen,tenor,bid,offer,registered
        2024-04-{05|08} 10:50:00,B,call,S,3M,{&0.14|0.17},{&0.16|0.19},true
        2024-04-{05|08} 10:50:00,C,call,S,3M,{&0.14|0.17},{&0.16|0.19},true
        2024-04-{05|08} 10:50:00,H,offshore,S,3M,{&0.14|0.17},{&0.16|0.19},true
        2024-04-{05|08} 10:50:00,I,offshore,S,3M,{&0.14|0.17},{&0.16|0.19},true
        2024-04-05 10:50:00,{B|C|H|I|L|M},ois,O,3M,0.04,0.06,true
        2024-04-08 10:50:00,{B|C|H|I|L|M},ois,O,3M,0.05,0.07,true
      events: |
        time,bank,kind
        2024-04-04 09:00:00,E,turmoil
        2024-04-05 09:00:00,Q,turmoil
      judgments: |
        date,bank,tenor,rate,basis
        2024-04-08,M,3M,0.25,Not needed
      history: |
        date,bank,tenor,value,level
        2024-04-05,{B|C|H|I|L|M},3M,0.20,4
        2024-04-05,{D|E|Q},3M,0.20,1-1
        2024-04-05,{J|K},3M,0.20,2-1
        2024-04-05,{E|F},{1M|6M},{&0.12|0.30},1-1
        2024-04-05,{K|L},{1M|6M},{&0.12|0.30},2-1
        2024-04-02,P,3M,0.20,1-1
    expect:
      - {bank: A, tenor: 3M, value: 0.21, level: 1-1}
      - {bank: B, tenor: 3M, value: 0.22, level: 1-2}
      - {bank: C, tenor: 3M, value: 0.23, level: 1-3}
      - {bank: D, tenor: 3M, value: 0.19, level: 1-4(1)}
      - {bank: E, tenor: 3M, value: 0.20, level: 1-4(2)}
      - {bank: F, tenor: 3M, value: 0.19, level: 1-4(3)}
      - {bank: G, tenor: 3M, value: 0.21, level: 2-1}
      - {bank: H, tenor: 3M, value: 0.22, level: 2-2}
      - {bank: I, tenor: 3M, value: 0.23, level: 2-3}
      - {bank: J, tenor: 3M, value: 0.19, level: 2-4(1)}
      - {bank: K, tenor: 3M, value: 0.20, level: 2-4(2)}
      - {bank: L, tenor: 3M, value: 0.19, level: 2-4(3)}
      - {bank: M, tenor: 3M, value: 0.21, level: 3}
      - {bank: N, tenor: 3M, status: no_fix}
      - {bank: O, tenor: 3M, status: no_fix}
      - {bank: P, tenor: 3M, status: no_fix}
      - {bank: Q, tenor: 3M, status: no_fix}
  The edges of the data:
    description: >-
      At one week, each window has a row on either side of each end. One month has every pair of counterparties, of
      which two count. At three months one screen is level with OIS, one is new, and two show one side. At six
      months each related market trades at 0.10 and shows 0.20. At twelve months an offshore trade has no Tokyo side.
    date: 2024-04-08
    rows:
      panel: |
        bank,from
        {A|B},2024-01-04
      events: |
        time,bank,kind
        2024-04-08 11:00:{00|01},B,turmoil
      transactions: |
        time,bank,market,tenor,rate,amount,borrower,lender,tokyo_side
        2024-04-{05|08} 11:00:{00|01},A,call,1W,0.10,1e9,prime,prime,false
        2024-04-08 10:00:00,A,call,1M,0.10,1e9,{prime|non_prime},{prime|deposit_taking|other},true
        2024-04-08 10:00:00,A,{call|ncd|term_deposit|tbill|gc_repo|ois},6M,0.10,1e9,prime,prime,true
        2024-04-08 10:00:00,A,offshore,12M,0.10,1e9,prime,prime,false
      committed_quotes: |
        time,bank,market,tenor,side,rate,amount,confirmed,registered
        2024-04-08 {10:29:59|10:30:00|11:00:00|11:00:01},A,call,1W,offer,0.10,1e9,true,true
        2024-04-08 10:45:00,A,call,1M,offer,0.10,{999999999|1e9},true,true
      indicative_quotes: |
        time,bank,market,screen,tenor,bid,offer,registered
        2024-04-08 {10:29:59|10:30:00|11:00:00|11:00:01},A,call,{&S..V},1W,0.10,0.12,true
        2024-04-{05|08} 10:50:00,A,{ois|call},{&O|LEVEL},3M,0.04,0.06,true
        2024-04-08 10:50:00,A,call,{NEW|BID|OFFER},3M,{&0.10|0.10|},{&0.12||0.12},true
        2024-04-08 10:50:00,A,{ncd|term_deposit|tbill|gc_repo|ois},S,6M,0.19,0.21,true
    values:
      - {at: {bank: B}, last_event: 2024-04-08 11:00:00}
      - at: {bank: A, tenor: 1W}
        min(time of recent_transactions): 2024-04-05 11:00:01
        max(time of recent_transactions): 2024-04-08 11:00:00
        count(committed_offers): 2
        list(screen of screens): [T, U]
      - {at: {bank: A, tenor: 1M}, count(prime_transactions): 2, count(committed_offers): 1}
      - {at: {bank: A, tenor: 3M}, count(screens): 3, count(qualifying_screens): 1, count(screen_changes): 0}
      - {at: {bank: A, tenor: 6M}, count(wholesale_transactions): 2}
      - {at: {bank: A, tenor: 12M}, count(recent_transactions): 0}
      - {at: {bank: A, tenor: 6M, related_market: ncd}, related_figure: 0.10%}
      - {at: {bank: A, tenor: 6M, related_market: term_deposit}, related_figure: 0.10%}
      - {at: {bank: A, tenor: 6M, related_market: tbill}, related_figure: 0.20%}
      - {at: {bank: A, tenor: 6M, related_market: gc_repo}, related_figure: 0.20%}
      - {at: {bank: A, tenor: 6M, related_market: ois}, related_figure: 0.20%}
  The operator's checks:
    description: One week has moved exactly 25bp since Friday, and one month 26bp since Thursday. -1.005 is a half.
    date: 2024-04-08
    rows:
      panel: *panel
      judgments: |
        date,bank,tenor,rate,basis
        2024-04-08,A,{1W|1M|3M|6M},{&-1|-1.005|5|5.01},No market
      history: |
        date,bank,tenor,value,level
        2024-04-04,A,1W,0,4
        2024-04-05,A,1W,-0.75,4
        2024-04-04,A,1M,-0.75,4
    expect:
      - {bank: A, tenor: 1W, value: -1, raises: []}
      - {bank: A, tenor: 1M, value: -1.01, raises: [implausible_rate, large_move]}
      - {bank: A, tenor: 3M, value: 5, raises: []}
      - {bank: A, tenor: 6M, value: 5.01, raises: implausible_rate}
  Turmoil that names no bank:
    date: 2024-04-08
    inputs:
      panel: *panel
      events: |
        time,bank,kind
        2024-04-08 09:00:00,,turmoil
    error: requirement
  The third decimal:
    from: 2026-03-19
    to: 2026-03-23
    rows:
      panel: *panel
      judgments: |
        date,bank,tenor,rate,basis
        2026-03-{19|23},A,3M,1.2344,No market
    expect:
      - {date: 2026-03-19, bank: A, tenor: 3M, value: 1.23}
      - {date: 2026-03-23, bank: A, tenor: 3M, value: 1.234}
waivers:
  - rule: related_market_weight
    slips: 1 to 2
    reason: Doubling every weight leaves a mean as it is.
  - rule: submission.1-4(2)
    slips: 1 to 0 in business_day(-1)
    reason: The look-back would take in today, and a fixing that this level is tried for has no rate today.
