format: 1
id: conformance
title: Conformance
in_force: {from: 2020-01-01}
time_zone: Europe/London
calendar: north
calendars:
  north: {closed: [first Monday of August, last Friday of May from 2024 until 2024]}
  south: {weekend: [Friday, Saturday], closed: [12-31 or next Monday]}
  both: {based_on: [north, south], closed: [2024-08-06], open: [2024-08-09]}
dimensions:
  market:
    values: {N: {days: north}, S: {days: south}}
benchmarks:
  figures:
    levels: [{id: 1, value: 0}]
    rounding: &whole {unit: number, places: 0, mode: half_up}
    publication:
      at: business_day(1, today, "both") at 09:00
      columns:
        next_own: business_day(1)
        next_south: business_day(1, today, "south")
        south_open: is_business_day(today, "south")
        adjusted: adjust(today + 1 day, "modified_following", "both")
        joint_days: {value: 'count(business_days(today, today + 1 week, "both"))', rounding: *whole}
        by_252: {value: '252 * year_fraction(today, today + 1 week, "business/252")', rounding: *whole}
        south_252: {value: '252 * year_fraction(today + 1 week, today, "business/252", "south")', rounding: *whole}
  southern:
    calendar: south
    by: [market]
    levels: [{id: 1, value: 'day_of(business_day(-1, today, market.days))'}]
    rounding: *whole
