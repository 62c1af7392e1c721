format: 1
examples:
  Upwards:
    description: Spot on 29 February is a month's end, and Good Friday is 29 March. 30 June is a Sunday.
    inputs:
      quotes: |
        date,rate
        2024-02-27,5.01
        2024-05-28,5.0625
    expect:
      - {date: 2024-02-27, value: 5.0625, matures: 2024-03-28}
      - {date: 2024-05-28, value: 5.0625, matures: 2024-06-28}
  A half, to the even sixteenth:
    set: {rounding_mode: half_even}
    inputs:
      quotes: |
        date,rate
        2024-04-02,5.03125
    expect:
      - {value: 5.0000}
