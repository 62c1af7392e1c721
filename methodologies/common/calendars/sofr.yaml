format: 1
calendar:
  description: The business days of the US government securities market, with every Good Friday closed.
  market: XSIF
  closed: [easter - 2]
