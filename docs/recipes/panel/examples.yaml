format: 1
examples:
  Four banks:
    description: A panel of four loses one rate at each end. Without D, two countries are left until 2025.
    inputs:
      panel: |
        bank,country,from
        A,DE,2024-01-01
        B,DE,2024-01-01
        C,FR,2024-01-01
        D,IT,2024-01-01
        A,ES,2025-01-01
      submissions: |
        date,bank,rate
        2024-04-02,A,3.80
        2024-04-02,B,3.85
        2024-04-02,C,3.90
        2024-04-02,D,4.00
        2024-04-03,A,3.80
        2024-04-03,B,3.85
        2024-04-03,C,3.90
    expect:
      - {date: 2024-04-02, value: 3.875}
      - {date: 2024-04-03, status: no_fix}
