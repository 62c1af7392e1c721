# The first two examples lower the counts that the levels need, so that a few rows can meet them.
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
  Level 1, at 160 quotes and at 159:
    description: >-
      Four dealers quote in each of the forty periods, at mids of 0.501, 0.503, 0.505 and 0.507. The median of the 160
      is 0.504. At three years D misses the last period, and 159 are too few.
    date: 2024-04-01
    rows:
      quotes:
        - &columns time,source,kind,tenor,bid,offer,bid_size,offer_size
        - |
          2024-04-01 {09:50:00..10:09:30 by 30s},{A..D},dealer,2Y,{&0.500..0.506 by 0.002},{&0.502..0.508 by 0.002},1e9,1e9
          2024-04-01 {09:50:00..10:09:00 by 30s},{A..D},dealer,3Y,0.500,0.502,1e9,1e9
          2024-04-01 10:09:30,{A..C},dealer,3Y,0.500,0.502,1e9,1e9
    expect:
      - {benchmark: tsr, setting: AM, tenor: 2Y, value: 0.504, level: 1}
      - {benchmark: tsr, setting: AM, tenor: 3Y, status: no_fix}
    values:
      - {at: {setting: AM, tenor: 2Y}, count(dealer_quotes): 160}
      - {at: {setting: AM, tenor: 3Y}, count(dealer_quotes): 159}
edge_cases:
  Before the first day: {date: 2022-04-27, error: not-in-force}
  The first day, and the ends of its windows:
    description: At eighteen months A quotes every ten seconds, and is captured once in each period.
    date: 2022-04-28
    rows:
      quotes:
        - *columns
        - |
          2022-04-28 {09:49:59|09:50:00|10:09:59|10:10:00},{&A..D},dealer,1Y,0.500,0.502,1e9,1e9
          2022-04-28 {14:39:59|14:40:00|14:59:59|15:00:00},{&A..D},dealer,1Y,0.500,0.502,1e9,1e9
          2022-04-28 {09:50:00..10:09:50 by 10s},A,dealer,18M,0.500,0.502,1e9,1e9
    expect:
      - {benchmark: tsr, setting: AM, tenor: 1Y, publish_at: 2022-04-28 10:30:00}
      - {benchmark: tsr, setting: PM, tenor: 1Y, publish_at: 2022-04-28 15:30:00}
    values:
      - {at: {setting: AM, tenor: 1Y}, list(source of captures): [B, C]}
      - {at: {setting: PM, tenor: 1Y}, list(source of captures): [B, C]}
      - {at: {setting: AM, tenor: 18M}, count(captures): 40}
  Which quotes are valid:
    description: >-
      A's spread is at its limit and B's just over, as are TRADITION's and TP-ICAP's. C has no spread, and D is crossed.
      E and F are a yen short on one side. TRADEWEB states sizes at ten years, and is a dealer at twelve.
    date: 2024-04-01
    rows:
      quotes:
        - *columns
        - |
          2024-04-01 10:00:00,{A|B|C|D},dealer,10Y,0.500,{&0.520|0.521|0.500|0.499},1e9,1e9
          2024-04-01 10:00:00,{E|F},dealer,10Y,0.500,0.510,{&999999999|1e9},{&1e9|999999999}
          2024-04-01 10:00:00,{TRADITION|TP-ICAP|OTHER},broker,10Y,0.500,{&0.540|0.541|0.510},,
          2024-04-01 10:00:00,TRADEWEB,composite,10Y,0.500,0.510,1e9,1e9
          2024-04-01 10:00:00,{A|B|TRADEWEB},dealer,12Y,0.500,{&0.540|0.541|0.510},1e9,1e9
          2024-04-01 10:00:00,{TRADITION|TP-ICAP},broker,12Y,0.500,{&0.580|0.581},,
    values:
      - at: {setting: AM, tenor: 10Y}
        list(source of dealer_quotes): [A, C]
        list(source of indicative_quotes): [TRADITION, TRADEWEB]
      - at: {setting: AM, tenor: 12Y}
        list(source of dealer_quotes): [A, TRADEWEB]
        list(source of indicative_quotes): [TRADITION]
  Three dealers of twenty quotes:
    description: >-
      Both tenors have 160 quotes, of which A and B give forty each. C gives twenty at one year and nineteen at two,
      and no other dealer more than fifteen. One year would meet level 2 as well.
    date: 2024-04-01
    rows:
      quotes:
        - *columns
        - |
          2024-04-01 {09:50:00..10:09:30 by 30s},{A|B},dealer,{1Y|2Y},0.500,0.502,1e9,1e9
          2024-04-01 {09:50:00..09:59:00 by 30s},C,dealer,{1Y|2Y},0.500,0.502,1e9,1e9
          2024-04-01 {09:50:00..09:57:00 by 30s},{D..G},dealer,{1Y|2Y},0.500,0.502,1e9,1e9
          2024-04-01 09:59:30,{C|D},dealer,{&1Y|2Y},0.500,0.502,1e9,1e9
          2024-04-01 {09:50:00..10:09:30 by 30s},TRADITION,broker,1Y,0.500,0.502,,
    expect:
      - {benchmark: tsr, setting: AM, tenor: 1Y, value: 0.501, level: 1}
      - {benchmark: tsr, setting: AM, tenor: 2Y, status: no_fix}
  The counts of level 2:
    description: >-
      One year has 60 indicative quotes, and two years 59. Three years has 40, with 35, 35 and 20 from dealers. The
      others are one short of that. Four years has 39, five years 35, 34 and 20, and six years 36, 35 and 19.
    date: 2024-04-01
    rows:
      quotes:
        - *columns
        - |
          2024-04-01 {09:50:00..10:09:00 by 30s},TRADITION,broker,{1..6}Y,0.500,0.502,,
          2024-04-01 10:09:30,TRADITION,broker,{1|3|5|6}Y,0.500,0.502,,
          2024-04-01 {09:50:00..09:59:30 by 30s},TP-ICAP,broker,{1|2}Y,0.500,0.502,,
          2024-04-01 {09:50:00..10:06:30 by 30s},{A|B},dealer,{3..6}Y,0.500,0.502,1e9,1e9
          2024-04-01 {09:50:00..09:59:00 by 30s},C,dealer,{3..6}Y,0.500,0.502,1e9,1e9
          2024-04-01 10:07:00,{A|B|C},dealer,{3|4}Y,0.500,0.502,1e9,1e9
          2024-04-01 10:07:00,{A|C},dealer,5Y,0.500,0.502,1e9,1e9
          2024-04-01 10:07:00,{A|B},dealer,6Y,0.500,0.502,1e9,1e9
          2024-04-01 10:07:30,A,dealer,6Y,0.500,0.502,1e9,1e9
    expect:
      - {benchmark: tsr, setting: AM, tenor: 1Y, value: 0.501, level: 2}
      - {benchmark: tsr, setting: AM, tenor: 2Y, status: no_fix}
      - {benchmark: tsr, setting: AM, tenor: 3Y, value: 0.501, level: 2}
      - {benchmark: tsr, setting: AM, tenor: 4Y, status: no_fix}
      - {benchmark: tsr, setting: AM, tenor: 5Y, status: no_fix}
      - {benchmark: tsr, setting: AM, tenor: 6Y, status: no_fix}
  Rounding, checks and refixes:
    description: >-
      One year has moved exactly 25bp since Friday, and two years, a negative half, 25.1bp since Thursday. Four years is
      a positive half. The Fallbacks of 0.398 and 0.399 are 0.4565016 and 0.4574996, each a hair from another last digit.
    date: 2024-04-08
    set: {level2_min_indicative_quotes: 1}
    rows:
      quotes:
        - *columns
        - |
          2024-04-08 10:00:00,TRADITION,broker,{1..4}Y,{&-1|-1.001|8|8},{&-1|-1|8|8.001},,
          2024-04-08 14:50:00,TRADITION,broker,{5Y|6Y},{&0.398|0.399},{&0.398|0.399},,
      history: |
        date,benchmark,setting,tenor,value
        2024-04-04,tsr,AM,1Y,0
        2024-04-05,tsr,AM,1Y,-0.75
        2024-04-04,tsr,AM,2Y,-0.75
    expect:
      - {benchmark: tsr, setting: AM, tenor: 1Y, value: -1, raises: []}
      - {benchmark: tsr, setting: AM, tenor: 2Y, value: -1.001, raises: [implausible_rate, large_move]}
      - {benchmark: tsr, setting: AM, tenor: 3Y, value: 8, raises: []}
      - {benchmark: tsr, setting: AM, tenor: 4Y, value: 8.001, raises: implausible_rate}
      - {benchmark: tsr-fallback, setting: PM, tenor: 5Y, value: 0.457}
      - {benchmark: tsr-fallback, setting: PM, tenor: 6Y, value: 0.457}
    corrections:
      - found_at: 11:29:59
        errors:
          - {benchmark: tsr, setting: AM, tenor: 3Y, published: 7.999, outcome: corrected}
          - {benchmark: tsr, setting: AM, tenor: 1Y, published: -1, published_level: 1, outcome: stands}
      - found_at: 11:30:00
        errors:
          - {benchmark: tsr, setting: AM, tenor: 3Y, published: 7.999, outcome: stands}
      - found_at: 16:29:59
        errors:
          - {benchmark: tsr-fallback, setting: PM, tenor: 5Y, published: 0.456, outcome: corrected}
          - {benchmark: tsr-fallback, setting: PM, tenor: 6Y, published: 0.457, published_level: other, outcome: stands}
      - found_at: 16:30:00
        errors:
          - {benchmark: tsr-fallback, setting: PM, tenor: 5Y, published: 0.456, outcome: stands}
waivers:
  - rule: captures.two_sided
    slips: [dropped, without present(bid), without present(offer)]
    reason: A one-sided quote has no spread, so it fails the next test. This one only gives the plainer reason.
