format: 1
id: yields
title: A yield from cash flows
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
inputs:
  prices:
    columns: {date: date, bond: text, dirty_price: number}
  cash_flows:
    columns: {bond: text, paid: date, amount: number}
formulas:
  present_value:
    arguments: [amount, paid, rate]
    value: amount / power(1 + rate, days_between(today, paid) / 365)
sets:
  bonds:
    from: prices
    steps:
      - join: {set: cash_flows, on: [bond], as: flow}
      - eligible: {still_to_come: flow.paid > today}
      - solve:
          for: ytm
          per: [bond]
          such_that: sum(present_value(flow.amount, flow.paid, ytm)) = first(dirty_price)
          from: -50%
          to: 100%
          places: 12
      - group: {per: [bond], bond_yield: first(ytm)}
benchmarks:
  mean_yield:
    levels:
      - {id: bonds, value: mean(bond_yield of bonds)}
    rounding: {unit: percent, places: 4, mode: half_up}
