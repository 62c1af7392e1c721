"""The published values that rules can see: history, earlier days of the run, and earlier levels of today."""

from collections.abc import Callable, Hashable
from datetime import date
from typing import Any, NamedTuple, TypeAlias, TypeVar

from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.types import Number

T = TypeVar("T")
AFTER_ALL_LEVELS = 1 << 30


class Published(NamedTuple):
    value: Number | None  # rounded, as a plain number; None for No Fix
    level: str | None
    rank: int = -1  # of the level in its waterfall


Keyed: TypeAlias = dict[tuple[str, ...], Published]
History: TypeAlias = dict[tuple[str, date], Keyed]


class NeededFirst(BaseException):
    """Unwinds a benchmark that reads today's fixing of another, on a day that only the run could tell."""

    def __init__(self, benchmark: str) -> None:
        self.benchmark = benchmark


class Fixings:
    def __init__(self, history: History, first_day: date) -> None:
        self.first_day = first_day
        self.known: History = {entry: keyed for entry, keyed in history.items() if entry[1] < first_day}
        self.lacking: set[tuple[str, date, tuple[str, ...]]] = set()  # asked of history in vain
        self.relied_on: set[tuple[str, date, tuple[str, ...]]] = set()  # found in history
        self.out_of_reach: frozenset[str] = frozenset()  # the benchmarks that cannot be determined before this one
        self._day, self._benchmark, self._rank = first_day, "", 0
        self._live: dict[Hashable, Any] = {}
        self._live_reads = 0

    def stand_at(self, day: date, benchmark: str, rank: int) -> None:
        """From now on, rules see of this day and benchmark what the levels before `rank` have set."""
        self._day, self._benchmark, self._rank = day, benchmark, rank
        self._live.clear()

    def read(self, benchmark: str, day: date, key: tuple[str, ...]) -> Published | None:
        keyed = self.known.get((benchmark, day))
        found = keyed.get(key) if keyed else None
        if day < self.first_day:
            (self.relied_on if found else self.lacking).add((benchmark, day, key))
        elif day >= self._day:
            self._live_reads += 1
            if keyed is None and day > self._day:
                raise Undefined(f"`{benchmark}` is not yet determined for {day}.", "Read it on an earlier day.")
            if keyed is None and benchmark in self.out_of_reach:
                message = f"`{self._benchmark}` and `{benchmark}` need each other's fixings of {day}."
                raise Undefined(message, "Read one of them on an earlier day.", "cycle")
            if keyed is None:
                raise NeededFirst(benchmark)
            if found and benchmark == self._benchmark and found.rank >= self._rank:
                return None
        return found

    def remember(self, store: dict[Any, T], key: Hashable, compute: Callable[[], T]) -> T:
        """A cache whose entries, if they read today's fixings, last only until the next level."""
        if key in store:
            return store[key]
        if (id(store), key) in self._live:
            self._live_reads += 1
            return self._live[id(store), key]  # type: ignore[no-any-return]
        reads = self._live_reads
        value = compute()
        if reads == self._live_reads:
            store[key] = value
        else:
            self._live[id(store), key] = value
        return value
