format: 1
calendar:
  description: The days on which the Federal Reserve Banks open. A holiday on a Saturday closes no weekday.
  market: XFED
