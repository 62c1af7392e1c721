# Running columns, outer keys and schedules.
format: 1
include: [parts/header.yaml]
dimensions:
  tenor: {values: {1M: {n: 1}, 2M: {n: 2}, 3M: {n: 3}}}
inputs:
  t: {optional: true, columns: {date: date, k: text, time: time, x: optional number}}
  q: {optional: true, columns: {date: date, tenor: tenor, x: number}}
sets:
  walked:
    from: t
    steps:
      - preceding:
          per: [k]
          by: time
          as: before
          derive:
            rank: (before.rank otherwise 0) + 1
            total: (before.total otherwise 0) + x
            share: x / sum(x where present(x))
            high: if present(before.high) and before.high >= (x otherwise 0) then before.high else x
            trend: if not present(before.x) then "first" else if x > before.x then "up" else before.trend
  shorter_quotes:
    from: q[tenor = all]
    steps:
      - eligible: {shorter: tenor.n < outer(tenor.n)}
benchmarks:
  walk:
    levels: [{id: 1, value: sum(rank of walked)}]
    rounding: &places {unit: number, places: 2, mode: half_up}
    publication:
      columns:
        last_total: {value: last(total of walked where k = "a" by time), rounding: *places}
        last_share: {value: last(share of walked where k = "a" by time), rounding: *places}
        earlier_high: {value: last(before.high of walked where k = "a" by time), rounding: *places}
        last_trend: last(trend of walked where k = "a" by time)
  curve:
    by: [tenor]
    levels:
      - {id: own, value: only(x of q)}
      - {id: shorter, value: 'last(curve of each(tenor) where tenor.n < outer(tenor.n) and present(curve))'}
    rounding: *places
    publication:
      columns:
        below: {value: sum(x of shorter_quotes), rounding: *places}
        above: {value: 'sum(x of q[tenor = all] where tenor.n > outer(tenor.n))', rounding: *places}
  weekly:
    when: weekday_of(today) = "Friday"
    levels: [{id: 1, value: '(weekly[date = today - 1 week] otherwise 0) + 1'}]
    rounding: *places
