"""The columnar steps against plain loops."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from hypothesis import given, settings
from hypothesis import strategies as st

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.engine.coordinates import Batch
from rulesdsl.engine.jobs import plan, read_inputs
from rulesdsl.engine.run import Run
from tests.books import HEADER, benchmarks, book, table

DAY = date(2024, 3, 30)
START = datetime.combine(DAY, time(), UTC)
LONDON = HEADER.replace("UTC", "Europe/London")


def rows_of(body, source, columns, days=(DAY,), header=HEADER):
    """The rows of the set `s`, each after its coordinates."""
    rulebook = load(book(body + benchmarks(unused="0"), header))
    run = Run(plan(rulebook, read_inputs(rulebook, {"t": source}), days[0], days[-1]))
    frame = run.sets.frame(rulebook.sets["s"], Batch(days))
    places = [tuple(filter(None, (at.day, *at.keys))) for at in map(frame.coordinates_of, range(frame.height))]
    return [
        (*place, *cells)
        for place, *cells in zip(places, *(frame.rows[name].to_list() for name in columns), strict=True)
    ]


BOOK = """
inputs:
  t:
    columns: {time: timestamp, venue: text, id: text, bid: flag, price: number, size: optional number, live: flag}
sets:
  s:
    from: t
    steps:
      - replay: {per: [venue], time: time, order: id, is_bid: bid, price: price, size: size,
                 resets: 00:00, enters: {live: live}}
"""
EVENTS = st.tuples(
    st.integers(0, 9),
    st.sampled_from("XY"),
    st.sampled_from("abcde"),
    st.booleans(),
    st.integers(-2, 2),
    st.sampled_from([None, 1, 2, 10**19]),
    st.sampled_from([True, True, False]),
)


def best_quotes(events):
    records, orders, day = [], {}, None

    def record(moment):
        quote = []
        for is_bid, best_of in ((True, max), (False, min)):
            own = [(price, size) for bid, price, size in orders.values() if bid == is_bid]
            best = best_of((price for price, _ in own), default=None)
            sizes = [size for price, size in own if price == best]
            quote += [best, len(sizes), sum(filter(None, sizes)) or None]
        if quote != (records[-1][1:] if records else [None, 0, None] * 2):
            records.append([moment, *quote])

    for hours, _, id, *order, live in sorted(events, key=lambda event: event[0]):
        if day is not None and hours // 4 != day:
            orders.clear()
            record(4 * day + 4)
        day = hours // 4
        orders.pop(id, None)
        if live:
            orders[id] = order
        record(hours)
    orders.clear()
    record(4 * (day or 0) + 4)
    return records


@settings(max_examples=80)
@given(st.lists(EVENTS, max_size=25))
def test_replay(events):
    source = table(
        "time,venue,id,bid,price,size,live",
        [((START + timedelta(hours=6 * n)).isoformat(), *rest) for n, *rest in events],
    )
    found = rows_of(
        BOOK, source, ["venue", "time", "bid", "bid_orders", "bid_size", "offer", "offer_orders", "offer_size"]
    )
    for venue in "XY":
        own = [
            [(moment // 10**9 - int(START.timestamp())) // 21_600, *quote]
            for name, moment, *quote in found
            if name == venue
        ]
        assert own == best_quotes([event for event in events if event[1] == venue])


@settings(max_examples=80)
@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(1, 4)), max_size=8),
    st.integers(0, 9),
    st.integers(0, 9),
    st.sampled_from(["pro_rata", "keep_whole", "drop_whole"]),
)
def test_trim_by_weight(pairs, lowest, highest, rule):
    trim = (
        "{by: x, weight: w, lowest: only(low of t where n = 0), highest: only(high of t where n = 0), straddling: %s}"
    )
    body = "inputs:\n  t:\n    columns: {n: number, x: number, w: number, low: number, high: number}\n"
    body += "sets:\n  s:\n    from: t\n    steps:\n      - trim: " + trim % rule + "\n"
    source = table(
        "n,x,w,low,high", [(n, x, w, Decimal(lowest) / 2, Decimal(highest) / 2) for n, (x, w) in enumerate(pairs)]
    )
    halves = [n for n in sorted(range(len(pairs)), key=lambda n: pairs[n][0]) for _ in range(2 * pairs[n][1])]
    left = halves[lowest : max(len(halves) - highest, 0)]
    parts = [(n, Fraction(left.count(n), 2), w) for n, (_, w) in enumerate(pairs) if n in left]
    expected = [(n, w if rule == "keep_whole" else part) for n, part, w in parts if rule != "drop_whole" or part == w]
    assert rows_of(body, source, ["n", "w"]) == expected


WINDOW = """
dimensions:
  desk: {values: {A: {closes: 01:30}, B: {closes: 12:00}}}
inputs:
  t:
    columns: {n: number, time: optional timestamp%s}
sets:
  s:
    from: t
    steps:
      - window: {on: time, after: (today - 1 day) at 03:00, until: today at desk.closes%s}
      - derive: {day: date_of(time), clock: time_of(time)}
"""


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.none() | st.integers(-60, 110), st.sampled_from("AB")), max_size=20),
    st.booleans(),
    st.booleans(),
)
def test_overlapping_windows_over_a_change_of_the_clocks(drawn, keyed, carry):
    zone, days = ZoneInfo("Europe/London"), tuple(DAY + timedelta(n) for n in range(3))
    rows = [
        (n, None if half is None else START + timedelta(minutes=30 * half), desk)
        for n, (half, desk) in enumerate(drawn)
    ]
    body = WINDOW % (", desk: desk" * keyed, ", carry: []" * carry)
    found = rows_of(body, table("n,time,desk", rows), ["n", "day", "clock"], days, LONDON)
    for day in days:
        for desk, closes in ("A", time(1, 30)), ("B", time(12)):
            low, high = (
                datetime.combine(*when, zone).astimezone(UTC) for when in ((day - timedelta(1), time(3)), (day, closes))
            )
            own = [(moment, n) for n, moment, key in rows if moment and (key == desk or not keyed)]
            inside = [row for row in own if low < row[0] <= high] + sorted(
                row for row in own if row[0] <= low and carry
            )[-1:]
            local = sorted((n, moment.astimezone(zone)) for moment, n in inside)
            expected = [(n, moment.date(), (moment.hour * 60 + moment.minute) * 60 * 10**9) for n, moment in local]
            assert [row[2:] for row in found if row[:2] == (day, desk)] == expected


@settings(max_examples=50)
@given(st.lists(st.tuples(st.sampled_from(["p", "q", None]), st.none() | st.integers(0, 2)), max_size=12))
def test_latest_and_preceding(drawn):
    head = (
        "inputs:\n  t:\n    columns: {n: number, k: optional text, rank: optional number}\n"
        "sets:\n  s:\n    from: t\n    steps:\n"
    )
    source = table("n,k,rank", [(n, *row) for n, row in enumerate(drawn)])
    order = sorted(range(len(drawn)), key=lambda n: -1 if drawn[n][1] is None else drawn[n][1])
    groups = [group for key in ("p", "q", None) if (group := [n for n in order if drawn[n][0] == key])]
    for step, end in ("latest", -1), ("earliest", 0):
        assert rows_of(head + f"      - {step}: {{per: k, by: rank}}\n", source, ["n"]) == sorted(
            (group[end],) for group in groups
        )
    before = sorted(pair for group in groups for pair in zip(group, [None, *group], strict=False))
    assert rows_of(head + "      - preceding: {per: k, by: rank, as: b}\n", source, ["n", "b.n"]) == before


def test_a_fault_on_a_day_that_is_not_asked_about_does_not_stop_the_run():
    body = "inputs:\n  t:\n    columns: {date: date, x: number}\n" + benchmarks(
        b="if min(x of t) > 0 then sum(1 / x of t) else -1"
    )
    results = rulesdsl.run(book(body), {"t": table("date,x", [("2024-01-01", 4), ("2024-01-02", 0)])})
    assert [fixing.value for fixing in results] == [Decimal("0.25"), -1]
