format: 1
examples:
  A negative half:
    date: 2024-04-08
    set: {x: -0.025}
    expect:
      - {benchmark: plain, value: -0.03}
  A carry:
    date: 2024-04-08
    set: {x: -1.996}
    expect:
      - {benchmark: plain, value: -2.00}
  Half a sixteenth, half_up:
    date: 2024-04-08
    set: {x: -5.09375%, mode: half_up}
    expect:
      - {benchmark: rate, value: -5.125}
  Half a sixteenth, half_down:
    date: 2024-04-08
    set: {x: -5.09375%, mode: half_down}
    expect:
      - {benchmark: rate, value: -5.0625}
  Half a sixteenth, half_even:
    date: 2024-04-08
    set: {x: -5.09375%, mode: half_even}
    expect:
      - {benchmark: rate, value: -5.125}
  Half a sixteenth, half_ceiling:
    date: 2024-04-08
    set: {x: -5.09375%, mode: half_ceiling}
    expect:
      - {benchmark: rate, value: -5.0625}
  Half a sixteenth, half_floor:
    date: 2024-04-08
    set: {x: -5.09375%, mode: half_floor}
    expect:
      - {benchmark: rate, value: -5.125}
  Half a sixteenth, up:
    date: 2024-04-08
    set: {x: -5.09375%, mode: up}
    expect:
      - {benchmark: rate, value: -5.125}
  Half a sixteenth, down:
    date: 2024-04-08
    set: {x: -5.09375%, mode: down}
    expect:
      - {benchmark: rate, value: -5.0625}
  Half a sixteenth, ceiling:
    date: 2024-04-08
    set: {x: -5.09375%, mode: ceiling}
    expect:
      - {benchmark: rate, value: -5.0625}
  Half a sixteenth, floor:
    date: 2024-04-08
    set: {x: -5.09375%, mode: floor}
    expect:
      - {benchmark: rate, value: -5.125}
  Basis points:
    date: 2024-04-08
    set: {x: 0.125%}
    expect:
      - {benchmark: points, value: 13}
  A step that the places cannot hold:
    date: 2024-04-08
    set: {step: 0.125}
    error: bad-rounding
