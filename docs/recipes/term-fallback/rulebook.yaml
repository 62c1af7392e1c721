format: 1
id: fallback
title: A fallback for a term rate
in_force: {from: 2018-04-02}
time_zone: America/New_York
calendar: {description: There is a fixing for every weekday.}
calendars: {overnight: sofr}
dimensions:
  tenor:
    values: {1W: {term: 1 week}, 1M: {term: 1 month}, 3M: {term: 3 months}, 6M: {term: 6 months}}
parameters:
  spread_fixed_on: 2021-03-05
  spread_history: 5 years
inputs:
  overnight_rates: {columns: {date: date, rate: percent}}
  term_rates: {columns: {date: date, tenor: tenor, rate: percent}}
values:
  spot: business_day(2, today, "overnight")
  start: business_day(-2, spot, "overnight")
  end: adjust(start + tenor.term, "modified_following", "overnight")
  accrual: 1 + only(rate of overnight_rates) * year_fraction(today, business_day(1, today, "overnight"), "act/360")
  growth: product(accrual[date = day] of business_days(start, end - 1 day, "overnight"))
  compounded_rate: round_to((growth - 1) / year_fraction(start, end, "act/360"), 0.00001%)
  term_rate: only(rate of term_rates)
  gap: term_rate - compounded_rate
  last_complete: business_day(-2, today - tenor.term, "overnight")
  median_gap: >-
    median(gap[date = day] of business_days(last_complete - spread_history, last_complete)
           where present(term_rate[date = day]))
  spread: round_to(median_gap[date = least(today, spread_fixed_on)], 0.00001%)
benchmarks:
  fallback:
    by: [tenor]
    levels:
      - {id: compounded, value: compounded_rate + spread}
    rounding: &five_places {unit: percent, places: 5, mode: half_up}
    publication:
      at: end at 09:00
      columns:
        compounded: {value: compounded_rate, rounding: *five_places}
        adjustment: {value: spread, rounding: *five_places}
        starts: start
        ends: end
