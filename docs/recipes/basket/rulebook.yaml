format: 1
id: basket
title: A currency basket
in_force: {from: 2011-01-01}
time_zone: America/New_York
calendar: new-york
dimensions:
  currency:
    values:
      CNY: {quoted_per_dollar: true, from: 2016-10-01}
      EUR: {quoted_per_dollar: false}
      JPY: {quoted_per_dollar: true}
      GBP: {quoted_per_dollar: false}
      USD: {quoted_per_dollar: false}
parameters:
  amount:
    by: currency
    value: {EUR: 0.5, JPY: 10, GBP: 0.1, USD: 0.7}
    changes:
      2016-10-01: {CNY: 1, EUR: 0.4, JPY: 12, GBP: 0.08, USD: 0.6}
inputs:
  rates:
    unique: [date, currency, source]
    columns: {date: date, currency: currency, source: {choices: [london, new_york, ecb], default: london}, rate: number}
values:
  exchange_rate: >-
    only(rate of rates where source = "london")
    otherwise only(rate of rates where source = "new_york")
    otherwise only(rate of rates where source = "ecb")
benchmarks:
  in_dollars:
    by: [currency]
    levels: [{id: market, value: if currency.quoted_per_dollar then amount / exchange_rate else amount * exchange_rate}]
    rounding: {unit: number, places: 6, mode: half_up}
  units_per_dollar:
    levels: [{id: basket, value: 1 / sum(in_dollars of each(currency))}]
    rounding: {unit: number, significant_digits: 6, mode: half_up}
  dollars_per_unit:
    description: Six significant digits, printed with six decimal places.
    levels: [{id: reciprocal, value: 'round_significant(1 / units_per_dollar, 6)'}]
    rounding: {unit: number, places: 6, mode: half_up}
