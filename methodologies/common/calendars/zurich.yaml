format: 1
calendar:
  description: Zurich's banks close on the canton's public holidays, and on 2 January.
  country: CH
  subdivision: ZH
  closed: [01-02]
