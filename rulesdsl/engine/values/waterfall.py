"""One benchmark on one day: its levels in order, each for all keys before the next."""

from collections.abc import Callable, Collection, Iterator
from datetime import date
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from rulesdsl.engine.coordinates import At
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.fixings import Keyed, Published
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.engine.values.rounding import Rounder
from rulesdsl.graph.formulas import Test
from rulesdsl.graph.rulebook import Benchmark, Level
from rulesdsl.graph.types import Number


class Outcome(NamedTuple):
    benchmark: Benchmark
    key: tuple[str, ...]
    at: At
    level: Level | None  # None for No Fix
    exact: Number | None
    value: Decimal | None
    reason: str = ""


class Waterfall:
    def __init__(self, benchmark: Benchmark, scalars: Scalars, withdrawn: Collection[tuple[str, ...]] = ()) -> None:
        self.benchmark = benchmark
        self._scalars = scalars
        self._withdrawn = withdrawn
        self._reasons = Reasons(scalars)
        self._round = Rounder(benchmark.rounding, scalars).round
        self._tails: dict[tuple[str, ...], At] = {}

    def levels_on(self, day: date) -> Iterator[tuple[int, Level, list[Test]]]:
        """Each level in force with its thresholds. Meanwhile, rules see what that level sees."""
        for rank, level in enumerate(self.benchmark.levels):
            if level.value is not None and day in level.span:
                self._scalars.fixings.stand_at(day, self.benchmark.name, rank)
                yield rank, level, [test for test in level.thresholds if day in test.span]

    def due(self, day: date) -> dict[tuple[str, ...], At]:
        """The keys that have a fixing on the day, with their coordinates."""
        benchmark, space = self.benchmark, self._scalars.space
        if day not in benchmark.span:
            return {}
        keys = product(*(space.keys(name, day, published=True) for name in benchmark.by))
        places = {key: (day, *(self._tails.get(key) or self._tail(key))) for key in keys}
        if benchmark.when is None:
            return places
        return {key: at for key, at in places.items() if self._scalars.closure(benchmark.when)(at)}

    def determine(self, day: date) -> list[Outcome]:
        benchmark, closure = self.benchmark, self._scalars.closure
        published: Keyed = {}
        self._scalars.fixings.known[benchmark.name, day] = published
        if not (waiting := self.due(day)):
            return []
        keys = list(waiting)
        outcomes = {
            key: Outcome(benchmark, key, waiting.pop(key), None, None, None, "It was declared No Fix.")
            for key in self._withdrawn
            if key in waiting
        }
        for rank, level, tests in self.levels_on(day):
            assert level.value is not None
            checks, value = [(test, self._condition(test)) for test in tests], closure(level.value)
            for key, at in list(waiting.items()):
                try:
                    if (not checks or _all_hold(checks, at)) and (exact := value(at)) is not None:
                        plain, printed = self._round(exact, at)
                        published[key] = Published(plain, level.id, rank)
                        outcomes[key] = Outcome(benchmark, key, at, level, exact, printed)
                        del waiting[key]
                except Failure as failure:
                    failure.doing = f"while trying level `{level.id}` of `{benchmark.name}`"
                    failure.asked = at
                    raise
            if not waiting:
                break
        if waiting:
            reasons = self._why_not(day, waiting)
            outcomes |= {
                key: Outcome(benchmark, key, at, None, None, None, reasons[key]) for key, at in waiting.items()
            }
        return list(map(outcomes.__getitem__, keys))

    def _condition(self, test: Test) -> Callable[[At], object]:
        holds, seen = self._scalars.closure(test.condition), self._scalars.notes.verdicts
        if seen is None:
            return holds

        def watched(at: At) -> bool:
            seen.add((test, verdict := bool(holds(at))))
            return verdict

        return watched

    def _tail(self, key: tuple[str, ...]) -> At:
        self._tails[key] = self._scalars.space.at(None, dict(zip(self.benchmark.by, key, strict=True)))[1:]
        return self._tails[key]

    def _why_not(self, day: date, waiting: dict[tuple[str, ...], At]) -> dict[tuple[str, ...], str]:
        causes: dict[tuple[str, ...], dict[str, list[str]]] = {key: {} for key in waiting}
        for _, level, tests in self.levels_on(day):
            assert level.value is not None
            for key, at in waiting.items():
                failed = next((test for test in tests if not self._scalars.closure(test.condition)(at)), None)
                if failed:
                    cause = f"{failed.name} fails, as {self._reasons.of_condition(failed.condition, at)}"
                else:
                    cause = self._reasons.of_missing(level.value, at)
                causes[key].setdefault(cause, []).append(level.id)
        return {
            key: " ".join(f"Level {', '.join(ids)}: {cause}." for cause, ids in found.items())
            or "No level is in force."
            for key, found in causes.items()
        }


def _all_hold(checks: list[tuple[Test, Callable[[At], object]]], at: At) -> bool:
    for test, holds in checks:
        try:
            if not holds(at):
                return False
        except Failure as failure:
            raise failure.within(f"the threshold `{test.name}`") from None
    return True
