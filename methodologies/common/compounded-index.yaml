# An overnight rate compounded into an index. The rulebook that includes this gives the index's first day and value.
format: 1

parameters:
  day_basis: {value: 360, description: The days in a year of interest.}
  check_lowest_rate:
    called: lowest plausible rate
    value: -2%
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
    description: The overnight rate of each business day.
    unique: [date]
    columns:
      date: date
      rate: percent

values:
  overnight_rate: only(rate of rates) otherwise error("A business day has no rate.")
  accrual:
    description: What one unit becomes by the next business day, at this day's rate.
    value: 1 + overnight_rate * days_between(today, business_day(1)) / day_basis
  growth:
    description: What one unit has become since the index began. It is never rounded.
    value: if today = index_start then 1 else growth[date = business_day(-1)] * accrual[date = business_day(-1)]

benchmarks:
  index:
    title: The compounded index
    levels:
      - id: compounded
        title: The product of the daily accruals
        value: index_base * growth
    rounding: {unit: number, places: 8, mode: half_up}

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
