format: 1
examples:
  One hides another:
    description: The mean is 5.40, so 6.20 goes. It is then 5.20, so 5.80 goes. The third round changes nothing.
    inputs:
      quotes: |
        date,rate
        2024-04-02,4.95
        2024-04-02,5.00
        2024-04-02,5.05
        2024-04-02,5.80
        2024-04-02,6.20
    expect:
      - {value: 5.000}
