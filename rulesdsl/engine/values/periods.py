"""Aggregates over a period that moves along with the day, at a cost that does not grow with the period."""

from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cache, reduce
from typing import NamedTuple, cast

from rulesdsl.functions.arithmetic import add, divide, multiply, subtract
from rulesdsl.functions.registry import Reducer, reduce_values
from rulesdsl.graph.types import Number, Scalar

# How a figure joins a total, and how it leaves it again.
_REVERSIBLE = {"sum": (add, subtract), "product": (multiply, divide)}


class _Period(NamedTuple):
    members: list[Scalar]
    total: Number


class MovingPeriod:
    def __init__(self, entry: Reducer, figure_of: Callable[[Scalar], Scalar]) -> None:
        """`figure_of` must depend on nothing but the day or moment that it is given."""
        self._entry = entry
        self._figure_of = cache(figure_of)
        self._last: dict[Hashable, _Period] = {}

    def total(self, members: list[Scalar], series: Hashable) -> Scalar:
        """The aggregate of these days or moments, which ascend. The last period of the same `series` may overlap."""
        total: Scalar = None
        if members and series in self._last:
            total = self._adjusted(self._last[series], members)
        if total is None:
            total = reduce_values(self._entry, list(map(self._figure_of, members)), None, ())
        if self._entry.name in _REVERSIBLE and isinstance(total, int | Fraction) and total:
            self._last[series] = _Period(members, total)
        return total

    def _adjusted(self, last: _Period, members: list[Scalar]) -> Number | None:
        """The last total less the members that left and with those that came. None if that is no short cut."""
        if members[0] not in last.members:
            return None
        gone = last.members.index(members[0])
        stayed = len(last.members) - gone
        if stayed <= gone or members[:stayed] != last.members[gone:]:
            return None
        came = list(map(self._figure_of, members[stayed:]))
        if any(figure is None for figure in came):
            return None
        left = list(map(self._figure_of, last.members[:gone]))
        join, leave = _REVERSIBLE[self._entry.name]
        return reduce(join, cast(list[Number], came), reduce(leave, cast(list[Number], left), last.total))
