format: 1
calendar:
  description: Toronto's banks close with its stock exchange, and on two more federal holidays.
  market: XTSE
  closed:
    - 09-30 or next Monday from 2021
    - 11-11 or next Monday
  # The exchange was down all day, and the banks were not.
  open: [2008-12-17]
