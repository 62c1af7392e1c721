format: 1
id: conformance
title: Conformance
in_force: {from: 2023-01-01}
time_zone: Europe/London
calendar: {weekend: []}
parameters:
  end: 2024-02-29
  day_number: {value: 29, until: 2024-02-29}
benchmarks:
  figures:
    levels: [{id: 1, value: 0}]
    rounding: &whole {unit: number, places: 0, mode: half_up}
    publication:
      columns:
        isda: {value: '360 * year_fraction(today, end, "30e/360 isda")', rounding: *whole}
        maturing: {value: '360 * year_fraction(today, end, "30e/360 isda", end)', rounding: *whole}
        year: {value: 'days_between(today, end) / year_fraction(today, end, "act/365l")', rounding: *whole}
        annual: {value: 'days_between(today, end) / year_fraction(today, end, "act/365l annual")', rounding: *whole}
        made: make_date(year_of(end), 2, day_number)
        clock_hours: {value: 'clock_time_between(today at 12:00, end at 12:00) / 1h', rounding: *whole}
        real_hours: {value: '((end at 12:00) - (today at 12:00)) / 1h', rounding: *whole}
        middle: median(day of calendar_days(today, end))
        upper_middle: median(day of calendar_days(today, end), "upper")
