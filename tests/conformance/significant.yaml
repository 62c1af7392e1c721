format: 1
include: [parts/header.yaml]
parameters:
  x: 1
  digits: 3
benchmarks:
  figure:
    levels: [{id: 1, value: x}]
    rounding: {unit: number, significant_digits: digits, mode: half_up}
    publication:
      columns:
        percent: {value: x, rounding: {unit: percent, significant_digits: 2, mode: half_even}}
        floored: {value: 'round_significant(x, 1, "floor")', rounding: {unit: number, places: 4, mode: half_up}}
