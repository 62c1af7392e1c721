format: 1
calendar:
  description: Mexico's banking days, which its stock exchange keeps too.
  market: XMEX
