format: 1
id: bad
title: Bad
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
values:
  a: {value: least(1, 2)}
benchmarks:
  rate:
    levels:
      - id: 1
        value: 1
    rounding: {unit: percent, places: 2, mode: half_up}
