"""A table held as segments, whose columns are each a short list of values and a small code for every row."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, cast

import polars as pl

from rulesdsl.data.column import INDEX, WHOLE, Codec, Coded, Column, encode, stack
from rulesdsl.data.integers import recast, true_positions
from rulesdsl.data.rows import ROW, Rows
from rulesdsl.graph.types import Kind
from rulesdsl.problems import Place
from rulesdsl.reading.layout.shaping import RowOrigins
from rulesdsl.reading.spill import Kept, SpillStore


class Packed(NamedTuple):
    """One column of a segment: its distinct values, and for each row a position among them."""

    meanings: Kept
    codes: Kept
    codec: Codec
    extent: tuple[int, int] | None  # of a date or timestamp column that holds any

    @classmethod
    def of(cls, meanings: Column, codes: pl.Series, store: SpillStore) -> "Packed":
        series = meanings.series
        dated = meanings.kind in (Kind.DATE, Kind.TIMESTAMP) and series.null_count() < len(series)
        return cls(store.keep(series), store.keep(codes), meanings.codec, meanings.extent if dated else None)


class Segment(NamedTuple):
    """Consecutive rows of the table, read from one block of a sheet."""

    first_row: int
    height: int
    columns: Mapping[str, Packed]
    origin: RowOrigins


# Some rows of a segment: an unbroken run, or positions.
_Selection = tuple[Segment, range | pl.Series]


class StoredTable:
    def __init__(self, kinds: Mapping[str, Kind], segments: Sequence[Segment], codecs: Mapping[str, Coded]) -> None:
        """`codecs` holds the one codec that all segments of a text column share."""
        self._kinds = kinds
        self._segments = segments
        self._codecs = codecs
        self._first_rows = [segment.first_row for segment in segments]
        self._all: Rows | None = None
        self._last_rows: dict[tuple[int, str, tuple[str, ...]], pl.Series] = {}
        self.height = sum(segment.height for segment in segments)

    def rows(self) -> Rows:
        rows = self._all or self._rows([(segment, range(segment.height)) for segment in self._segments])
        # A long table is many times larger once unpacked.
        self._all = rows if self.height <= 1_000_000 else None
        return rows

    def parts(self) -> Iterator[Rows]:
        run: list[_Selection] = []
        for segment in self._segments:
            run.append((segment, range(segment.height)))
            if segment.first_row + segment.height - run[0][0].first_row >= 100_000 or segment is self._segments[-1]:
                yield self.rows() if len(run) == len(self._segments) else self._rows(run)
                run = []

    def between(self, column: str, low: int | None, high: int | None) -> Rows:
        chosen: list[_Selection] = []
        for segment in self._segments:
            packed = segment.columns[column]
            if packed.extent is None:
                continue
            least, greatest = packed.extent
            first = least if low is None else max(low, least)
            last = greatest if high is None else min(high, greatest)
            if (first, last) == packed.extent:
                chosen.append((segment, range(segment.height)))
            elif first <= last and len(found := _positions(packed, first, last)):
                chosen.append((segment, found))
        return self.rows() if sum(len(rows) for _, rows in chosen) == self.height else self._rows(chosen)

    def between_or_last_before(self, column: str, low: int, high: int, per: tuple[str, ...]) -> Rows:
        chosen: list[_Selection] = []
        for segment in self._segments:
            packed = segment.columns[column]
            if packed.extent is None or packed.extent[0] > high:
                continue
            if packed.extent[1] < low:
                request = segment.first_row, column, per
                if request not in self._last_rows:
                    self._last_rows[request] = _last_positions(segment, column, per)
                chosen.append((segment, self._last_rows[request]))
            else:
                chosen.append((segment, range(segment.height)))
        return self.rows() if sum(len(rows) for _, rows in chosen) == self.height else self._rows(chosen)

    def rows_of(self, segments: Sequence[Segment]) -> Rows:
        return self._rows([(segment, range(segment.height)) for segment in segments])

    def distinct(self, column: str) -> Iterator[Column]:
        for segment in self._segments:
            packed = segment.columns[column]
            yield Column(packed.meanings(), self._codecs.get(column) or packed.codec, self._kinds[column])

    def texts(self, column: str) -> tuple[str, ...]:
        # Every value is a text, which is too slow to check for a column of identifiers.
        return cast(tuple[str, ...], self._codecs[column].values)

    def place(self, row: int, column: str | None = None) -> Place:
        segment = self._segments[bisect_right(self._first_rows, row) - 1]
        return segment.origin.place(row - segment.first_row, column)

    def lines(self, rows: pl.Series) -> tuple[list[str], list[int]]:
        files: list[str] = []
        lines: list[int] = []
        numbers = rows.to_list()
        while len(lines) < len(numbers):
            segment = self._segments[bisect_right(self._first_rows, numbers[len(lines)]) - 1]
            end = bisect_right(numbers, segment.first_row + segment.height - 1)
            own, known = rows[len(lines) : end] - segment.first_row, segment.origin.lines
            files += [segment.origin.sheet.place(0).file] * len(own)
            lines += (own * known.step + known.start if isinstance(known, range) else known[own]).to_list()
        return files, lines

    def _rows(self, chosen: Sequence[_Selection]) -> Rows:
        columns = {name: partial(self._column, name, chosen) for name in self._kinds}
        return Rows(sum(len(rows) for _, rows in chosen), {**columns, ROW: partial(_row_numbers, chosen)})

    def _column(self, name: str, chosen: Sequence[_Selection]) -> Column:
        kind = self._kinds[name]
        shared = self._codecs.get(name)
        if not chosen:
            empty = encode([], kind)
            return Column(empty.series, shared or empty.codec, kind)
        parts = []
        for segment, rows in chosen:
            packed = segment.columns[name]
            codes = packed.codes()
            codes = codes.slice(rows.start, len(rows)) if isinstance(rows, range) else codes[rows]
            parts.append(Column(packed.meanings()[recast(codes, INDEX)], shared or packed.codec, kind))
        return stack(parts)


def _positions(packed: Packed, low: int, high: int) -> range | pl.Series:
    """The rows within the bounds, or the run that holds them if it holds few others."""
    meanings = packed.meanings()
    found = true_positions(((meanings >= low) & (meanings <= high))[recast(packed.codes(), INDEX)])
    if found.is_empty():
        return found
    run = range(found[0], found[-1] + 1)
    return run if 8 * len(run) <= 9 * len(found) else found


def _last_positions(segment: Segment, column: str, per: tuple[str, ...]) -> pl.Series:
    """In order, the rows that come last by the column, and then in the file, among those spelled alike in `per`."""
    packed = segment.columns[column]
    codes = {f"per {name}": segment.columns[name].codes() for name in per}
    rows = pl.DataFrame({"moment": packed.meanings()[recast(packed.codes(), INDEX)], **codes}).with_row_index()
    ordered = rows.drop_nulls("moment").sort("moment", "index")
    last = ordered.unique(list(codes), keep="last") if codes else ordered.tail(1)
    return last["index"].sort().rechunk()


def _row_numbers(chosen: Sequence[_Selection]) -> Column:
    parts = []
    for segment, rows in chosen:
        first = segment.first_row
        if isinstance(rows, range):
            parts.append(pl.int_range(first + rows.start, first + rows.stop, dtype=pl.Int64, eager=True))
        else:
            parts.append(rows.cast(pl.Int64) + first)
    return stack([Column(part, WHOLE, Kind.NUMBER) for part in parts or [pl.Series(dtype=pl.Int64)]])
