format: 1
examples:
  Two trades:
    description: The smoothed rate is 1.00, then halfway to 1.40, and then halfway again.
    from: 2024-04-02
    to: 2024-04-03
    inputs:
      trades: |
        time,rate
        2024-04-02 08:50,1.00
        2024-04-02 09:20,1.40
    expect:
      - {date: 2024-04-02, benchmark: current, tick: 09:15, value: 1.000, level: unchanged}
      - {date: 2024-04-02, benchmark: current, tick: 10:00, value: 1.400, level: unchanged}
      - {date: 2024-04-02, benchmark: smooth, tick: 10:00, value: 1.300}
      - {date: 2024-04-03, benchmark: smooth, tick: 09:00, value: 1.350}
