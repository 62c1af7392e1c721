format: 1
include: [parts/header.yaml]
dimensions:
  tick: {schedule: {from: 09:00, until: 09:01, every: 30s}}
  desk: {values: {a: {n: 1}, b: {n: 10}}}
parameters:
  k: 1000
inputs:
  t:
    columns: {date: date, tick: tick, desk: desk, y: number}
formulas:
  change: {arguments: [of_what], value: 'of_what - of_what[date = business_day(-1)]'}
  above: {arguments: [floor], value: 'count(t[tick = all, desk = all] where y > floor)'}
  plus_k: {arguments: [y], value: y + k}
  weighed: {arguments: [y], value: y * desk.n}
  ratio: {arguments: [a, b], value: if b = 0 then 0 else a}
sets:
  pooled:
    from: t[tick = all, desk = all]
    steps:
      - derive: {x: 5, z: plus_k(y * 2) + weighed(x)}
benchmarks:
  running:
    by: [tick]
    levels:
      - id: new
        thresholds: {traded: 'count(t[desk = all]) > 0'}
        value: (previous(running) otherwise 0) + sum(y of t[desk = all])
      - {id: old, value: previous(running)}
    rounding: &places {unit: number, places: 0, mode: half_up}
    publication:
      columns: {before: 'previous(tick, running)', level_before: previous(running).level}
  weekly:
    when: weekday_of(today) = "Tuesday" or weekday_of(today) = "Thursday"
    levels: [{id: 1, value: change(day_of(today))}]
    rounding: *places
    publication:
      columns:
        last_day: previous(today, weekly)
        counts: {value: 10 * above(1) + above(2), rounding: *places}
        total: {value: sum(z of pooled), rounding: *places}
        guarded: {value: 'ratio(1 / (k - k), 0)', rounding: *places}
