format: 1
include: [parts/header.yaml]
dimensions: {tenor: [1M, 2M, 3M]}
inputs:
  t:
    columns: {date: date, tenor: tenor, x: number}
sets:
  near: {from: t, steps: [eligible: {steady: 'abs(x - rate[date = business_day(-1)]) < 5 otherwise true'}]}
values:
  days_fixed: (days_fixed[date = business_day(-1)] otherwise 0) + count(t)
templates:
  scaled:
    arguments: [id, of_what]
    body:
      - {id: $id, value: 2 * $of_what}
benchmarks:
  double:
    by: [tenor]
    levels:
      - {use: scaled, with: {id: twice, of_what: rate + 1}}
    rounding: {unit: number, places: 1, mode: half_up}
  rate:
    by: [tenor]
    levels:
      - {id: own, value: only(x of near)}
      - {id: never, adopted: false, value: 0}
      - {id: neighbour, value: 'rate[tenor = previous(tenor)]'}
      - {id: late, from: 2024-04-09, value: 'rate[date = business_day(-1)]'}
    rounding: {unit: number, places: 0, mode: half_up}
    publication:
      columns:
        so_far: {value: days_fixed, rounding: {unit: number, places: 0, mode: down}}
