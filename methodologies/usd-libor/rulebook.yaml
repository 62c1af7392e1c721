format: 1
id: usd-libor
title: US dollar LIBOR, 2005 to 2008
source: The British Bankers' Association's published submissions and fixings, 2005 to 2008
description: >-
  The mean of the middle eight of sixteen banks' rates. It is bundled because its real inputs are public, so it holds
  the engine to fixings that were really published.
assumption: These rules are inferred from the published figures, not taken from a methodology document.
in_force: {from: 2005-01-01, until: 2008-12-31}
time_zone: Europe/London
calendar: {country: GB, subdivision: ENG, description: London's business days.}

dimensions:
  tenor:
    values:
      ON: {aliases: [O/N]}
      1W: {aliases: [SW]}
      2W:
      1M:
      2M:
      3M:
      4M:
      5M:
      6M:
      7M:
      8M:
      9M:
      10M:
      11M:
      12M:

parameters:
  panel_size: {value: 16, description: The number of rates from which a fixing is made.}
  trim_count: {value: 4, description: The number of rates removed at each end.}
  check_lowest_rate:
    called: lowest plausible rate
    value: 0%
    operating: true
    description: The lowest rate that is plausible.
  check_highest_rate:
    called: highest plausible rate
    value: 10%
    operating: true
    description: The highest rate that is plausible.
  check_largest_move:
    called: largest usual move
    value: 100bp
    operating: true
    description: The largest move that passes without a second look.

inputs:
  submissions:
    description: Each bank's rate.
    unique: [date, bank, tenor]
    contributor: bank
    columns:
      date: date
      bank: text
      tenor: tenor
      rate: percent

sets:
  middle_rates:
    description: The rates without the highest and the lowest.
    from: submissions
    steps:
      - trim: {by: rate, lowest: trim_count, highest: trim_count}

benchmarks:
  libor:
    title: US dollar LIBOR
    by: [tenor]
    levels:
      - id: panel
        title: The panel's trimmed mean
        thresholds:
          full_panel: count(submissions) = panel_size
        value: mean(rate of middle_rates)
    rounding: {unit: percent, places: 5, mode: half_up, assumption: A negative half rounds away from zero.}

warnings:
  absent_banks:
    operating: true
    when: count(submissions) < panel_size
    message: Banks of the panel have no submission.
  implausible_rate:
    operating: true
    when: libor < check_lowest_rate or libor > check_highest_rate
    message: A fixing is outside the plausible range.
  large_move:
    operating: true
    when: >-
      abs(libor - (libor[date = business_day(-1)] otherwise libor[date = business_day(-2)])) > check_largest_move
    message: A fixing has moved far from the last one.
