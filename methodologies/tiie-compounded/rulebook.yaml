format: 1
id: tiie-compounded
title: Compounded overnight TIIE indices and rates in advance
source: The Banco de México's published overnight funding TIIE, its two indices and its compounded rates in advance
description: >-
  Mexico's overnight funding rate compounded into two indices, which have a value on every calendar day, and into rates
  for 28, 91 and 182 days. It is bundled because its real inputs are public, so it holds the engine to values that were
  really published.
assumption:
  - These rules are checked against the published figures, not against a methodology document.
  - >-
    They reproduce those figures up to 27 September 2024. One index of the next banking day does not follow from them,
    and the published indices later go on from the rounded values of 5 November 2024, which these rules do not.
in_force: {from: 2006-01-02}
time_zone: America/Mexico_City
calendar: mexico-city
calendars:
  every-day: {weekend: [], description: The indices have a value on weekends and holidays too.}

dimensions:
  tenor:
    values:
      28D: {days: 28}
      91D: {days: 91}
      182D: {days: 182}

parameters:
  index_start: {value: 2006-01-02, called: base date, description: The first day of both indices.}
  index_base: {value: 100_000, called: base value, description: Their value on that day.}
  day_basis: {value: 360, description: The days in a year of interest.}
  index_step: {value: 0.0001, called: precision of an index, description: The last place of a published index.}
  observed_days: {value: 28, description: The calendar days of growth that a rate in advance extends to its term.}
  check_lowest_rate:
    called: lowest plausible rate
    value: 0%
    operating: true
    description: The lowest rate that is plausible.
  check_highest_rate:
    called: highest plausible rate
    value: 15%
    operating: true
    description: The highest rate that is plausible.
  check_largest_move:
    called: largest usual move
    value: 100bp
    operating: true
    description: The largest move that passes without a second look.

inputs:
  rates:
    description: The overnight rate of each banking day.
    unique: [date]
    columns:
      date: date
      rate: percent

formulas:
  published_value:
    description: An index, rounded to its last published place.
    arguments: [index]
    value: round_to(index, index_step)

values:
  overnight_rate: only(rate of rates) otherwise error("A banking day has no rate.")
  daily_interest:
    description: A day's interest on one unit, at the rate of the last banking day.
    value: overnight_rate[date = business_day(-1)] / day_basis
  simple_growth:
    description: What one unit has become since the last banking day, with no compounding.
    value: 1 + daily_interest * days_between(business_day(-1), today)
  compounded_daily:
    called: unrounded calendar-day index
    description: It compounds on every calendar day.
    value: if today = index_start then index_base else compounded_daily[date = today - 1 day] * (1 + daily_interest)
  compounded_on_banking_days:
    called: unrounded banking-day index
    description: It compounds on banking days only.
    value: >-
      if today = index_start then index_base else compounded_on_banking_days[date = business_day(-1)] * simple_growth
  business_index_as_published:
    called: published banking-day index
    description: >-
      A closed day goes on from the published value of the last banking day. The published values are worked out here
      from the rates, so that a run needs no history.
    value: >-
      if is_business_day(today) then published_value(compounded_on_banking_days)
      else published_value(published_value(compounded_on_banking_days[date = business_day(-1)]) * simple_growth)

benchmarks:
  calendar-index:
    title: The index compounded on calendar days
    calendar: every-day
    levels:
      - id: compounded
        title: The product of each day's growth
        value: compounded_daily
    rounding: &index_rounding {unit: number, places: 4, mode: half_up}
  business-index:
    title: The index compounded on banking days
    calendar: every-day
    levels:
      - id: compounded
        title: The product of each banking day's growth
        value: business_index_as_published
    rounding: *index_rounding
  in-advance:
    title: The compounded rates in advance
    by: [tenor]
    from: 2006-01-31
    levels:
      - id: compounded
        title: The recent growth of the index, extended to the term
        values:
          recent_growth: business_index_as_published / business_index_as_published[date = today - observed_days * 1 day]
        value: (power(recent_growth, tenor.days / observed_days) - 1) * day_basis / tenor.days
    rounding: {unit: percent, places: 4, mode: half_up}

warnings:
  implausible_rate:
    operating: true
    when: >-
      min(rate of rates[date = business_day(-1)]) < check_lowest_rate
      or max(rate of rates[date = business_day(-1)]) > check_highest_rate
    message: The latest overnight rate is outside the plausible range.
  large_move:
    operating: true
    when: >-
      abs(max(rate of rates[date = business_day(-1)]) - max(rate of rates[date = business_day(-2)])) > check_largest_move
    message: The latest overnight rate has moved far from the one before.
