format: 1
include: [parts/header.yaml]
parameters:
  x: 0
  step: 0.01
  mode: {value: half_up, choices: [half_up, half_down, half_even, half_ceiling, half_floor, up, down, ceiling, floor]}
benchmarks:
  plain: {levels: [{id: 1, value: x}], rounding: {unit: number, places: 2, mode: mode, step: step}}
  rate: {levels: [{id: 1, value: x}], rounding: {unit: percent, places: 4, mode: mode, step: 1 / 16}}
  points: {levels: [{id: 1, value: x}], rounding: {unit: bp, places: 0, mode: mode}}
