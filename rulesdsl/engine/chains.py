"""Values that are defined by their own past, worked out without a call stack as deep as that past."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from rulesdsl.engine.failures import Failure
from rulesdsl.engine.space import DAY_SLOT, At
from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.formulas import Value
from rulesdsl.graph.types import Scalar

_DEEPEST = 8


class _Link(NamedTuple):
    compute: Callable[[], Scalar]  # caches its answer
    open_days: dict[str, date]  # of the values that wait for it


class _TooDeep(BaseException):
    """Unwinds the stack, so that the link in its argument can be worked out first."""


class Chains:
    def __init__(self) -> None:
        self._open_days: dict[str, date] = {}
        self._depth = 0

    def follow(self, value: Value, at: At, compute: Callable[[], Scalar]) -> Scalar:
        if at[DAY_SLOT] >= self._open_days.get(value.name, date.max):
            cause = Undefined(f"`{value.name}` is defined by itself.", "Let it read an earlier day only.", "cycle")
            raise Failure(cause, value.about.place, value.name, at)
        link = _Link(compute, {**self._open_days, value.name: at[DAY_SLOT]})
        if self._depth >= _DEEPEST:
            raise _TooDeep(link)
        if self._depth:
            return self._enter(link)
        waiting = [link]
        while True:
            try:
                result = self._enter(waiting[-1])
            except _TooDeep as deeper:
                waiting.append(deeper.args[0])
                continue
            waiting.pop()
            if not waiting:
                return result

    def _enter(self, link: _Link) -> Scalar:
        outer, self._open_days = self._open_days, link.open_days
        self._depth += 1
        try:
            return link.compute()
        finally:
            self._open_days = outer
            self._depth -= 1
