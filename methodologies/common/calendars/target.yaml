format: 1
calendar:
  description: The days on which the euro area's TARGET payment system settles.
  market: XECB
