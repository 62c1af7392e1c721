"""Rows told apart and put in order by several columns at once, through one integer for each row."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import INDEX, Coded, Column
from rulesdsl.data.integers import first_positions, positions, recast, run_starts, true_positions
from rulesdsl.engine.rows.frames import Frame, filled
from rulesdsl.graph.types import Kind, Type
from rulesdsl.spelling import fold

# Ids below the first fit in 32 bits. Past the second, they are renumbered before they can overflow.
_NARROW = 1 << 32
_WIDE = 1 << 62


class Ids(NamedTuple):
    """Integers from 0 and below `size`, never null."""

    series: pl.Series
    size: int

    @classmethod
    def by_coordinates(cls, frame: Frame) -> "Ids":
        return cls(frame.at, max(len(frame.coordinates), 1))

    @classmethod
    def alike(cls, height: int) -> "Ids":
        return cls(filled(0, height), 1)

    def take(self, chosen: pl.Series) -> "Ids":
        return Ids(self.series[chosen], self.size)

    def split(self, columns: Sequence[Column]) -> "Ids":
        """Ids that also tell these columns' integers apart, and sort as they do, with missing first."""
        series, size = self
        for column in columns:
            if len(column) != len(series):
                continue  # one value for all rows
            digits = column.series
            low, high = column.extent
            if size * (high - low + 2) >= _WIDE:
                digits = digits.rank("dense")
                low, high = 1, len(series)
                if size * (high + 1) >= _WIDE:
                    series, size = series.rank("dense"), len(series) + 1
            if digits.has_nulls():
                low -= 1  # missing takes the digit 0
            width = high - low + 1
            dtype = INDEX if size * width < _NARROW else pl.Int64
            if low:
                digits = recast(digits, pl.Int64) - low
            digits = recast(digits, dtype)
            if digits.has_nulls():
                digits = digits.fill_null(0)
            series = digits if size == 1 else recast(series, dtype) * width + digits
            size *= width
        return Ids(series, size)

    def order(self) -> pl.Series:
        """The rows' positions by id, and within an id as they stand."""
        height = len(self.series)
        if self.series.is_sorted():
            return positions(height)
        shift = 1 << height.bit_length()
        if self.size * shift < _WIDE:
            packed = recast(self.series, pl.Int64) * shift + recast(positions(height), pl.Int64)
            return recast(packed.sort() & (shift - 1), INDEX)
        return self.series.to_frame("id").with_row_index().sort("id", maintain_order=True)["index"].rechunk()

    def order_by(self, columns: Sequence[Column]) -> pl.Series:
        """The rows' positions by id, and within an id by these columns. Files are mostly in that order already."""
        order = self.order()
        if len(columns) == 1 and len(columns[0]) == len(order) and not columns[0].series.has_nulls():
            ids, ranks = self.series[order], columns[0].series[order]
            if not ((ranks < ranks.shift(1)) & (ids == ids.shift(1))).any():
                return order
        ranked = Ids.alike(len(order)).split(columns).order()
        return ranked[self.take(ranked).order()]

    def before_in(self, order: pl.Series) -> pl.Series:
        """For each row, the position of the one before it in an order that keeps each id together, or null."""
        ordered = self.series[order]
        follows = true_positions(ordered == ordered.shift(1))
        before = filled(None, len(order))
        return before.scatter(order[follows], order[follows - 1]) if len(follows) else before

    def firsts(self) -> pl.Series:
        """The position of the first row of each id, in order."""
        return first_positions(self.series)

    def are_last(self) -> pl.Series:
        """For each row, whether no later row has its id."""
        height = len(self.series)
        if 0 < self.size <= 8 * height:
            # Polars does not say which of several writes to one position wins, so the outcome is checked.
            own = positions(height)
            written = own.new_from_index(0, self.size).scatter(self.series, own)[self.series]
            if (written >= own).all():
                return written == own
        return self.series.is_last_distinct()

    def index_in(self, distinct: pl.Series) -> pl.Series:
        """For each row, the position of its id in `distinct`, or null."""
        if self.size > 8 * len(self.series) + 4096 or distinct.is_empty():
            return self.series.replace_strict(distinct, positions(len(distinct)), default=None, return_dtype=INDEX)
        table = filled(None, self.size)
        return table.scatter(distinct, positions(len(distinct)))[self.series]


def spans(ordered: pl.Series) -> tuple[pl.Series, pl.Series]:
    """Where each run of equal integers starts and ends."""
    starts = run_starts(ordered)
    return starts, starts.shift(-1, fill_value=len(ordered))


def for_matching(column: Column, type: Type) -> Column:
    """The column with equal integers for the values that `=` takes for the same."""
    return one_spelling(column) if type.folds else column


def one_spelling(column: Column) -> Column:
    """Texts that `=` takes for the same get the same code. It is for telling rows apart, and never for a result."""
    if column.kind != Kind.TEXT or not isinstance(column.codec, Coded) or column.codec.has_one_spelling:
        return column
    spellings: dict[str, str] = {}
    chosen = [spellings.setdefault(fold(text), text) for text in map(str, column.codec.values)]
    if len(spellings) == len(chosen):
        return column
    position = {text: code for code, text in enumerate(spellings.values())}
    codes = pl.Series([position[text] for text in chosen], dtype=INDEX)
    return Column(codes[column.series], Coded(tuple(position)), Kind.TEXT)
