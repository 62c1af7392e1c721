# The counts that the levels need are lowered, so that a few rows can meet them.
format: 1
examples:
  Level 1, from dealers:
    description: >-
      A's first quote gives way to its second in the same period. C's quotes are too wide, too small, crossed, one-sided
      and for another clearing house, and B's last is after the window. The mids left are 0.907, 0.909, 0.910 and 0.911,
      with a median of 0.9095. The Fallback is 2 × (√1.0091 − 1) + 0.0588968%, which is 0.966836%.
    date: 2024-04-01
    set: {level1_min_quotes: 4, level1_min_dealers: 2, level1_min_quotes_per_dealer: 2}
    inputs:
      quotes: |
        time,source,kind,tenor,bid,offer,bid_size,offer_size,ccp
        2024-04-01 09:50:00,A,dealer,10Y,0.800,0.810,1e9,1e9,JSCC
        2024-04-01 09:50:29,A,dealer,10Y,0.902,0.912,1e9,1e9,JSCC
        2024-04-01 09:50:30,A,dealer,10Y,0.904,0.914,1e9,1e9,JSCC
        2024-04-01 09:51:00,B,dealer,10Y,0.900,0.920,1e9,1e9,JSCC
        2024-04-01 10:09:59,B,dealer,10Y,0.906,0.916,1e9,1e9,
        2024-04-01 10:10:00,B,dealer,10Y,0.800,0.810,1e9,1e9,JSCC
        2024-04-01 09:52:00,C,dealer,10Y,0.800,0.821,1e9,1e9,JSCC
        2024-04-01 09:53:00,C,dealer,10Y,0.800,0.810,1e9,9e8,JSCC
        2024-04-01 09:54:00,C,dealer,10Y,0.810,0.800,1e9,1e9,JSCC
        2024-04-01 09:55:00,C,dealer,10Y,0.800,,1e9,,JSCC
        2024-04-01 09:56:00,C,dealer,10Y,0.800,0.810,1e9,1e9,LCH
    warnings: [placeholders]
    expect:
      - {benchmark: tsr, setting: AM, tenor: 10Y, value: 0.910, level: 1, code: JPTSRTOA10Y=RFTB}
      - {benchmark: tsr-fallback, setting: AM, tenor: 10Y, value: 0.967, level: formula, code: JPTSRLFA10Y=RFTB}
      - {benchmark: tsr, setting: PM, tenor: 10Y, status: no_fix}
      - {benchmark: tsr-fallback, setting: PM, tenor: 10Y, status: no_fix}
  Level 2, both ways:
    description: >-
      At five years one dealer is too few for level 1. Its mids of 0.500 and 0.502 join the indicative 0.510 and 0.512,
      for a median of 0.506. One broker is not a provider, and one quote is too wide. At two years three indicative
      quotes suffice alone.
    date: 2024-04-01
    set:
      level1_min_quotes: 2
      level2_min_indicative_quotes: 3
      level2_min_indicative_quotes_with_dealers: 2
      level2_min_dealer_quotes: 2
      level2_min_dealers: 1
      level2_min_quotes_per_dealer: 2
    inputs:
      quotes: |
        time,source,kind,tenor,bid,offer,bid_size,offer_size
        2024-04-01 14:40:00,A,dealer,5Y,0.495,0.505,1e9,1e9
        2024-04-01 14:41:00,A,dealer,5Y,0.497,0.507,1e9,1e9
        2024-04-01 14:40:00,TRADITION,broker,5Y,0.490,0.530,,
        2024-04-01 14:40:00,TRADEWEB,composite,5Y,0.502,0.522,,
        2024-04-01 14:40:00,OTHER,broker,5Y,0.600,0.610,,
        2024-04-01 14:40:00,TP-ICAP,broker,5Y,0.600,0.641,,
        2024-04-01 14:40:00,TRADITION,broker,2Y,0.290,0.310,,
        2024-04-01 14:41:00,TRADITION,broker,2Y,0.300,0.320,,
        2024-04-01 14:42:00,TP-ICAP,broker,2Y,0.320,0.340,,
    expect:
      - {benchmark: tsr, setting: PM, tenor: 5Y, value: 0.506, level: 2, publish_at: 2024-04-01 15:30}
      - {benchmark: tsr, setting: PM, tenor: 2Y, value: 0.310, level: 2}
