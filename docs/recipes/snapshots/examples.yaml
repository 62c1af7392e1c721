format: 1
examples:
  A quiet start:
    description: A shows 1.25, 1.25 and 1.28. B's 1.30 is too old for all but the first snapshot. The four average 1.27.
    inputs:
      quotes: |
        time,venue,price
        2024-04-02 14:59:30,B,1.30
        2024-04-02 15:00:00,A,1.25
        2024-04-02 15:30:00,A,
        2024-04-02 16:00:10,A,1.28
    expect:
      - {value: 1.2700}
