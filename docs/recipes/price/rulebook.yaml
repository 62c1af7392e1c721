format: 1
id: price
title: A mean of medians for a price
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: {weekend: []}
inputs:
  trades:
    columns: {time: timestamp, price: number, size: number}
sets:
  parts:
    from: trades
    steps:
      - window: {on: time, after: today at 15:00, until: today at 16:00}
      - derive: {part: 'slot_ending(time, today at 15:00, 5min)'}
      - group: {per: [part], part_median: median(price weighted by size)}
benchmarks:
  reference_price:
    levels:
      - {id: trades, value: mean(part_median of parts)}
    rounding: {unit: number, places: 2, mode: half_up}
