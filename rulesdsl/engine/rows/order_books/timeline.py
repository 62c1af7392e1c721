"""Order events on one line of ticks.

The line runs book after book, and session after session. Each event is a tick, and each session is closed by one more,
which empties the book. Every order then rests over a range of ticks.
"""

from datetime import date, timedelta

import polars as pl

from rulesdsl.data.column import WHOLE, Column, repeat
from rulesdsl.data.integers import positions, true_positions
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator, all_true
from rulesdsl.engine.rows.frames import Frame, all_flags, filled
from rulesdsl.engine.rows.kernels import wall_clock
from rulesdsl.engine.rows.partitions import Ids, for_matching, spans
from rulesdsl.engine.rows.steps.context import required
from rulesdsl.functions.moments import moment_in
from rulesdsl.functions.registry import Clock, Undefined
from rulesdsl.graph.sets import Replay
from rulesdsl.graph.types import DAY, Kind


class Timeline:
    def __init__(self, step: Replay, rows: ColumnEvaluator, clock: Clock) -> None:
        self._step = step
        self._rows = rows
        frame = rows.frame
        time = needed(frame.rows[step.time], step, step.time, rows)
        per = [for_matching(frame.rows[name], step.shape.columns[name]) for name in step.per]
        self.books = Ids.by_coordinates(frame).split(per)  # for each row of the frame
        self.order = self.books.order_by([time])  # the rows' positions along the line
        resets = self._next_resets(time, clock)
        sessions = self.books.split([resets]).series[self.order]
        firsts, lasts = spans(sessions)
        session = sessions.rle_id()
        closing = lasts + positions(len(lasts))

        # For each tick: its event's row, whether it closes a session, and its moment. A close has the last event's row.
        length = frame.height + len(closing)
        self.causes = self.order[positions(length) - filled(0, length).scatter(closing, 1).cum_sum()]
        self.is_reset = all_flags(False, length).scatter(closing, True)
        self.times = time.series[self.causes].scatter(closing, resets.series[self.order[firsts]])

        # For each event along the line: its tick, and the tick at which its order leaves.
        ids = for_matching(needed(rows.of(step.order), step, step.order.text, rows), step.order.type)
        self.starts = positions(frame.height) + session
        self.ends = self._leaving(Ids(session, len(lasts)).split([ids.take(self.order)]), closing[session])
        self.entered = all_true(rows.verdicts(step.enters), frame.height)  # for each row of the frame

    def orders(self) -> Frame:
        """The events that entered the book, each with `until`."""
        until = Column(self.times[self.ends[self.order.arg_sort()]], WHOLE, Kind.TIMESTAMP)
        return self._rows.frame.with_columns({"until": until}).filter(self.entered)

    def _next_resets(self, time: Column, clock: Clock) -> Column:
        """For each event, the moment of the first reset after it."""
        step = self._step
        if step.resets is None:
            return repeat(None, Kind.TIMESTAMP, len(time))
        at = needed(self._rows.of(step.resets, Kind.TIME), step, step.resets.text, self._rows)
        if (wall := wall_clock(clock.zone, time)) is None:
            raise Undefined("These times are too far off.")
        days = Column((wall - at.series) // DAY + 1, WHOLE, Kind.NUMBER)
        ids = Ids.alike(len(time)).split([days, at] if at.extent[0] != at.extent[1] else [days])
        firsts = ids.firsts()
        pairs = list(zip(days.series[firsts].to_list(), at.series[firsts].to_list(), strict=True))
        index = ids.index_in(ids.series[firsts])

        def reset_of(offset: int) -> pl.Series:
            moments = [moment_in(clock.zone, date(1970, 1, 1) + timedelta(day + offset), at) for day, at in pairs]
            return pl.Series(moments, dtype=pl.Int64)[index]

        # Around a change of the clocks, the next reset by the wall clock may be over, or the last one still to come.
        found = reset_of(1)
        for earlier in reset_of(0), reset_of(-1):
            found = earlier.zip_with(earlier > time.series, found)
        return Column(found, WHOLE, Kind.TIMESTAMP)

    def _leaving(self, orders: Ids, closing: pl.Series) -> pl.Series:
        """For each event, the tick of the next one for its order, or else of its session's close."""
        by_order = orders.order()
        ids = orders.series[by_order]
        followed = true_positions(ids == ids.shift(-1))
        if followed.is_empty():
            return closing
        return closing.scatter(by_order[followed], self.starts[by_order[followed + 1]])


def needed(column: Column, step: Replay, text: str, rows: ColumnEvaluator) -> Column:
    cause = Undefined("The order book needs a value that is missing.", "Exclude such rows with a test.")
    return required(column, cause, step, text, rows)
