format: 1
id: sofr-compounded
title: SOFR Averages and Index
source: The Federal Reserve Bank of New York's published SOFR, SOFR Averages and SOFR Index
description: >-
  The Secured Overnight Financing Rate compounded into an index, and into averages over 30, 90 and 180 calendar days. It
  is bundled because its real inputs are public, so it holds the engine to values that were really published.
assumption: These rules are checked against the published figures, not against a methodology document.
in_force: {from: 2018-04-02}
time_zone: America/New_York
calendar:
  description: The business days of the US government securities market, with every Good Friday closed.
  market: XSIF
  closed: [easter - 2]
include: [../common/compounded-index.yaml]

dimensions:
  tenor:
    values:
      30D: {length: 30 days}
      90D: {length: 90 days}
      180D: {length: 180 days}

parameters:
  index_start: {value: 2018-04-02, called: base date, description: The first day of the index.}
  index_base: {value: 1, called: base value, description: Its value on that day.}

benchmarks:
  average:
    title: The compounded averages
    by: [tenor]
    levels:
      - id: compounded
        title: The compounded rate over the period
        values:
          start: {value: today - tenor.length, called: period's first day}
          opening_accrual:
            description: A period that starts on a closed day first accrues at the rate of the business day before.
            value: >-
              if is_business_day(start) or start < index_start then 1
              else 1 + overnight_rate[date = business_day(-1, start)]
                       * days_between(start, business_day(1, start)) / day_basis
        thresholds:
          within_the_index: start >= index_start
        value: >-
          (opening_accrual * product(accrual[date = day] of business_days(start, business_day(-1))) - 1)
          * day_basis / days_between(start, today)
    rounding: {unit: percent, places: 5, mode: half_up, assumption: A negative half rounds away from zero.}
