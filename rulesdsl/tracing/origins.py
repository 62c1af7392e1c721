"""Which input rows stand behind a row of a set."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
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
    """Input rows that stand alike behind a row."""

    rows: Sequence[RowId]
    weight: Number | None  # of each
    how: str


class _Strand(NamedTuple):
    """Rows that all stand in one way behind those that were asked about."""

    table: pl.DataFrame
    how: str
    is_beside: bool


class _Listed:
    """Rows that a step told of one by one."""

    def __init__(self, ids: pl.Series, rows: list[Made]) -> None:
        self._ids = ids
        self._rows = rows

    def made(self, index: int) -> Made:
        return self._rows[index]

    def sources(self, table: pl.DataFrame) -> Iterator[_Strand]:
        """The table with what each of its rows was made from, in the same order."""
        linked = table.join(self._links, on="row", maintain_order="left").with_columns(row="source")
        for (part, is_beside), own in linked.partition_by("part", "is_beside", as_dict=True).items():
            yield _Strand(own.select(table.columns), str(part), bool(is_beside))

    @cached_property
    def _links(self) -> pl.DataFrame:
        links: list[tuple[RowId, RowId | None, str, bool]] = []
        for id, made in zip(self._ids.to_list(), self._rows, strict=True):
            links += [(id, member, made.how, False) for member in made.members]
            links += [(id, other, part, True) for other, part in made.beside]
        return pl.DataFrame(links, _LINK, orient="row")


class _Joined:
    """Pairs of rows, held as columns since a join can make millions."""

    def __init__(self, first_id: RowId, own: pl.Series, others: pl.Series, part: str) -> None:
        self._first_id = first_id
        self._own = own
        self._others = others
        self._part = part

    def made(self, index: int) -> Made:
        return Made([self._own[index]], beside=((self._others[index], self._part),))

    def sources(self, table: pl.DataFrame) -> Iterator[_Strand]:
        """The table with what each of its rows was made from, in the same order."""
        pairs = self._first_id - table["row"]
        yield _Strand(table.with_columns(row=self._own[pairs]), "", False)
        yield _Strand(table.with_columns(row=self._others[pairs]), self._part, True)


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
        self._blocks.append(_Joined(-self._starts[-1] - 1, own, others, part))
        return self._new_ids(len(own))

    def of(self, row: RowId | None, weight: Number | None = None, column: str = "", how: str = "") -> Iterator[Origin]:
        """The input rows behind a row. `weight` is its own, from `column`; they share it if that is their total."""
        if row is None:
            return
        if row >= 0:
            yield Origin((row,), weight, how)
            return
        block = self._block_of(row)
        made = self._blocks[block].made(-row - 1 - self._starts[block])
        parts = (made.shares or {}).get(column, [])
        total = sum(filter(None, parts))
        own = None if made.how else weight
        members = [member for member in made.members if member is not None]
        if weight is not None and total:
            for member, part in zip(made.members, parts, strict=True):
                yield from self.of(member, Fraction(weight * (part or 0), total), column, made.how or how)
        elif members and min(members) >= 0:
            yield Origin(members, own, made.how or how)
        else:
            for member in members:
                yield from self.of(member, own, column, made.how or how)
        for other, role in made.beside:
            yield from self.of(other, how=role)

    def rows_of(self, row: RowId | None) -> list[RowId]:
        """The input rows behind a row, each as often as it stands there."""
        return [each for origin in self.of(row) for each in origin.rows]

    def behind(self, table: pl.DataFrame) -> pl.DataFrame:
        """The table with each id in `row` replaced by those of the input rows behind it, in no particular order.

        It gains the columns `how`, as an `Origin` has it, and `is_beside`, for a row that another only drew on.
        Of rows that have one `code` and lead to an input row by one way, those after the first may be dropped.
        """
        alike = ["row"] if table["code"].min() == table["code"].max() else ["code", "row"]
        waiting = [_Strand(table, "", False)]
        found = [table.clear().with_columns(how=pl.lit(""), is_beside=False)]
        while waiting:
            rows, how, is_beside = waiting.pop()
            newest = rows["row"].min()
            if not isinstance(newest, int):
                continue
            if newest >= 0:
                found.append(rows.drop_nulls("row").with_columns(how=pl.lit(how), is_beside=is_beside))
                continue
            block = self._block_of(newest)
            is_of_block = rows["row"] < -self._starts[block]
            waiting.append(_Strand(rows.filter(~is_of_block), how, is_beside))
            for source in self._blocks[block].sources(rows.filter(is_of_block)):
                firsts = source.table.unique(alike, keep="first", maintain_order=True)
                waiting.append(_Strand(firsts, source.how or how, is_beside or source.is_beside))
        return pl.concat(found)

    def _block_of(self, row: RowId) -> int:
        return bisect_right(self._starts, -row - 1) - 1

    def _new_ids(self, count: int) -> pl.Series:
        start = self._starts[-1]
        self._starts.append(start + count)
        return pl.int_range(-start - 1, -start - count - 1, -1, dtype=pl.Int64, eager=True)
