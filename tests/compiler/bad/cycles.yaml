format: 1
id: bad
title: Bad
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
values:
  a: b + 1
  b: c * 2
  c: a
benchmarks:
  x: {levels: [{id: 1, value: y}], rounding: {unit: bp, places: 0, mode: up}}
  y: {levels: [{id: 1, value: x}], rounding: {unit: bp, places: 0, mode: up}}
