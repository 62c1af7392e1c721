"""One order book, rebuilt event by event."""

from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction

from tests.reference.clock import moment
from tests.reference.places import Row
from tests.reference.scalars import Timestamp


@dataclass
class Event:
    row: Row
    time: Timestamp
    order: object
    enters: bool = False
    is_bid: bool | None = None
    price: Fraction | None = None
    size: Fraction | None = None


def order_lives(events, resets, clock):
    rows = []
    for index, event in enumerate(events):
        ends = [other.time for other in events[index + 1 :] if other.order == event.order][:1]
        if resets is not None:
            ends.append(_next_reset(event.time, resets, clock))
        if event.enters:
            rows.append(event.row.adding({"until": min(ends, default=None)}))
    return rows


def best_quotes(events, resets, clock, time_column):
    book, states = {}, []  # each state is its time, whether an event made it, the last event's row, and the quote
    for index, event in enumerate(events):
        book.pop(event.order, None)
        if event.enters:
            book[event.order] = event
        states.append((event.time, True, event.row, _quote(book)))
        reset = None if resets is None else _next_reset(event.time, resets, clock)
        if reset is not None and (index + 1 == len(events) or reset <= events[index + 1].time):
            book = {}
            states.append((reset, False, event.row, _quote(book)))
    rows, last = [], _quote({})
    for time, is_event, cause, quote in states:
        if quote != last:
            if rows:
                rows[-1] = rows[-1].adding({"until": time})
            rows.append(Row(cause.cells | quote | {time_column: time, "until": None}, (time, is_event, *cause.rank)))
        last = quote
    return rows


def _next_reset(time, resets, clock):
    days = [clock.date_of(time) + timedelta(offset) for offset in range(-3, 4)]
    return min(reset for day in days if (reset := moment(day, resets, clock.zone)) > time)


def _quote(book):
    quote = {}
    for side, is_bid, choose in (("bid", True, max), ("offer", False, min)):
        orders = [event for event in book.values() if event.is_bid is is_bid]
        price = choose((event.price for event in orders), default=None)
        best = [event for event in orders if event.price == price]
        sizes = [event.size for event in best if event.size is not None]
        quote |= {side: price, f"{side}_orders": Fraction(len(best)), f"{side}_size": sum(sizes) if sizes else None}
    return quote
