"""The published values that rules can see: history, earlier days of the run, and earlier levels of today."""

from collections.abc import Callable, Hashable
from datetime import date
from typing import NamedTuple, TypeAlias, TypeVar, cast

from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.types import Number

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
AFTER_ALL_LEVELS = 1 << 30


class Published(NamedTuple):
    value: Number | None  # rounded, as a plain number; None for No Fix
    level: str | None
    rank: int = -1  # of the level in its waterfall, counting on from one time of a schedule to the next


Keyed: TypeAlias = dict[tuple[str, ...], Published]
History: TypeAlias = dict[tuple[str, date], Keyed]  # by benchmark and day
Recall: TypeAlias = Callable[[str, date], Keyed]  # looks up a benchmark's fixings of an earlier day
FixingId: TypeAlias = tuple[str, date, tuple[str, ...]]  # a benchmark, a day and a key


class Turn(NamedTuple):
    """Which of a schedule's times is being determined."""

    number: int
    of_key: Callable[[tuple[str, ...]], int]  # the turn in which a fixing is determined


_ONLY_TURN = Turn(0, lambda key: 0)


class NeededFirst(BaseException):
    """Unwinds a benchmark that reads today's fixing of another, on a day that only the run could tell."""

    def __init__(self, benchmark: str) -> None:
        self.benchmark = benchmark


class Fixings:
    def __init__(self, history: History, first_day: date, recall: Recall | None = None) -> None:
        """`recall` is asked for what `history` lacks, so `known` has such a day only once `read` has been there."""
        self.first_day = first_day
        self.known: History = {(name, day): keyed for (name, day), keyed in history.items() if day < first_day}
        self.lacking: set[FixingId] = set()  # asked of history in vain
        self.relied_on: set[FixingId] = set()  # found in history
        self.out_of_reach: frozenset[str] = frozenset()  # the benchmarks that cannot be determined before this one
        self._recall = recall
        self._day = first_day
        self._benchmark = ""
        self._rank = 0
        self._turn = _ONLY_TURN
        self._until_next_level: dict[Hashable, object] = {}
        self._until_going_back: dict[Hashable, object] = {}
        self._reads_of_today = 0
        self._unsettled_reads = 0

    def stand_at(self, day: date, benchmark: str, rank: int, turn: Turn = _ONLY_TURN) -> None:
        """From now on, rules see of this day and benchmark what the levels before `rank` have set."""
        if (day, benchmark) != (self._day, self._benchmark) or turn.number < self._turn.number:
            self._until_going_back.clear()
        self._day = day
        self._benchmark = benchmark
        self._rank = rank
        self._turn = turn
        self._until_next_level.clear()

    def is_under_way(self, benchmark: str, day: date) -> bool:
        """Whether rules see only what the earlier levels have set of this benchmark and day."""
        return (benchmark, day) == (self._benchmark, self._day)

    def read(self, benchmark: str, day: date, key: tuple[str, ...]) -> Published | None:
        keyed = self.known.get((benchmark, day))
        if keyed is None and self._recall and day < self.first_day:
            keyed = self.known[benchmark, day] = self._recall(benchmark, day)
        found = keyed.get(key) if keyed else None
        if day < self.first_day:
            (self.relied_on if found else self.lacking).add((benchmark, day, key))
        elif day >= self._day:
            self._reads_of_today += 1
            if keyed is None:
                raise self._not_yet(benchmark, day)
            if benchmark == self._benchmark:
                if not self._turn.number or self._turn.of_key(key) >= self._turn.number:
                    self._unsettled_reads += 1
                if found and found.rank >= self._rank:
                    return None
        return found

    def remember(self, store: dict[K, T], key: K, compute: Callable[[], T]) -> T:
        """Looks in a cache, or computes. A result that read today's fixings is kept only while they cannot change.

        Those of other benchmarks and of earlier times are settled. Any other may be set by the next level.
        """
        if key in store:
            return store[key]
        entry = id(store), key
        if entry in self._until_next_level:
            self._reads_of_today += 1
            self._unsettled_reads += 1
            return cast(T, self._until_next_level[entry])
        if entry in self._until_going_back:
            self._reads_of_today += 1
            return cast(T, self._until_going_back[entry])
        reads, unsettled = self._reads_of_today, self._unsettled_reads
        value = compute()
        if reads == self._reads_of_today:
            store[key] = value
        elif unsettled == self._unsettled_reads and self._turn.number:
            self._until_going_back[entry] = value
        else:
            self._until_next_level[entry] = value
        return value

    def _not_yet(self, benchmark: str, day: date) -> BaseException:
        if day > self._day:
            return Undefined(f"`{benchmark}` is not yet determined for {day}.", "Read it on an earlier day.")
        if benchmark in self.out_of_reach:
            message = f"`{self._benchmark}` and `{benchmark}` need each other's fixings of {day}."
            return Undefined(message, "Read one of them on an earlier day.", "cycle")
        return NeededFirst(benchmark)
