format: 1
id: intraday
title: A rate fixed through the day
in_force: {from: 2024-04-02}
time_zone: Europe/London
calendar: london
dimensions:
  tick: {schedule: {from: 09:00, until: 10:00, every: 15min}}
inputs:
  trades:
    columns: {time: timestamp, rate: percent}
values:
  now: today at tick.time
  smoothed: (previous(smoothed, smooth) + current) / 2 otherwise current
sets:
  new_trades:
    from: trades
    steps:
      - window: {on: time, after: now - 15min, until: now}
benchmarks:
  current:
    by: [tick]
    levels:
      - {id: trades, value: mean(rate of new_trades)}
      - {id: unchanged, value: previous(current)}
    rounding: &places {unit: percent, places: 3, mode: half_up}
    publication: {at: now}
  smooth:
    by: [tick]
    when: is_multiple((tick.time - 09:00) / 1min, 30)
    levels:
      - {id: chained, value: smoothed}
    rounding: *places
