format: 1
examples:
  One rate from the second source:
    description: 0.125 + 0.44 + 0.08 + 0.1 + 0.6 is 1.345, whose reciprocal is 0.7434944. That of 0.743494 is 1.3450008.
    inputs:
      rates: |
        date,currency,source,rate
        2024-04-02,CNY,,8
        2024-04-02,EUR,,1.10
        2024-04-02,JPY,ecb,140
        2024-04-02,JPY,new_york,150
        2024-04-02,GBP,,1.25
        2024-04-02,USD,,1
    expect:
      - {currency: JPY, value: 0.080000}
      - {benchmark: units_per_dollar, value: 0.743494}
      - {benchmark: dollars_per_unit, value: 1.345000}
