format: 1
id: snapshots
title: The last quote at each snapshot
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: {}
inputs:
  quotes:
    columns: {time: timestamp, venue: text, price: optional number}
sets:
  candidates:
    from: quotes
    steps:
      - window: {on: time, from: today at 00:00, until: today at 16:00:30}
      - eligible: {priced: present(price)}
  snapshots:
    from: moments(today at 15:59:30, today at 16:00:30, 30s)
    steps:
      - join:
          set: candidates
          as: quote
          as_of: {moment: moment, since: time, per: [venue], max_age: 1h}
      - eligible: {quoted: present(quote.price)}
benchmarks:
  spot:
    levels:
      - {id: snapshots, value: mean(quote.price of snapshots)}
    rounding: {unit: number, places: 4, mode: half_up}
