format: 1
include: [parts/header.yaml]
inputs:
  t:
    columns: {time: timestamp, id: text, side: [bid, offer], price: optional number, size: optional number}
sets:
  quotes:
    from: t
    steps:
      - replay: &book
          time: time
          order: id
          is_bid: side = "bid"
          price: price
          size: size
          resets: 17:00
          enters: {priced: present(price)}
      - window: {on: time, from: today at 09:00, until: today at 24:00, carry: []}
  orders:
    from: t
    steps:
      - replay: {time: time, order: id, is_bid: side = "bid", price: price, enters: {priced: present(price)}, emit: orders}
benchmarks:
  figures:
    levels: [{id: 1, value: 0}]
    rounding: &places {unit: number, places: 4, mode: half_up}
    publication:
      columns:
        records:
          value: >-
            count(quotes)
          rounding: *places
        opening:
          value: >-
            first(bid of quotes)
          rounding: *places
        deepest:
          value: >-
            max(bid_orders of quotes)
          rounding: *places
        largest:
          value: >-
            max(bid_size otherwise 0 of quotes)
          rounding: *places
        closing:
          value: >-
            last(bid of quotes)
          rounding: *places
        minutes:
          value: >-
            sum((until - time) / 1min of quotes where bid = 2)
          rounding: *places
        resting:
          value: >-
            count(orders where not present(until))
          rounding: *places
