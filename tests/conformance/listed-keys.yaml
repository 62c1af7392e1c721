format: 1
include: [parts/header.yaml]
dimensions:
  stock: {listed_in: members}
  sector: [energy, banks]
inputs:
  members:
    columns: {stock: stock, sector: sector, from: date, until: optional date, name: text, code: verbatim}
  prices:
    columns: {date: date, stock: {not_in_force: keep}, close: number}
  volumes:
    columns: {date: date, stock: stock, volume: number}
sets:
  first_by_name:
    from: members[stock = all, sector = all]
    steps: [{earliest: {by: name}}]
  without_the_last_name:
    from: members[stock = all, sector = all]
    steps: [{trim: {by: name, highest: 1}}]
  neighbours:
    from: members[stock = all, sector = all]
    steps: [{preceding: {by: [sector, name], as: before}}]
benchmarks:
  member:
    by: [stock]
    levels: [{id: 1, value: 'only(close of prices[date = today - 1 day])'}]
    rounding: &whole {unit: number, places: 0, mode: half_up}
    publication:
      columns:
        its_sector: stock.sector
        volume_before: {value: 'only(volume of volumes[date = today - 1 day])', rounding: *whole}
  orders:
    levels: [{id: 1, value: 'count(each(stock) where stock.sector = "banks")'}]
    rounding: *whole
    publication:
      columns:
        by_name: only(stock of first_by_name)
        by_code: first(stock of each(stock) by stock.code)
        by_sector: last(stock of members[stock = all, sector = all] by sector)
        kept: last(stock of without_the_last_name by name)
        before_z: only(before.stock of neighbours where stock = "Z")
