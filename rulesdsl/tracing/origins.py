"""Which input rows stand behind a row of a set."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import polars as pl

from rulesdsl.engine.rows.lineage import Made, RowId
from rulesdsl.graph.types import Number

# An input row's id is its input's index times this, plus its number. A row that a step made has an id below zero.
ROWS_OF_AN_INPUT = 1 << 40
_LINK = pl.Schema({"row": pl.Int64, "source": pl.Int64, "part": pl.String, "is_beside": pl.Boolean})


class Origin(NamedTuple):
    row: RowId
    weight: Number | None
    how: str


class _Listed:
    """Rows that a step told of one by one."""

    def __init__(self, ids: pl.Series, rows: list[Made]) -> None:
        self._ids = ids
        self._rows = rows

    def made(self, index: int) -> Made:
        return self._rows[index]

    @cached_property
    def links(self) -> pl.DataFrame:
        links: list[tuple[RowId, RowId | None, str | None, bool]] = []
        for id, made in zip(self._ids.to_list(), self._rows, strict=True):
            links += [(id, member, made.how or None, False) for member in made.members]
            links += [(id, other, part, True) for other, part in made.beside]
        return pl.DataFrame(links, _LINK, orient="row").drop_nulls("source")


class _Joined:
    """Pairs of rows, held as columns since a join can make millions."""

    def __init__(self, ids: pl.Series, own: pl.Series, others: pl.Series, part: str) -> None:
        self._pairs = pl.DataFrame({"row": ids, "own": own, "other": others})
        self._part = part

    def made(self, index: int) -> Made:
        _, own, other = self._pairs.row(index)
        return Made([own], beside=((other, self._part),))

    @cached_property
    def links(self) -> pl.DataFrame:
        own = self._pairs.select("row", source="own", part=pl.lit(None, pl.String), is_beside=False)
        others = self._pairs.select("row", source="other", part=pl.lit(self._part), is_beside=True)
        return pl.concat([own.drop_nulls("source"), others.drop_nulls("source")])


class Origins:
    def __init__(self) -> None:
        self._blocks: list[_Listed | _Joined] = []
        self._starts = [0]  # how many rows were made before each block, and in all

    def add(self, rows: list[Made]) -> pl.Series:
        """The ids of these new rows."""
        ids = self._new_ids(len(rows))
        self._blocks.append(_Listed(ids, rows))
        return ids

    def add_pairs(self, own: pl.Series, others: pl.Series, part: str) -> pl.Series:
        """The ids of new rows, each of which is one of `own` with one of `others` beside it."""
        ids = self._new_ids(len(own))
        self._blocks.append(_Joined(ids, own, others, part))
        return ids

    def of(self, row: RowId | None, weight: Number | None = None, column: str = "", how: str = "") -> Iterator[Origin]:
        """The input rows behind a row. `weight` is its own, from `column`; they share it if that is their total."""
        if row is None:
            return
        if row >= 0:
            yield Origin(row, weight, how)
            return
        block = self._block_of(row)
        made = self._blocks[block].made(-row - 1 - self._starts[block])
        parts = (made.shares or {}).get(column, [])
        total = sum(filter(None, parts))
        for index, member in enumerate(made.members):
            own = None if made.how else weight
            if weight is not None and total:
                own = Fraction(weight * (parts[index] or 0), total)
            yield from self.of(member, own, column, made.how or how)
        for other, part in made.beside:
            yield from self.of(other, how=part)

    def behind(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The table with each id in `row` replaced by those of the input rows behind it, in no particular order.

        It gains the columns `how`, as an `Origin` has it, and `is_beside`, for a row that another only drew on.
        """
        waiting = rows.drop_nulls("row").with_columns(how=pl.lit(""), is_beside=False)
        found = []
        while waiting.height and (newest := waiting["row"].arg_min()) is not None and waiting["row"][newest] < 0:
            # A row is made from older ones, so each block is met once.
            block = self._block_of(waiting["row"][newest])
            is_of_block = pl.col("row") < -self._starts[block]
            sources = waiting.filter(is_of_block).join(self._blocks[block].links, on="row")
            sources = sources.with_columns(
                row="source", how=pl.coalesce("part", "how"), is_beside=pl.col("is_beside") | pl.col("is_beside_right")
            )
            found.append(waiting.filter(pl.col("row") >= 0))
            waiting = pl.concat([waiting.filter(~is_of_block, pl.col("row") < 0), sources.select(waiting.columns)])
        return pl.concat([*found, waiting])

    def _block_of(self, row: RowId) -> int:
        return bisect_right(self._starts, -row - 1) - 1

    def _new_ids(self, count: int) -> pl.Series:
        start = self._starts[-1]
        self._starts.append(start + count)
        return pl.int_range(-start - 1, -start - count - 1, -1, dtype=pl.Int64, eager=True)
