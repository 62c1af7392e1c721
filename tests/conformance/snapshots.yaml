format: 1
include: [parts/header.yaml]
inputs:
  q:
    columns: {time: optional timestamp, end: optional timestamp, venue: text, x: number}
sets:
  shots:
    from: moments(today at 10:00, today at 10:02, 1min)
    steps:
      - join: {set: q, as: last, as_of: {moment: moment, since: time}}
  venues:
    from: shots
    steps:
      - join: {set: q, as: own, as_of: {moment: moment, since: time, per: [venue], max_age: 1min}}
  books:
    from: shots
    steps:
      - join: {set: q, as: order, as_of: {moment: moment, since: time, before: end}}
benchmarks:
  figures:
    levels: [{id: 1, value: 0}]
    rounding: &places {unit: number, places: 0, mode: half_up}
    publication:
      columns:
        latest: {value: sum(last.x otherwise 0 of shots), rounding: *places}
        by_venue: {value: sum(own.x otherwise 0 of venues), rounding: *places}
        standing: {value: sum(order.x otherwise 0 of books), rounding: *places}
        pairs: {value: count(books), rounding: *places}
