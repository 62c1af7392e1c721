"""Values that are defined by their own past, worked out without a call stack as deep as that past."""

from collections.abc import Callable, Hashable
from datetime import date
from typing import NamedTuple

from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.failures import Failure
from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.formulas import Value
from rulesdsl.graph.types import Scalar
from rulesdsl.problems import RulesError

_DEEPEST = 8
_MOST_LINKS_ON_A_DAY = 10_000  # from key to key


class _Link(NamedTuple):
    """One value at one day and key."""

    name: Hashable
    compute: Callable[[], Scalar]  # caches its answer
    open_days: dict[Value, tuple[date, int]]  # of the values that wait for it, each with its links on that day


class _TooDeep(BaseException):
    """Unwinds the stack, so that the link in its argument can be worked out first."""


class Chains:
    def __init__(self) -> None:
        self._open_days: dict[Value, tuple[date, int]] = {}
        self._depth = 0
        self._on_the_stack: set[Hashable] = set()
        self._waiting: dict[Hashable, _Link] = {}
        self._failed: dict[Hashable, Failure | RulesError] = {}

    def check_direction(self, value: Value, at: Coordinates) -> None:
        """Raises if the value is being worked out for an earlier day than this."""
        if self._open_days and value in self._open_days and at.today > self._open_days[value][0]:
            raise _cycle(value, at)

    def follow(self, value: Value, at: Coordinates, key: Hashable, compute: Callable[[], Scalar]) -> Scalar:
        """The value at coordinates that `key` tells from all others."""
        name = value, key
        day, links = self._open_days.get(value, (None, 0))
        if name in self._failed:
            raise self._failed[name]
        links = links + 1 if day == at.today else 1
        if name in self._on_the_stack or name in self._waiting or links > _MOST_LINKS_ON_A_DAY:
            raise _cycle(value, at)
        link = _Link(name, compute, {**self._open_days, value: (at.today, links)})
        if self._depth >= _DEEPEST:
            raise _TooDeep(link)
        if self._depth:
            return self._enter(link)
        try:
            return self._from_the_far_end(link)
        finally:
            self._waiting.clear()
            self._failed.clear()

    def _from_the_far_end(self, first: _Link) -> Scalar:
        self._waiting[first.name] = first
        while True:
            link = self._waiting[next(reversed(self._waiting))]
            try:
                result = self._enter(link)
                if link is first:
                    return result
            except _TooDeep as deeper:
                self._waiting[deeper.args[0].name] = deeper.args[0]
                continue
            except (Failure, RulesError) as fault:
                if link is first:
                    raise
                # It is raised again where the link is asked for, since that may only have been on trial.
                self._failed[link.name] = fault
            del self._waiting[link.name]

    def _enter(self, link: _Link) -> Scalar:
        outer, self._open_days = self._open_days, link.open_days
        self._depth += 1
        self._on_the_stack.add(link.name)
        try:
            return link.compute()
        finally:
            self._open_days = outer
            self._depth -= 1
            self._on_the_stack.discard(link.name)


def _cycle(value: Value, at: Coordinates) -> Failure:
    cause = Undefined(f"`{value.name}` is defined by itself.", "Let it read an earlier day only.", "cycle")
    return Failure(cause, value.about.place, value.name, at)
