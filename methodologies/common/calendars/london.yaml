format: 1
calendar:
  description: London's banks close on the bank holidays of England.
  country: GB
  subdivision: ENG
