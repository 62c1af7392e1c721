format: 1
id: bad
title: Rounds, joins and schedules
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {}
dimensions:
  uneven: {schedule: {from: 09:00, until: 10:00, every: 7min}}
  untimed: {schedule: {from: nine, until: 10:00, every: 5}}
inputs:
  t: {columns: {time: timestamp, name: text, x: number}}
formulas:
  mean_of: {arguments: [a], value: mean(a)}
  moved: {arguments: [a], value: 'a[date = business_day(-1)]'}
  twice: {arguments: [a], value: 2 * a}
  doubled: {arguments: [a, a], value: a}
sets:
  no_such_time: {from: t, steps: [join: {set: t, as: o, as_of: {moment: time, since: tim}}]}
  wrong_moment: {from: t, steps: [join: {set: t, as: o, as_of: {moment: x, since: time, max_age: 5}}]}
  idle: {from: t, steps: [repeat: {max_rounds: 3, update: {y: x}}]}
  by_row: {from: t, steps: [repeat: {max_rounds: 3, until: x < 1, update: {x: x / 2}}]}
  renamed: {from: t, steps: [repeat: {max_rounds: 3, update: {name: '"a"'}}]}
  unequal: {from: t, steps: [solve: {for: r, such_that: r < x, from: 0, to: 1, places: 2}]}
  known: {from: t, steps: [solve: {for: r, such_that: x = 1, from: 0, to: 1, places: 2}]}
  mixed: {from: t, steps: [solve: {for: r, such_that: sum(x * r) = x, from: 0, to: 1, places: 2}]}
  used: {from: t, steps: [derive: {a: mean_of(x), b: moved(x), c: twice(name), d: 'twice(1, 2)', e: twice}]}
benchmarks:
  rate:
    levels: [{id: 1, value: 'previous(1, rat) + previous(1)'}]
    rounding: {unit: number, places: 2, mode: half_up}
