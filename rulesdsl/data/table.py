"""What the engine asks of an input, however it is stored."""

from collections.abc import Iterator
from typing import Protocol

import polars as pl

from rulesdsl.data.column import Column
from rulesdsl.data.rows import Rows
from rulesdsl.problems import Place


class Table(Protocol):
    """An input's typed rows: every declared column, with defaults filled in, and `ROW`."""

    @property
    def height(self) -> int: ...

    def rows(self) -> Rows:
        """Every row, in file order."""

    def between(self, column: str, low: int | None, high: int | None) -> Rows:
        """In file order, at least the rows whose date or timestamp column holds an integer in [low, high]."""

    def between_or_last_before(self, column: str, low: int, high: int, per: tuple[str, ...]) -> Rows:
        """As `between`, and at least the last row before `low` for each combination of the columns `per`."""
        return self.between(column, None, high)

    def parts(self) -> Iterator[Rows]:
        """Every row, in file order, in parts that each fit in memory."""

    def distinct(self, column: str) -> Iterator[Column]:
        """Every value of a column at least once, in parts, without going through the rows."""

    def texts(self, column: str) -> tuple[str, ...]:
        """The different texts of a text column."""

    def place(self, row: int, column: str | None = None) -> Place:
        """The file and line of a row, and the position of one of its cells."""

    def lines(self, rows: pl.Series) -> tuple[list[str], list[int]]:
        """The file of each of these rows, which are in order, and the line of each."""
