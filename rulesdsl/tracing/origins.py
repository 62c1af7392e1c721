"""Which input rows stand behind a row of a set."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from rulesdsl.engine.rows.lineage import Made, RowId
from rulesdsl.graph.types import Number

# An input row's id is its input's index times this, plus its number. A row that a step made has an id below zero.
ROWS_OF_AN_INPUT = 1 << 40


class Origin(NamedTuple):
    row: RowId
    weight: Number | None
    how: str


class Origins:
    def __init__(self) -> None:
        self._made: list[Made] = []

    def add(self, rows: list[Made]) -> list[RowId]:
        """The ids of these new rows."""
        first = len(self._made) + 1
        self._made += rows
        return [-number for number in range(first, first + len(rows))]

    def of(self, row: RowId | None, weight: Number | None = None, column: str = "", how: str = "") -> Iterator[Origin]:
        """The input rows behind a row. `weight` is its own, from `column`; they share it if that is their total."""
        if row is None:
            return
        if row >= 0:
            yield Origin(row, weight, how)
            return
        made = self._made[-row - 1]
        parts = (made.shares or {}).get(column, [])
        total = sum(filter(None, parts))
        for index, member in enumerate(made.members):
            own = None if made.how else weight
            if weight is not None and total:
                own = Fraction(weight * (parts[index] or 0), total)
            yield from self.of(member, own, column, made.how or how)
        for other, part in made.beside:
            yield from self.of(other, how=part)
