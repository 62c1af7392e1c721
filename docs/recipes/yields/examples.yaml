format: 1
examples:
  A bond at par, and one with no coupon:
    description: A yields its coupon of 5%. B grows from 100 to 121 in two years, which is 10%.
    date: 2024-04-02
    inputs:
      prices: |
        date,bond,dirty_price
        2024-04-02,A,100
        2024-04-02,B,100
      cash_flows: |
        bond,paid,amount
        A,2024-04-02,5
        A,2025-04-02,5
        A,2026-04-02,105
        B,2026-04-02,121
    expect:
      - {value: 7.5000}
