"""What each fixing of a day read. An account costs far more than its fixing, so it is made only when asked for."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

from rulesdsl.auditing.explanation.document import Document, document
from rulesdsl.engine.run import Determined, Run
from rulesdsl.graph.reach import Reach
from rulesdsl.ledger.records import Identity
from rulesdsl.problems import Problem
from rulesdsl.tracing.accounts import Account, accounts

T = TypeVar("T")
# Each round of accounts traces the sets again. After this many, one round for all that is left is cheaper.
_MOST_ROUNDS = 3


class DayAccounts:
    """Of a finished run of one day. A fixing that the run does not have is passed over."""

    def __init__(self, run: Run, determined: Mapping[Identity, Determined]) -> None:
        self._run = run
        self._determined = determined
        self._made: dict[Identity, Account] = {}

    def of(self, fixings: Iterable[Identity]) -> dict[Identity, Account]:
        """Their accounts, in the order of the run. Ask for many at once, since they share one trace."""
        wanted = set(fixings)
        ordered = [each for each in self._determined if each in wanted]
        new = [each for each in ordered if each not in self._made]
        made = accounts(self._run, [self._determined[each].outcome for each in new])
        self._made.update(zip(new, made, strict=True))
        return {each: self._made[each] for each in ordered}

    def document(self, fixings: Iterable[Identity], warnings: Sequence[Problem] = ()) -> Document:
        """Their explanation."""
        found = self.of(fixings)
        return document(self._run, [self._determined[each] for each in found], list(found.values()), warnings)

    def with_data(self, fixings: Iterable[Identity]) -> set[Identity]:
        """Those of them for which an input row got as far as a threshold or a value."""
        return {
            each
            for each, account in self.of(fixings).items()
            if any(fate.fate not in ("excluded", "consulted") for fate in account.fates.values())
        }

    def read_by(self, fixings: Iterable[Identity]) -> dict[Identity, set[Identity]]:
        """For each of them, the fixings of any day that it reads directly."""
        keys_at = self._run.space.keys_at
        return {
            each: {(at.today, name, frozenset(keys_at(at).items())) for name, at in account.reads.fixings}
            for each, account in self.of(fixings).items()
        }

    def relying_on(self, others: Collection[Identity], fixings: Collection[Identity]) -> set[Identity]:
        """Those of `fixings` that read one of `others`, directly or through another of the day."""
        if not others:
            return set()
        sought = set(others)
        readers = _leading_to({benchmark for _, benchmark, _ in others}, self._benchmarks_read)
        unseen = {each for each, found in self._determined.items() if found.outcome.benchmark.name in readers}
        reads: dict[Identity, set[Identity]] = {}
        waiting, rounds = unseen.intersection(fixings), 0
        while waiting:
            if rounds == _MOST_ROUNDS:
                waiting = set(unseen)
            found = self.read_by(waiting)
            reads |= found
            unseen -= waiting
            # Of a fixing that reads one of the others itself, nothing more need be known.
            waiting = {each for read in found.values() if read.isdisjoint(sought) for each in read} & unseen
            rounds += 1
        return _leading_to(sought, reads).intersection(fixings)

    @cached_property
    def _benchmarks_read(self) -> Mapping[str, Collection[str]]:
        """For each benchmark, those that its rules name."""
        rulebook, reach = self._run.rulebook, Reach(self._run.rulebook)
        return {name: reach.names("benchmark", [benchmark]) for name, benchmark in rulebook.benchmarks.items()}


def _leading_to(sought: Collection[T], reads: Mapping[T, Collection[T]]) -> set[T]:
    """Those readers from which one read or more lead to something that is sought."""
    readers: dict[T, list[T]] = {}
    for reader, read in reads.items():
        for each in read:
            readers.setdefault(each, []).append(reader)
    found: set[T] = set()
    waiting = list(sought)
    while waiting:
        for reader in readers.get(waiting.pop(), ()):
            if reader not in found:
                found.add(reader)
                waiting.append(reader)
    return found
