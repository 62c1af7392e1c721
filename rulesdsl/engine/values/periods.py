"""Aggregates over a period that moves along with the day, at a cost that does not grow with the period."""

from bisect import bisect_left
from collections.abc import Callable, Hashable
from functools import cache, reduce

from rulesdsl.functions.arithmetic import add, divide, multiply, subtract
from rulesdsl.functions.registry import Reducer, reduce_values
from rulesdsl.graph.types import Scalar

# How a figure joins a total, and how it leaves it again.
_REVERSIBLE = {"sum": (add, subtract), "product": (multiply, divide)}


class MovingPeriod:
    def __init__(self, entry: Reducer, figure_of: Callable[[Scalar], Scalar]) -> None:
        """`figure_of` must depend on nothing but the day or moment that it is given."""
        self._entry = entry
        self._figure_of = cache(figure_of)
        self._last: dict[Hashable, tuple[list[Scalar], Scalar]] = {}

    def total(self, members: list[Scalar], series: Hashable) -> Scalar:
        """`members` ascend. The last period of the same `series` is the one most likely to overlap."""
        total = self._adjusted(members, *self._last[series]) if members and series in self._last else None
        if total is None:
            total = reduce_values(self._entry, list(map(self._figure_of, members)), None, ())
        if total and self._entry.name in _REVERSIBLE:
            self._last[series] = members, total
        return total

    def _adjusted(self, members: list[Scalar], before: list[Scalar], total: Scalar) -> Scalar:
        gone = bisect_left(before, members[0])
        stayed = len(before) - gone
        if stayed <= gone or members[:stayed] != before[gone:]:
            return None
        new = list(map(self._figure_of, members[stayed:]))
        if any(figure is None for figure in new):
            return None
        join, leave = _REVERSIBLE[self._entry.name]
        return reduce(join, new, reduce(leave, map(self._figure_of, before[:gone]), total))
