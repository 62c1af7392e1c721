"""A table held as pieces, whose columns are each a short list of values and a small code for every row."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple, cast

import polars as pl

from rulesdsl.data.column import WHOLE, Codec, Coded, Column, encode, stack
from rulesdsl.data.rows import ROW, Rows
from rulesdsl.graph.types import Kind
from rulesdsl.problems import Place
from rulesdsl.reading.layout.shaping import Origin
from rulesdsl.reading.spill import Kept, Store


class Packed(NamedTuple):
    meanings: Kept
    codes: Kept
    codec: Codec
    extent: tuple[int, int] | None  # of a date or timestamp column that holds any

    @classmethod
    def of(cls, meanings: Column, codes: pl.Series, store: Store) -> "Packed":
        series = meanings.series
        dated = meanings.kind in (Kind.DATE, Kind.TIMESTAMP) and series.null_count() < len(series)
        return cls(store.keep(series), store.keep(codes), meanings.codec, meanings.extent if dated else None)


class Piece(NamedTuple):
    first_row: int
    height: int
    columns: Mapping[str, Packed]
    origin: Origin


# Some rows of a piece: an unbroken run, or positions.
_Selection = tuple[Piece, range | pl.Series]


class StoredTable:
    def __init__(self, kinds: Mapping[str, Kind], pieces: Sequence[Piece], codecs: Mapping[str, Coded]) -> None:
        """`codecs` holds the one codec that all pieces of a text column share."""
        self._kinds = kinds
        self._pieces = pieces
        self._codecs = codecs
        self._first_rows = [piece.first_row for piece in pieces]
        self._all: Rows | None = None
        self.height = sum(piece.height for piece in pieces)

    def rows(self) -> Rows:
        rows = self._all or self._rows([(piece, range(piece.height)) for piece in self._pieces])
        # A long table is many times larger once unpacked.
        self._all = rows if self.height <= 1_000_000 else None
        return rows

    def parts(self) -> Iterator[Rows]:
        run: list[_Selection] = []
        for piece in self._pieces:
            run.append((piece, range(piece.height)))
            if piece.first_row + piece.height - run[0][0].first_row >= 100_000 or piece is self._pieces[-1]:
                yield self.rows() if len(run) == len(self._pieces) else self._rows(run)
                run = []

    def between(self, column: str, low: int | None, high: int | None) -> Rows:
        chosen: list[_Selection] = []
        for piece in self._pieces:
            packed = piece.columns[column]
            if packed.extent is None:
                continue
            least, greatest = packed.extent
            first, last = least if low is None else max(low, least), greatest if high is None else min(high, greatest)
            if (first, last) == packed.extent:
                chosen.append((piece, range(piece.height)))
            elif first <= last and len(found := _positions(packed, first, last)):
                chosen.append((piece, found))
        return self.rows() if sum(len(rows) for _, rows in chosen) == self.height else self._rows(chosen)

    def distinct(self, column: str) -> Iterator[Column]:
        for packed in (piece.columns[column] for piece in self._pieces):
            yield Column(packed.meanings(), self._codecs.get(column) or packed.codec, self._kinds[column])

    def texts(self, column: str) -> tuple[str, ...]:
        return self._codecs[column].values

    def place(self, row: int, column: str | None = None) -> Place:
        piece = self._pieces[bisect_right(self._first_rows, row) - 1]
        return piece.origin.place(row - piece.first_row, column)

    def _rows(self, chosen: Sequence[_Selection]) -> Rows:
        columns = {name: partial(self._column, name, chosen) for name in self._kinds}
        return Rows(sum(len(rows) for _, rows in chosen), {**columns, ROW: partial(_row_numbers, chosen)})

    def _column(self, name: str, chosen: Sequence[_Selection]) -> Column:
        kind, shared = self._kinds[name], self._codecs.get(name)
        if not chosen:
            empty = encode([], kind)
            return Column(empty.series, shared or empty.codec, kind)
        parts = []
        for piece, rows in chosen:
            packed = piece.columns[name]
            codes = packed.codes()
            codes = codes.slice(rows.start, len(rows)) if isinstance(rows, range) else codes[rows]
            parts.append(Column(packed.meanings()[codes], shared or packed.codec, kind))
        return stack(parts)


def _positions(packed: Packed, low: int, high: int) -> range | pl.Series:
    """The rows within the bounds, or the run that holds them if it holds few others."""
    meanings = packed.meanings()
    found = ((meanings >= low) & (meanings <= high))[packed.codes()].arg_true()
    if found.is_empty():
        return found
    run = range(cast(int, found[0]), cast(int, found[-1]) + 1)
    return run if 8 * len(run) <= 9 * len(found) else found


def _row_numbers(chosen: Sequence[_Selection]) -> Column:
    parts = [
        pl.int_range(piece.first_row + rows.start, piece.first_row + rows.stop, dtype=pl.Int64, eager=True)
        if isinstance(rows, range)
        else rows.cast(pl.Int64) + piece.first_row
        for piece, rows in chosen
    ]
    return stack([Column(part, WHOLE, Kind.NUMBER) for part in parts or [pl.Series(dtype=pl.Int64)]])
