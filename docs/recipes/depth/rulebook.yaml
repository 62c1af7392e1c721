format: 1
id: depth
title: Filling a standard size
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
parameters:
  standard_size: 50
inputs:
  orders:
    columns: {time: timestamp, id: text, side: [bid, offer], rate: optional percent, size: optional number}
sets:
  resting:
    from: orders
    steps:
      - window: {on: time, from: today at 00:00, until: today at 11:00}
      - replay:
          time: time
          order: id
          is_bid: side = "bid"
          price: rate
          enters: {not_cancelled: size > 0}
          emit: orders
  snapshots:
    from: moments(today at 10:59, today at 11:00, 1min)
    steps:
      - join: {set: resting, as: order, as_of: {moment: moment, since: time, before: until}}
      - derive: {side: order.side, rate: order.rate, size: order.size}
      - eligible:
          deep_enough: sum(size per [moment, side]) >= standard_size
      - trim:
          per: [moment, side]
          by: if side = "bid" then -rate else rate
          weight: size
          highest: sum(size) - standard_size
          straddling: pro_rata
      - group:
          per: [moment]
          bid: mean(rate where side = "bid" weighted by size)
          offer: mean(rate where side = "offer" weighted by size)
      - eligible:
          two_sided: bid < offer
benchmarks:
  swap:
    levels:
      - {id: book, value: mean((bid + offer) / 2 of snapshots weighted by 1 / (offer - bid))}
    rounding: {unit: percent, places: 4, mode: half_up}
