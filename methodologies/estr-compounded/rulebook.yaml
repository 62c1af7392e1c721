format: 1
id: estr-compounded
title: Compounded €STR averages and index
source: The European Central Bank's published euro short-term rate, compounded average rates and compounded index
description: >-
  The euro short-term rate compounded into an index, and into averages over one week to twelve months. It is bundled
  because its real inputs are public, so it holds the engine to values that were really published.
assumption: These rules are checked against the published figures, not against a methodology document.
in_force: {from: 2019-10-01}
time_zone: Europe/Berlin
calendar: {market: XECB, description: The business days of the TARGET payment system.}
include: [../common/compounded-index.yaml]

dimensions:
  tenor:
    values:
      1W: {length: 1 week}
      1M: {length: 1 month}
      3M: {length: 3 months}
      6M: {length: 6 months}
      12M: {length: 12 months}

parameters:
  index_start: {value: 2019-10-01, called: base date, description: The first day of the index.}
  index_base: {value: 100, called: base value, description: Its value on that day.}
  start_convention:
    description: How a period's start is moved off a closed day.
    by: tenor
    choices: [preceding, modified_preceding]
    value: {1W: preceding, others: modified_preceding}

benchmarks:
  average:
    title: The compounded averages
    by: [tenor]
    levels:
      - id: compounded
        title: The compounded rate over the period
        values:
          start:
            called: period's first day
            value: adjust(today - tenor.length, start_convention)
        thresholds:
          within_the_index: start >= index_start
        value: >-
          (product(accrual[date = day] of business_days(start, business_day(-1))) - 1)
          * day_basis / days_between(start, today)
    rounding: {unit: percent, places: 5, mode: half_up, assumption: A negative half rounds away from zero.}
