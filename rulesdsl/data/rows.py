"""Rows as named columns. Selecting rows copies no column until a rule reads it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

import polars as pl

from rulesdsl.data.column import WHOLE, Column, stack
from rulesdsl.data.integers import true_positions
from rulesdsl.graph.types import Kind

# The number of each row in its input, from 0. No rulebook can name a column with an `@`.
ROW = "@row"


class _Later:
    """A column that is made on first use."""

    def __init__(self, make: Callable[[], Column]) -> None:
        self._make: Callable[[], Column] | None = make

    def get(self) -> Column:
        # Read once, since two threads may ask at the same time.
        if (make := self._make) is not None:
            self._column = make()
            self._make = None
        return self._column


class Rows:
    def __init__(self, height: int, columns: Mapping[str, Column | Callable[[], Column]] | None = None) -> None:
        """A column may be given as a function, which is called once if the column is ever read."""
        self.height = height
        # Each column is a base and the positions in it of these rows (None for all, in order).
        self._columns: dict[str, tuple[Column | _Later, pl.Series | None]] = {
            name: (column if isinstance(column, Column) else _Later(column), None)
            for name, column in (columns or {}).items()
        }

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def __getitem__(self, name: str) -> Column:
        base, positions = self._columns[name]
        column = base if isinstance(base, Column) else base.get()
        if positions is not None:
            column = column.take(positions)
            self._columns[name] = column, None
        return column

    @property
    def names(self) -> list[str]:
        return list(self._columns)

    def take(self, positions: pl.Series) -> "Rows":
        """The rows at these positions; a null position gives a row of missing values."""
        taken = Rows(len(positions))
        # Columns that share their positions in a base go on sharing them, so each is composed once.
        composed: dict[int, pl.Series] = {id(None): positions}
        for name, (base, earlier) in self._columns.items():
            if earlier is not None and id(earlier) not in composed:
                composed[id(earlier)] = earlier[positions]
            taken._columns[name] = base, composed[id(earlier)]
        return taken

    def filter(self, keep: pl.Series) -> "Rows":
        """The rows where `keep` is true; null counts as false."""
        positions = true_positions(keep)
        return self if len(positions) == self.height else self.take(positions)

    def with_columns(self, columns: Mapping[str, Column | Callable[[], Column]]) -> "Rows":
        return self.beside(Rows(self.height, columns))

    def beside(self, other: "Rows") -> "Rows":
        """The columns of both; those of `other` win."""
        both = Rows(self.height)
        both._columns = self._columns | other._columns
        return both

    def select(self, names: Iterable[str], prefix: str = "") -> "Rows":
        """Only these columns, each renamed with the prefix."""
        chosen = Rows(self.height)
        chosen._columns = {prefix + name: self._columns[name] for name in names}
        return chosen


def concatenate(parts: Sequence[Rows]) -> Rows:
    """The rows of each part in turn, in the columns that all of them have."""
    if len(parts) == 1:
        return parts[0]

    def stacked(name: str) -> Column:
        return stack([part[name] for part in parts])

    shared = [name for name in parts[0].names if all(name in part for part in parts)]
    return Rows(sum(part.height for part in parts), {name: partial(stacked, name) for name in shared})


def position_column(height: int) -> Column:
    """Each row's position, as a number."""
    return Column(pl.int_range(height, dtype=pl.Int64, eager=True), WHOLE, Kind.NUMBER)
