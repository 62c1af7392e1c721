"""The `replay` step: order events to an order book.

The events are laid out on one line of ticks: book after book, and session after session, each closed by a tick that
empties the book. Every order then rests over a range of ticks, and the best quote is a maximum over ranges.
"""

from datetime import date, timedelta
from itertools import accumulate
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import INDEX, LARGEST, WHOLE, Column, Scaled, encode
from rulesdsl.data.rows import positions
from rulesdsl.engine.rows.columns import Columns, all_true
from rulesdsl.engine.rows.frames import Frame, keeping
from rulesdsl.engine.rows.kernels import wall_clock
from rulesdsl.engine.rows.partitions import Ids, for_matching, spans
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.functions.moments import moment_in
from rulesdsl.functions.registry import Clock, Undefined
from rulesdsl.graph.sets import Replay
from rulesdsl.graph.types import DAY, Kind

SIDES = ("bid", "offer")


class Side(NamedTuple):
    """The orders of one side."""

    events: pl.Series  # the position in the frame of the event that entered each
    starts: pl.Series  # ticks; an order rests from its start until before its end
    ends: pl.Series
    ranks: pl.Series  # of the prices, from 1; the higher the better
    prices: Column  # by rank less 1
    sizes: Column


class Book:
    def __init__(self, step: Replay, columns: Columns, scalars: Scalars) -> None:
        self._space = scalars.space
        self._step, self._columns, frame = step, columns, columns.frame
        time = self._required(frame.rows[step.time], step.time, columns)
        per = [for_matching(frame.rows[name], step.shape.columns[name]) for name in step.per]
        self._books = Ids.of_places(frame).split(per)
        order = self._books.order_by([time])
        resets = self._resets(time, scalars.clock)
        sessions = self._books.split([resets]).series[order]
        firsts, lasts = spans(sessions)
        session = sessions.rle_id()
        self._ticks = positions(frame.height) + session
        closing = lasts + positions(len(lasts))
        # A closing tick is put down to the session's last event.
        self.causes = order[self._causes(closing)]
        self.is_reset = pl.Series([False]).new_from_index(0, len(self.causes)).scatter(closing, True)
        self._times = time.series[self.causes].scatter(closing, resets.series[order[firsts]])
        orders = self._required(columns.of(step.order), step.order.text, columns)
        orders = for_matching(orders, step.order.type).take(order)
        self._order, self._ends = order, self._lives(Ids(session, len(lasts)).split([orders]), closing[session])
        self.entered = all_true(columns.verdicts(step.enters), frame.height)

    def orders(self) -> Frame:
        ends = self._ends[self._order.arg_sort()]
        frame = self._columns.frame.with_columns({"until": Column(self._times[ends], WHOLE, Kind.TIMESTAMP)})
        return frame.filter(self.entered)

    def best_quotes(self) -> Frame:
        step, length = self._step, len(self.causes)
        self.sides = self._sides()
        self.best = [_highest(side, self.is_reset) for side in self.sides]
        # A quote can change only where an order at the best price comes or goes.
        touched = [
            ticks.filter(side.ranks == best[ticks - before])
            for side, best in zip(self.sides, self.best, strict=True)
            for ticks, before in ((side.starts, 0), (side.ends, 1))
        ]
        ticks = pl.concat(touched).unique().sort()
        quotes: dict[str, Column] = {}
        for name, side, best in zip(SIDES, self.sides, self.best, strict=True):
            quotes |= _quote(name, side, best[ticks], ticks, length)
        figures = pl.DataFrame({name: column.series for name, column in quotes.items()})
        changed = figures.select(pl.any_horizontal(pl.all().ne_missing(pl.all().shift(1)))).to_series()
        chosen = (changed & self._times[ticks].is_not_null()).arg_true()
        times, causes = self._times[ticks[chosen]], self.causes[ticks[chosen]]
        books = self._books.series[causes]
        until = pl.select(pl.when(books == books.shift(-1)).then(times.shift(-1))).to_series()
        moments = {step.time: Column(times, WHOLE, Kind.TIMESTAMP), "until": Column(until, WHOLE, Kind.TIMESTAMP)}
        frame = self._columns.frame.take(causes)
        frame = keeping(frame, [*step.per, *(name for name in frame.rows.names if name.startswith("@"))], self._space)
        rows = frame.rows.with_columns({name: column.take(chosen) for name, column in quotes.items()})
        is_event = Column((~self.is_reset[ticks[chosen]]).cast(pl.Int64), WHOLE, Kind.NUMBER)
        by_time = (
            Ids.alike(len(chosen)).split([moments[step.time], is_event, Column(causes, WHOLE, Kind.NUMBER)]).order()
        )
        self.recorded = ticks[chosen][by_time]
        return frame.holding(rows.with_columns(moments)).take(by_time)

    def _causes(self, closing: pl.Series) -> pl.Series:
        is_closing = pl.Series([0], dtype=INDEX).new_from_index(0, len(self._ticks) + len(closing))
        return positions(len(is_closing)) - is_closing.scatter(closing, 1).cum_sum()

    def _resets(self, time: Column, clock: Clock) -> Column:
        """For each event, the moment of the next reset."""
        if self._step.resets is None:
            return encode([None], Kind.TIMESTAMP).take(Ids.alike(len(time)).series)
        at = self._required(self._columns.of(self._step.resets, Kind.TIME), self._step.resets.text, self._columns)
        if (wall := wall_clock(clock.zone, time)) is None:
            raise Undefined("These times are too far off.")
        days = Column((wall - at.series) // DAY + 1, WHOLE, Kind.NUMBER)
        ids = Ids.alike(len(time)).split([days, at] if at.extent[0] != at.extent[1] else [days])
        firsts = ids.firsts()
        pairs = list(zip(days.take(firsts).to_list(), at.take(firsts).to_list(), strict=True))
        index = ids.index_in(ids.series[firsts])

        def reset_of(offset: int) -> pl.Series:
            moments = [moment_in(clock.zone, date(1970, 1, 1) + timedelta(day + offset), at) for day, at in pairs]
            return pl.Series(moments, dtype=pl.Int64)[index]

        # Around a change of the clocks, the next reset by the wall clock may be over, or the last one still to come.
        found = reset_of(1)
        for earlier in reset_of(0), reset_of(-1):
            found = earlier.zip_with(earlier > time.series, found)
        return Column(found, WHOLE, Kind.TIMESTAMP)

    def _lives(self, orders: Ids, closing: pl.Series) -> pl.Series:
        """For each event in order, the tick of the next one for its order, or else of its session's close."""
        by_order = orders.order()
        ids = orders.series[by_order]
        followed = (ids == ids.shift(-1)).arg_true()
        if followed.is_empty():
            return closing
        return closing.scatter(by_order[followed], self._ticks[by_order[followed + 1]])

    def _sides(self) -> list[Side]:
        step = self._step
        entering = self.entered[self._order].arg_true()
        events = self._order[entering]
        orders = self._columns.some(events)
        is_bid = self._required(orders.of(step.is_bid, Kind.FLAG), step.is_bid.text, orders).series
        prices = self._required(orders.of(step.price, Kind.NUMBER), step.price.text, orders)
        sizes = orders.of(step.size, Kind.NUMBER) if step.size else encode([None] * len(events), Kind.NUMBER)
        sides = []
        for bids in (True, False):
            own = (is_bid == bids).arg_true()
            quoted = prices.series[own]
            levels = quoted.unique().sort(descending=not bids)
            ids = Ids.alike(len(own) + len(levels)).split([prices.like(pl.concat([quoted, levels], rechunk=True))])
            ranks = Ids(ids.series.head(len(own)), ids.size).index_in(ids.series.slice(len(own))) + 1
            starts, ends = (ticks[entering[own]] for ticks in (self._ticks, self._ends))
            sides.append(Side(events[own], starts, ends, ranks, prices.like(levels), sizes.take(own)))
        return sides

    def _required(self, column: Column, text: str, rows: Columns) -> Column:
        if column.series.has_nulls():
            cause = Undefined("The order book needs a value that is missing.", "Exclude such rows with a test.")
            raise rows.failure(cause, self._step.about.place, text, column.series.is_null().arg_true()[0])
        return column


def _highest(side: Side, is_reset: pl.Series) -> pl.Series:
    """For each tick, the highest rank that rests there, or 0.

    A range is covered by two blocks whose length is a power of two. Blocks are halved until they are single ticks.
    """
    best = pl.Series([0], dtype=INDEX).new_from_index(0, len(is_reset))
    powers = pl.Series([1 << power for power in range(32)], dtype=INDEX)
    level = 63 - (side.ends - side.starts).cast(pl.UInt64).bitwise_leading_zeros()
    first = pl.DataFrame({"level": level, "start": side.starts, "rank": side.ranks})
    second, at_reset = first.with_columns(start=side.ends - powers[level]), is_reset[side.ends]
    # Within each of these no two blocks coincide, since only at a reset do several orders end at once.
    kinds = first, second.filter(~at_reset), second.filter(at_reset).group_by("level", "start").max()
    by_level = [blocks.partition_by("level", as_dict=True) for blocks in kinds]
    for power in range(max(by_level[0], default=(-1,))[0], -1, -1):
        for part in (blocks[power,] for blocks in by_level if (power,) in blocks):
            there = best[part["start"]]
            best = best.scatter(part["start"], there.zip_with(there > part["rank"], part["rank"]))
        if power:
            best = pl.select(
                pl.max_horizontal(best, best.shift(1 << power - 1, fill_value=0).alias("half"))
            ).to_series()
    return best


def _quote(name: str, side: Side, ranks: pl.Series, ticks: pl.Series, length: int) -> dict[str, Column]:
    """The price, number and total size of the orders of these ranks at these ticks."""
    keys = side.ranks.cast(pl.Int64) * length
    changes = Ids(pl.concat([keys + side.starts, keys + side.ends], rechunk=True), (len(side.prices) + 1) * length)
    order = changes.order()
    seen = changes.series[order].search_sorted(ranks.cast(pl.Int64) * length + ticks, side="right")

    def resting(amounts: pl.Series) -> pl.Series:
        totals = pl.concat([amounts, -amounts], rechunk=True)[order].cum_sum()
        return pl.concat([pl.Series([0], dtype=pl.Int64), totals], rechunk=True)[seen]

    def where(condition: pl.Series, series: pl.Series) -> pl.Series:
        return pl.select(pl.when(condition).then(series)).to_series()

    sizes = side.sizes
    if isinstance(sizes.codec, Scaled) and sizes.magnitude * len(sizes) <= LARGEST:
        size = sizes.like(resting(sizes.series.fill_null(0)))
    else:
        listed = [amount or 0 for amount in sizes.to_list()]
        listed += [-amount for amount in listed]
        totals = list(accumulate((listed[position] for position in order.to_list()), initial=0))
        size = encode([totals[position] for position in seen.to_list()], Kind.NUMBER)
    stated = resting(sizes.series.is_not_null().cast(pl.Int64))
    return {
        name: side.prices.take(where(ranks > 0, ranks - 1)),
        f"{name}_orders": Column(resting(pl.Series([1]).new_from_index(0, len(sizes))), WHOLE, Kind.NUMBER),
        f"{name}_size": size.like(where(stated > 0, size.series)),
    }
