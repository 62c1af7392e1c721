format: 1
examples:
  The Sunday when the clocks go forward:
    description: The window is then 14:00 to 15:00 UTC. The medians are 101 and 104.
    date: 2024-03-31
    inputs:
      trades: |
        time,price,size
        2024-03-31T14:01:00Z,100,1
        2024-03-31T14:05:00Z,101,3
        2024-03-31T15:00:00Z,104,1
        2024-03-31T15:30:00Z,999,1
    expect:
      - {value: 102.50}
