format: 1
calendar:
  description: Tokyo's banks close on national holidays, and from 31 December to 3 January.
  country: JP
  closed: [12-31, 01-01, 01-02, 01-03]
