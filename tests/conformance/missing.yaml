format: 1
include: [parts/header.yaml]
inputs:
  t:
    columns: {a: optional flag, b: optional flag, x: optional number}
sets:
  passing:
    from: t
    steps:
      - eligible: {not_small: not x < 1}
values:
  p: only(a of t)
  q: only(b of t)
benchmarks:
  figures:
    levels: [{id: 1, value: 0}]
    rounding: &places {unit: number, places: 4, mode: half_up}
    publication:
      columns:
        row_and:
          value: >-
            only(a and b of t)
        row_or:
          value: >-
            only(a or b of t)
        row_not:
          value: >-
            only(not a of t)
        row_differs:
          value: >-
            only(differs(a, b) of t)
        row_if:
          value: >-
            only(if a then 1 else 2 of t)
          rounding: *places
        row_default:
          value: >-
            only(x + 1 otherwise 7 of t)
          rounding: *places
        guarded:
          value: >-
            only(x != 0 and 1 / x > 0 of t)
        one_and:
          value: >-
            p and q
        one_or:
          value: >-
            p or q
        one_differs:
          value: >-
            differs(p, q)
        one_if:
          value: >-
            if p then 1 else 2
          rounding: *places
        passed:
          value: >-
            count(passing)
          rounding: *places
