"""When a benchmark's fixings are due, going back from given coordinates."""

from collections.abc import Hashable, Iterator
from datetime import date
from functools import cached_property

from rulesdsl.engine.coordinates import DATE, Coordinates
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.narrowing import Closure
from rulesdsl.engine.values.generated import Closures
from rulesdsl.graph.formulas import Formula, PreviousDue
from rulesdsl.graph.reach import reads_data
from rulesdsl.graph.rulebook import Benchmark, Rulebook, schedule_among
from rulesdsl.graph.types import Scalar


class Timetable:
    def __init__(self, benchmark: Benchmark, rulebook: Rulebook, closures: Closures) -> None:
        self._benchmark = benchmark
        self._rulebook = rulebook
        self._closures = closures
        self._space = space = closures.space
        self._first_day = max(rulebook.span.first, benchmark.span.first)
        self._schedule = schedule_among(benchmark.by, rulebook.dimensions)
        self._times = list(space.keys(self._schedule)) if self._schedule else []
        self._index: dict[str | None, int] = {key: index for index, key in enumerate(self._times)}
        self._project = space.projection(frozenset({DATE, *benchmark.by}))
        self._known: dict[Hashable, Coordinates | None] = {}

    def closure(self, node: PreviousDue) -> Closure:
        def previous(at: Coordinates) -> Scalar:
            try:
                there = self._before(at)
            except FAULTS as fault:
                raise Failure(fault, node.place, node.text, at) from None
            if there is None:
                return None
            return there.day if node.dimension is None else there.keys[self._space.position[node.dimension]]

        return previous

    @cached_property
    def condition_on_data(self) -> Formula | None:
        """The benchmark's `when`, if rows or fixings have a say in it."""
        when = self._benchmark.when
        return when if when is not None and reads_data(when, self._rulebook) else None

    def asked_on_the_way(self, at: Coordinates) -> Iterator[Coordinates]:
        """Where the benchmark's `when` is asked, in going back to the last fixing that was due."""
        last = self._before(at)
        for there in self._earlier(at):
            if self._may_be_due(there):
                yield there
            if last is not None and self._project(there) == self._project(last):
                return

    def _before(self, at: Coordinates) -> Coordinates | None:
        """Where the last fixing before these coordinates was due, for the same other keys. None for the first."""
        if (own := self._project(at)) in self._known:
            return self._known[own]
        found = None
        for there in self._earlier(at):
            if self._is_due(there):
                found = there
                break
            if self._project(there) in self._known:
                found = self._known[self._project(there)]
                break
        self._known[own] = found
        return found

    def _earlier(self, at: Coordinates) -> Iterator[Coordinates]:
        """The business days, each with the schedule's times, from the latest to the first in force."""
        calendar, day = self._closures.clock.named(self._benchmark.calendar), at.today
        if self._schedule is not None:
            index = self._index.get(at.keys[self._space.position[self._schedule]])
            if index is None:
                return
            if day >= self._first_day and calendar.is_open(day):
                yield from self._on(day, at, index)
        while day > self._first_day and (day := calendar.shift(day, -1)) >= self._first_day:
            yield from self._on(day, at, len(self._times))

    def _on(self, day: date, at: Coordinates, count: int) -> Iterator[Coordinates]:
        """The first `count` times of the day, backwards."""
        if self._schedule is None:
            yield Coordinates(day, at.keys)
            return
        position = self._space.position[self._schedule]
        for index in reversed(range(count)):
            yield Coordinates(day, (*at.keys[:position], self._times[index], *at.keys[position + 1 :]))

    def _is_due(self, at: Coordinates) -> bool:
        when = self._benchmark.when
        return self._may_be_due(at) and (when is None or bool(self._closures.closure(when)(at)))

    def _may_be_due(self, at: Coordinates) -> bool:
        """Whether the benchmark and the keys are in force."""
        benchmark, space = self._benchmark, self._space
        if at.today not in benchmark.span:
            return False
        return all(at.keys[space.position[name]] in space.keys(name, at.day, published=True) for name in benchmark.by)
