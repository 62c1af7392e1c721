"""Where formulas and sets are worked out: at one day and one key of each dimension, or for a batch of them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple, TypeAlias, cast

from rulesdsl.graph.formulas import Aggregate, Needs
from rulesdsl.graph.types import Scalar

# The names of some coordinates: `DATE`, and dimensions.
Axes: TypeAlias = frozenset[str]
DATE = "date"
# A key for each dimension of the rulebook, in the order of their declaration. None where none is set.
Keys: TypeAlias = tuple[str | None, ...]


class Row(NamedTuple):
    """What a formula reads of the row at hand."""

    cells: Mapping[str | Aggregate, Scalar]  # by column; an aggregate of a step's own rows is given like a cell
    peers: Sequence["Coordinates"] = ()  # for a row of a generated set, all of that set's rows


class Coordinates(NamedTuple):
    day: date | None
    keys: Keys
    row: Row | None = None

    @property
    def today(self) -> date:
        """The day, for something that varies by day and so has one."""
        assert self.day is not None
        return self.day


# `Coordinates(day, keys, row)` from one tuple of the three, in half the time. For loops that make them by the million.
quick_coordinates = cast(
    Callable[[tuple[date | None, Keys, Row | None]], Coordinates], partial(tuple.__new__, Coordinates)
)


class Batch(NamedTuple):
    """The coordinates that a set is worked out for at once: these days, and in each dimension the keys in force.

    `pinned` narrows some dimensions to the keys given, which need not be in force. There is then one day at most.
    """

    days: tuple[date, ...]
    pinned: tuple[tuple[str, tuple[str, ...]], ...] = ()

    @property
    def first_day(self) -> date | None:
        return self.days[0] if self.days else None

    def over(self, axes: Axes) -> "Batch":
        """What matters of this batch to a set with these axes. Whether a pinned key is in force depends on the day."""
        pinned = tuple((name, keys) for name, keys in self.pinned if name in axes)
        return Batch(self.days if DATE in axes or pinned else (), pinned)

    def unpinning(self, dimensions: Collection[str]) -> "Batch":
        """The same, but with every key in force of these dimensions."""
        return Batch(self.days, tuple((name, keys) for name, keys in self.pinned if name not in dimensions))

    def pinned_keys(self, dimension: str) -> tuple[str, ...] | None:
        return dict(self.pinned).get(dimension)


def axes_of(needs: Needs) -> Axes:
    """The coordinates that a formula or set varies with."""
    return needs.dimensions | {DATE} if needs.by_day else needs.dimensions
