format: 1
id: bad
title: Bad
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
include: [parts/levels.yaml]
benchmarks:
  rate:
    levels:
      - {use: floored, with: {floor: lowest}}
      - {use: floored, with: {flor: 1}}
    rounding: {unit: percent, places: 2, mode: nearest}
