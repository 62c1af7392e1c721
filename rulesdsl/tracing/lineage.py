"""Which input rows stand behind a row of a set."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from rulesdsl.graph.types import Number

# An input row's id is its input's index and its number; a row that a step made has an id below zero.
TRACE, FROM = "@trace", "@from"
ROWS_OF_AN_INPUT = 1 << 40
RowId: TypeAlias = int


class Made(NamedTuple):
    """A row that a step made from others."""

    members: list[RowId | None]
    how: str = ""  # what they are to it
    beside: tuple[tuple[RowId | None, str], ...] = ()  # other rows that it draws on, each with its part
    shares: Mapping[str, list[Number | None]] | None = None  # for a column that is a total, each member's part of it


class Origin(NamedTuple):
    row: RowId
    weight: Number | None
    how: str


class Lineage:
    def __init__(self) -> None:
        self._made: list[Made] = []

    def add(self, rows: list[Made]) -> list[RowId]:
        self._made += rows
        return list(range(len(rows) - len(self._made) - 1, -len(self._made) - 1, -1))

    def origins(
        self, row: RowId | None, weight: Number | None = None, column: str = "", how: str = ""
    ) -> Iterator[Origin]:
        """`weight` is the row's own, from `column`. Members share it if the column is their total."""
        if row is None:
            return
        if row >= 0:
            yield Origin(row, weight, how)
            return
        made = self._made[-row - 1]
        parts = (made.shares or {}).get(column, [])
        total = sum(filter(None, parts))
        for index, member in enumerate(made.members):
            own = weight if not made.how else None
            if weight is not None and total:
                own = Fraction(weight * (parts[index] or 0), total)
            yield from self.origins(member, own, column, made.how or how)
        for other, part in made.beside:
            yield from self.origins(other, None, "", part)
