format: 1
calendar:
  description: Sydney's banks close on the public and bank holidays of New South Wales.
  country: AU
  subdivision: NSW
  categories: [public, bank]
  # Before 2011 the package lacks some of the weekdays that stood in for a holiday at a weekend.
  closed: [01-01 or next Monday, 01-26 or next Monday, 2004-12-28, 2009-12-28, 2010-12-28]
