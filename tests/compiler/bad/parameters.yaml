format: 1
id: bad
title: Bad
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
dimensions:
  tenor: [1M, 3M, 6M]
parameters:
  late: {changes: {2024-06-01: 5}}
  keyed: {by: tenor, value: {1M: 1, 3M: 2}}
  mixed: {value: 1, changes: {2024-06-01: 11:00}}
  comma: 1,000
  split: [1,000]
benchmarks:
  rate:
    levels:
      - id: 1
        value: 1
    rounding: {unit: percent, places: 2, mode: half_up}
