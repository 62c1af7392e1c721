format: 1
include: [parts/header.yaml]
benchmarks:
  figures:
    levels: [{id: 1, value: 0}]
    rounding: &places {unit: number, places: 4, mode: half_up}
    publication:
      columns:
        month_before:
          value: >-
            today - 1 month
        year_after:
          value: >-
            today + 1 year
        next_open:
          value: >-
            business_day(1)
        following:
          value: >-
            adjust(today + 1 day, "following")
        modified:
          value: >-
            adjust(today + 1 day, "modified_following")
        back:
          value: >-
            adjust(today + 1 day, "modified_preceding")
        month_end:
          value: >-
            end_of_month(today)
        last_friday:
          value: >-
            nth_weekday(today, -1, "Friday")
        fifth_monday:
          value: >-
            nth_weekday(today, 5, "Monday")
        thirty:
          value: >-
            360 * year_fraction(today, 2024-12-31, "30/360")
          rounding: *places
        thirty_e:
          value: >-
            360 * year_fraction(today, 2024-12-31, "30e/360")
          rounding: *places
        actual:
          value: >-
            year_fraction(today, 2025-05-31, "act/act")
          rounding: *places
        open_days:
          value: >-
            count(business_days(start_of_month(today), today))
          rounding: *places
        none:
          value: >-
            count(calendar_days(today, today - 1 day))
          rounding: *places
