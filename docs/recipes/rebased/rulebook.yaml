format: 1
id: rebased
title: A rebased index
in_force: {from: 2024-04-02}
time_zone: Europe/London
calendar: london
dimensions:
  stock: {listed_in: members}
parameters:
  first_day: 2024-04-02
  base_date: {value: 2024-04-02, changes: {2024-04-04: 2024-04-03}}
  base_value: {value: 100, changes: {2024-04-04: 1000}}
inputs:
  members:
    columns: {stock: stock, from: date, until: optional date, shares: number}
  prices:
    unique: [date, stock]
    columns: {date: date, stock: {not_in_force: keep}, close: number}
values:
  price: only(close of prices)
  closing_value: sum(stock.shares * price of each(stock))
  opening_value: sum(stock.shares * price[date = business_day(-1)] of each(stock))
  growth: if today = first_day then 1 else growth[date = business_day(-1)] * closing_value / opening_value
benchmarks:
  index:
    levels:
      - id: close
        value: base_value * growth / growth[date = base_date]
    rounding: {unit: number, places: 2, mode: half_up}
