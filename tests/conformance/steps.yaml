format: 1
include: [parts/header.yaml]
parameters: {cut: 1}
inputs:
  t:
    columns: {date: date, k: optional text, x: optional number}
  u:
    columns: {k: optional text, y: number}
sets:
  inside: {from: t, steps: [window: {on: x, after: 1, until: 3}]}
  recent: {from: t, steps: [window: {on: date, from: today - 3 days, before: today}]}
  trimmed: {from: t, steps: [eligible: {rated: present(x)}, trim: {by: x, lowest: cut, highest: 1}]}
  groups: {from: t, steps: [group: {per: [k], n: count(rows)}]}
  whole: {from: t, steps: [group: {n: count(rows)}]}
  joined: {from: t, steps: [join: {set: u, on: [k], as: other}]}
  both: {from: [t, u]}
  dated: {from: t, steps: [eligible: {from_tuesday: {test: false, from: 2024-04-09}}]}
  changes: {from: t, steps: [preceding: {as: before}, derive: {change: x - before.x}]}
benchmarks:
  figures:
    levels: [{id: 1, value: 0}]
    rounding: &places {unit: number, places: 4, mode: half_up}
    publication:
      columns:
        in_window:
          value: >-
            sum(x of inside)
          rounding: *places
        earlier:
          value: >-
            count(recent)
          rounding: *places
        left:
          value: >-
            list(k of trimmed)
        group_count:
          value: >-
            count(groups)
          rounding: *places
        largest:
          value: >-
            max(n of groups)
          rounding: *places
        one:
          value: >-
            count(whole)
          rounding: *places
        pairs:
          value: >-
            count(joined)
          rounding: *places
        matched:
          value: >-
            count(other.y of joined)
          rounding: *places
        united:
          value: >-
            count(both)
          rounding: *places
        united_y:
          value: >-
            count(y of both)
          rounding: *places
        tested:
          value: >-
            count(dated)
          rounding: *places
        moved:
          value: >-
            sum(change of changes where present(change))
          rounding: *places
