"""The best bid and offer of an order book, at each tick where they change. The best price is a maximum over ranges."""

from itertools import accumulate
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import INDEX, LARGEST, WHOLE, Column, Scaled, encode
from rulesdsl.data.integers import true_positions
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.narrowing import numbers_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import filled, keeping
from rulesdsl.engine.rows.order_books.timeline import Timeline, needed
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.graph.sets import Replay
from rulesdsl.graph.types import Kind


class Side(NamedTuple):
    """The orders of one side."""

    name: str  # bid or offer
    events: pl.Series  # the position in the frame of the event that entered each
    starts: pl.Series  # ticks; an order rests from its start until before its end
    ends: pl.Series
    ranks: pl.Series  # of the prices, from 1; the higher the better
    prices: Column  # by rank less 1
    sizes: Column
    best: pl.Series  # for each tick, the highest rank that rests there, or 0


class BestQuotes:
    """`frame` has a record for each change, in order of time, and `ticks` says where on the line each is."""

    def __init__(self, step: Replay, rows: ColumnEvaluator, timeline: Timeline, space: KeySpace) -> None:
        self.sides = _sides(step, rows, timeline)
        ticks, columns = _changes(self.sides, timeline)
        times, causes = timeline.times[ticks], timeline.causes[ticks]
        books = timeline.books.series[causes]
        columns[step.time] = Column(times, WHOLE, Kind.TIMESTAMP)
        columns["until"] = Column(_only_where(books == books.shift(-1), times.shift(-1)), WHOLE, Kind.TIMESTAMP)
        hidden = [name for name in rows.frame.rows.names if name.startswith("@")]
        records = keeping(rows.frame.take(causes), [*step.per, *hidden], space).with_columns(columns)
        # At one moment, resets come first, and then events in the order of their rows.
        is_event = Column((~timeline.is_reset[ticks]).cast(pl.Int64), WHOLE, Kind.NUMBER)
        order = Ids.alike(len(ticks)).split([columns[step.time], is_event, Column(causes, WHOLE, Kind.NUMBER)]).order()
        self.frame = records.take(order)
        self.ticks = ticks[order]


def _sides(step: Replay, rows: ColumnEvaluator, timeline: Timeline) -> list[Side]:
    entering = true_positions(timeline.entered[timeline.order])
    events = timeline.order[entering]
    orders = rows.some(events)
    is_bid = needed(orders.of(step.is_bid, Kind.FLAG), step, step.is_bid.text, orders).series
    prices = needed(orders.of(step.price, Kind.NUMBER), step, step.price.text, orders)
    sizes = orders.of(step.size, Kind.NUMBER) if step.size else encode([None] * len(events), Kind.NUMBER)
    sides = []
    for name, own in (("bid", true_positions(is_bid)), ("offer", true_positions(~is_bid))):
        quoted = prices.series[own]
        levels = quoted.unique().sort(descending=name == "offer")
        ids = Ids.alike(len(own) + len(levels)).split([prices.like(pl.concat([quoted, levels], rechunk=True))])
        ranks = Ids(ids.series.head(len(own)), ids.size).index_in(ids.series.slice(len(own))) + 1
        starts, ends = timeline.starts[entering[own]], timeline.ends[entering[own]]
        best = _highest(starts, ends, ranks, timeline.is_reset)
        sides.append(Side(name, events[own], starts, ends, ranks, prices.like(levels), sizes.take(own), best))
    return sides


def _changes(sides: list[Side], timeline: Timeline) -> tuple[pl.Series, dict[str, Column]]:
    """The ticks at which any of the six figures changes, and those figures."""
    # A quote can change only where an order at the best price comes or goes.
    touched = []
    for side in sides:
        touched.append(side.starts.filter(side.ranks == side.best[side.starts]))
        touched.append(side.ends.filter(side.ranks == side.best[side.ends - 1]))
    ticks = pl.concat(touched).unique().sort()
    columns: dict[str, Column] = {}
    for side in sides:
        columns |= _quote(side, ticks)
    figures = pl.DataFrame({name: column.series for name, column in columns.items()})
    changed = figures.select(pl.any_horizontal(pl.all().ne_missing(pl.all().shift(1)))).to_series()
    # A book that is never reset has a closing tick with no time.
    chosen = true_positions(changed & timeline.times[ticks].is_not_null())
    return ticks[chosen], {name: column.take(chosen) for name, column in columns.items()}


def _highest(starts: pl.Series, ends: pl.Series, ranks: pl.Series, is_reset: pl.Series) -> pl.Series:
    """For each tick, the highest rank that rests there, or 0.

    A range is covered by two stretches whose length is a power of two. Those are halved until they are single ticks.
    """
    best = filled(0, len(is_reset))
    lengths = pl.Series([1 << power for power in range(32)], dtype=INDEX)
    powers = 63 - (ends - starts).cast(pl.UInt64).bitwise_leading_zeros()
    first = pl.DataFrame({"power": powers, "start": starts, "rank": ranks})
    second, at_reset = first.with_columns(start=ends - lengths[powers]), is_reset[ends]
    # Within each of these no two stretches coincide, since only at a reset do several orders end at once.
    kinds = first, second.filter(~at_reset), second.filter(at_reset).group_by("power", "start").max()
    by_power = [stretches.partition_by("power", as_dict=True) for stretches in kinds]
    (highest_power,) = max(by_power[0], default=(-1,))
    for power in range(highest_power, -1, -1):
        for stretches in by_power:
            if (part := stretches.get((power,))) is not None:
                there = best[part["start"]]
                best = best.scatter(part["start"], there.zip_with(there > part["rank"], part["rank"]))
        if power:
            second_halves = best.shift(1 << (power - 1), fill_value=0).alias("half")
            best = pl.select(pl.max_horizontal(best, second_halves)).to_series()
    return best


def _quote(side: Side, ticks: pl.Series) -> dict[str, Column]:
    """The best price at each of these ticks, and the number and total size of the orders at it."""
    length, ranks, sizes = len(side.best), side.best[ticks], side.sizes
    # Each order's coming and going, sorted by price and then by tick. A running total of them is what rests.
    keys = side.ranks.cast(pl.Int64) * length
    changes = Ids(pl.concat([keys + side.starts, keys + side.ends], rechunk=True), (len(side.prices) + 1) * length)
    order = changes.order()
    seen = changes.series[order].search_sorted(ranks.cast(pl.Int64) * length + ticks, side="right")

    def resting(amounts: pl.Series) -> pl.Series:
        totals = pl.concat([amounts, -amounts], rechunk=True)[order].cum_sum()
        return pl.concat([pl.Series([0], dtype=pl.Int64), totals], rechunk=True)[seen]

    if isinstance(sizes.codec, Scaled) and sizes.magnitude * len(sizes) <= LARGEST:
        size = sizes.like(resting(sizes.series.fill_null(0)))
    else:
        amounts = [amount or 0 for amount in numbers_in(sizes)]
        amounts += [-amount for amount in amounts]
        totals = list(accumulate((amounts[position] for position in order.to_list()), initial=0))
        size = encode([totals[position] for position in seen.to_list()], Kind.NUMBER)
    stated = resting(sizes.series.is_not_null().cast(pl.Int64))
    return {
        side.name: side.prices.take(_only_where(ranks > 0, ranks - 1)),
        f"{side.name}_orders": Column(resting(pl.ones(len(sizes), pl.Int64, eager=True)), WHOLE, Kind.NUMBER),
        f"{side.name}_size": size.like(_only_where(stated > 0, size.series)),
    }


def _only_where(condition: pl.Series, series: pl.Series) -> pl.Series:
    return pl.select(pl.when(condition).then(series)).to_series()
