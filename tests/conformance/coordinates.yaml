format: 1
include: [parts/header.yaml]
dimensions:
  tenor:
    values:
      ON: {published: false}
      1M: {aliases: [one]}
      2M: {until: 2024-04-08}
      3M:
  bank: {listed_in: panel}
parameters:
  limit: {by: [tenor, bank], value: {1M: {A: 1, others: 2}, others: 3}, changes: {2024-04-09: {3M: 4}}}
inputs:
  panel:
    columns: {bank: bank, from: date, until: optional date}
  t:
    columns: {date: date, bank: bank, tenor: {blank: every}, x: number}
  raw:
    columns: {time: timestamp, months: number}
sets:
  placed:
    from: raw
    steps:
      - derive:
          date: date_of(time)
          tenor: if months < 2 then "1m" else "3M"
  shifted: {from: 't[tenor = previous(tenor), bank = all]'}
benchmarks:
  figures:
    by: [tenor]
    levels: [{id: 1, value: 0}]
    rounding: &places {unit: number, places: 4, mode: half_up}
    publication:
      columns:
        longer:
          value: >-
            next(tenor)
        shorter:
          value: >-
            previous(tenor)
        tenors:
          value: >-
            count(each(tenor))
          rounding: *places
        limits:
          value: >-
            sum(limit of each(bank))
          rounding: *places
        pooled:
          value: >-
            sum(x of t[bank = all])
          rounding: *places
        row_limits:
          value: >-
            sum(limit of t[bank = all])
          rounding: *places
        of_a:
          value: >-
            sum(x of t[bank = "a"])
          rounding: *places
        yesterday:
          value: >-
            sum(x of t[bank = all, date = business_day(-1)])
          rounding: *places
        from_shorter:
          value: >-
            sum(x of shifted)
          rounding: *places
        derived:
          value: >-
            count(placed)
          rounding: *places
