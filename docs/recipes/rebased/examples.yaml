format: 1
examples:
  A member joins as the index is rebased:
    description: On 4 April the two stocks open at 110 + 100 and close at 110 + 110.5, which is 5% above the new base.
    inputs:
      members: |
        stock,from,shares
        A,2024-04-02,10
        B,2024-04-04,5
      prices: |
        date,stock,close
        2024-04-02,A,10
        2024-04-03,A,11
        2024-04-03,B,20
        2024-04-04,A,11
        2024-04-04,B,22.1
    expect:
      - {date: 2024-04-02, value: 100.00}
      - {date: 2024-04-03, value: 110.00}
      - {date: 2024-04-04, value: 1050.00}
