format: 1
include: [parts/header.yaml]
parameters:
  rounds: 10
  highest: 10
  target: 2
inputs:
  t:
    columns: {date: date, g: optional text, x: optional number}
sets:
  ranked:
    from: t
    steps:
      - rank: {by: x, as: plain}
      - rank: {by: x, as: shared, ties: shared}
      - rank: {by: -x, per: [g], as: dense, ties: dense}
      - following: {by: x, as: after, derive: {rest: (after.rest otherwise 0) + (x otherwise 0)}}
  halved:
    from: t
    steps:
      - repeat:
          until: max(x where present(x)) < 2
          max_rounds: rounds
          update: {top: max(x where present(x)), x: if x = top then x / 2 else x}
          eligible: {there: present(x)}
  roots:
    from: t
    steps:
      - solve: {for: own, such_that: own * abs(own) = x, from: -10, to: highest, places: 2}
      - eligible: {there: present(x)}
      - solve: {for: shared, per: [g], such_that: sum(x / shared) = target, from: 0.001, to: 100, places: 0}
benchmarks:
  figures:
    levels: [{id: 1, value: 0}]
    rounding: &places {unit: number, places: 4, mode: half_up}
    publication:
      columns:
        plain: {value: 'sum(plain * x of ranked where present(x))', rounding: *places}
        shared: {value: sum(shared of ranked), rounding: *places}
        dense: {value: sum(dense of ranked), rounding: *places}
        after_first: {value: first(after.x of ranked), rounding: *places}
        rest_of_first: {value: first(rest of ranked), rounding: *places}
        halved: {value: sum(x of halved), rounding: *places}
        first_root: {value: first(own of roots), rounding: *places}
        last_root: {value: last(own of roots), rounding: *places}
        shared_roots: {value: sum(shared of roots), rounding: *places}
