"""One benchmark on one day: its levels in order, each for all keys before the next.

A benchmark that follows a schedule does that for each of its times in turn. Any other has the one turn, 0.
"""

from collections.abc import Callable, Collection, Iterator
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache, partial
from itertools import product
from typing import NamedTuple, TypeAlias

from rulesdsl.engine.coordinates import Coordinates, Keys, quick_coordinates
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.fixings import Keyed, Published, Turn
from rulesdsl.engine.narrowing import giving_numbers
from rulesdsl.engine.values.enclosures import encloser
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.engine.values.rounding import Rounder
from rulesdsl.graph.formulas import Formula, Test
from rulesdsl.graph.rulebook import Benchmark, Level, schedule_among
from rulesdsl.graph.types import Number

# Fixings by their key, each with its coordinates.
Due: TypeAlias = dict[tuple[str, ...], Coordinates]


class Outcome(NamedTuple):
    benchmark: Benchmark
    key: tuple[str, ...]
    at: Coordinates
    level: Level | None = None  # None for No Fix
    exact: Number | None = None  # may be None too unless the waterfall `keeps_exact`
    value: Decimal | None = None
    reason: str = ""  # for No Fix


class LevelInForce(NamedTuple):
    rank: int
    level: Level
    thresholds: list[Test]  # those in force
    value: Formula


class Waterfall:
    def __init__(self, benchmark: Benchmark, evaluator: Evaluator, withdrawn: Collection[tuple[str, ...]] = ()) -> None:
        """`withdrawn` are the keys that were declared No Fix."""
        self.benchmark = benchmark
        self._evaluator = evaluator
        self._withdrawn = withdrawn
        self._reasons = Reasons(evaluator)
        self._rounder = Rounder(benchmark.rounding, evaluator)
        self.keeps_exact = True
        self._encloser = cache(partial(encloser, evaluator=evaluator))
        self._combinations = lru_cache(maxsize=4)(self._every_combination)
        self._schedule = schedule_among(benchmark.by, evaluator.rulebook.dimensions)
        times = evaluator.space.keys(self._schedule) if self._schedule else ()
        self._turns = {time: turn for turn, time in enumerate(times)}

    def turn_of(self, key: tuple[str, ...]) -> int:
        """A key that is no time of the schedule comes after them all."""
        if self._schedule is None:
            return 0
        return self._turns.get(key[self.benchmark.by.index(self._schedule)], len(self._turns))

    def turn_at(self, at: Coordinates) -> int:
        keys = self._evaluator.space.keys_at(at)
        return self.turn_of(tuple(keys.get(name, "") for name in self.benchmark.by))

    def first_rank(self, turn: int) -> int:
        """Of the turn's first level. Ranks count on from one turn to the next."""
        return turn * len(self.benchmark.levels)

    def levels_on(self, day: date, turn: int) -> Iterator[LevelInForce]:
        """Each level in force. Until the next is taken, rules see of today's fixings what that level sees."""
        for rank, level in enumerate(self.benchmark.levels, self.first_rank(turn)):
            if level.value is not None and day in level.span:
                self._evaluator.fixings.stand_at(day, self.benchmark.name, rank, Turn(turn, self.turn_of))
                yield LevelInForce(rank, level, [test for test in level.thresholds if day in test.span], level.value)

    def due(self, day: date) -> Due:
        benchmark, space = self.benchmark, self._evaluator.space
        if day not in benchmark.span or not self._evaluator.clock.named(benchmark.calendar).is_open(day):
            return {}
        choices = tuple(tuple(space.keys(name, day, published=True)) for name in benchmark.by)
        due = {key: quick_coordinates((day, keys, None)) for key, keys in self._combinations(choices)}
        if benchmark.when is None:
            return due
        return {key: at for key, at in due.items() if self._evaluator.value(benchmark.when, at)}

    def determine(self, day: date) -> list[Outcome]:
        """The day's fixings, which rules can see from then on."""
        published: Keyed = {}
        self._evaluator.fixings.known[self.benchmark.name, day] = published
        if not (due := self.due(day)):
            return []
        waiting = dict(due)
        outcomes = {}
        for key in self._withdrawn:
            if key in waiting:
                outcomes[key] = Outcome(self.benchmark, key, waiting.pop(key), reason="It was declared No Fix.")
        for turn, own in self._in_turns(waiting):
            for level in self.levels_on(day, turn):
                for outcome in self._try(level, own, published):
                    outcomes[outcome.key] = outcome
                    del own[outcome.key]
                if not own:
                    break
            if own:
                for key, reason in self._why_not(day, turn, own).items():
                    outcomes[key] = Outcome(self.benchmark, key, own[key], reason=reason)
        return [outcomes[key] for key in due]

    def _every_combination(self, choices: tuple[tuple[str, ...], ...]) -> list[tuple[tuple[str, ...], Keys]]:
        """Each fixing's key, and the same as the keys of coordinates."""
        space, by = self._evaluator.space, self.benchmark.by
        return [(key, space.at(None, dict(zip(by, key, strict=True))).keys) for key in product(*choices)]

    def _in_turns(self, due: Due) -> list[tuple[int, Due]]:
        if self._schedule is None:
            return [(0, due)]
        turns: dict[int, Due] = {}
        for key, at in due.items():
            turns.setdefault(self.turn_of(key), {})[key] = at
        return sorted(turns.items())

    def _try(self, tried: LevelInForce, waiting: Due, published: Keyed) -> list[Outcome]:
        """The fixings that the level sets, which it adds to `published`."""
        checks = [(test, self._condition(test)) for test in tried.thresholds]
        value, level = giving_numbers(self._evaluator.closure(tried.value)), tried.level
        enclose = None if self.keeps_exact else self._encloser(tried.value)
        outcomes = []
        for key, at in waiting.items():
            try:
                if checks and not _all_hold(checks, at):
                    continue
                exact = None
                if enclose is None or (rounded := self._rounder.surely(enclose, at)) is None:
                    if (exact := value(at)) is None:
                        continue
                    rounded = self._rounder.round(exact, at)
                published[key] = Published(rounded.plain, level.id, tried.rank)
                outcomes.append(Outcome(self.benchmark, key, at, level, exact, rounded.printed))
            except Failure as failure:
                failure.doing = f"while trying level `{level.id}` of `{self.benchmark.name}`"
                failure.asked = at
                raise
        return outcomes

    def _condition(self, test: Test) -> Callable[[Coordinates], object]:
        holds, seen = self._evaluator.closure(test.condition), self._evaluator.notes.verdicts
        if seen is None:
            return holds

        def watched(at: Coordinates) -> bool:
            verdict = bool(holds(at))
            seen.add((test, verdict))
            return verdict

        return watched

    def _why_not(self, day: date, turn: int, waiting: Due) -> dict[tuple[str, ...], str]:
        """For each No Fix, why each level did not apply. Levels that share a cause are told together."""
        causes: dict[tuple[str, ...], dict[str, list[str]]] = {key: {} for key in waiting}
        for tried in self.levels_on(day, turn):
            for key, at in waiting.items():
                causes[key].setdefault(self._cause(tried, at), []).append(tried.level.id)
        reasons = {}
        for key, found in causes.items():
            sentences = [f"Level {', '.join(ids)}: {cause}." for cause, ids in found.items()]
            reasons[key] = " ".join(sentences) or "No level is in force."
        return reasons

    def _cause(self, tried: LevelInForce, at: Coordinates) -> str:
        for test in tried.thresholds:
            if not (holds := self._evaluator.value(test.condition, at)):
                return f"{test.name} fails, as {self._reasons.of_answer(test.condition, holds, at)}"
        return self._reasons.of_missing(tried.value, at)


def _all_hold(checks: list[tuple[Test, Callable[[Coordinates], object]]], at: Coordinates) -> bool:
    for test, holds in checks:
        try:
            if not holds(at):
                return False
        except Failure as failure:
            raise failure.within(f"the threshold `{test.name}`") from None
    return True
