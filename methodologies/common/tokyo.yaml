format: 1
time_zone: Asia/Tokyo
# These are the days of the bundled calendar `tokyo`. They stay written out, since a rulebook that extends one of ours
# may replace `country` or `closed`.
calendar:
  description: Tokyo's banks close at weekends, on national holidays, and from 31 December to 3 January.
  country: JP
  closed: [12-31, 01-01, 01-02, 01-03]
