"""Which values and sets name which others, and the chains and cycles among them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from attrs import evolve

from rulesdsl.problems import Place, Problem


class References:
    def __init__(self) -> None:
        self._named_by: dict[str, set[str]] = defaultdict(set)
        self._names: dict[str, set[str]] = defaultdict(set)
        self._on_other_days: dict[str, set[str]] = defaultdict(set)
        self._on_the_day: dict[str, dict[str, Place]] = defaultdict(dict)

    def add(self, owner: str, name: str, place: Place, moves_date: bool) -> None:
        self._names[owner].add(name)
        self._named_by[name].add(owner)
        if moves_date:
            self._on_other_days[owner].add(name)
        else:
            self._on_the_day[owner].setdefault(name, place)

    def chain_of(self, name: str) -> set[str]:
        """The names that this one leads to and that lead back to it."""
        return _reached(name, self._names) & _reached(name, self._named_by)

    def same_day_cycles(self, starts: Iterable[str]) -> Iterator[Problem]:
        """A problem for each chain through these names that comes back to a name without moving the date."""
        seen: set[str] = set()
        for start in starts:
            if start in seen:
                continue
            chain = self.chain_of(start)
            seen |= chain
            members = sorted(chain, key=lambda name: (name != start, name))
            try:
                TopologicalSorter(
                    {name: [n for n in self._on_the_day[name] if n in chain] for name in members}
                ).prepare()
            except CycleError as error:
                cycle = error.args[1][::-1]
                problem = cycle_problem(cycle, self._on_the_day[cycle[-2]][cycle[-1]])
                # In a real chain, conditions may keep the run from ever going round. If it does, it stops.
                may_be_guarded = len(cycle) > 2 and any(self._on_other_days[name] & chain for name in chain)
                yield evolve(problem, severity="warning") if may_be_guarded else problem


def cycle_problem(cycle: list[str], place: Place) -> Problem:
    message = f"`{cycle[0]}` is defined by itself: {' -> '.join(cycle)}."
    return Problem("cycle", message, place, "Only a value may refer to itself, and only on an earlier day.")


def _reached(start: str, links: Mapping[str, set[str]]) -> set[str]:
    found: set[str] = set()
    waiting = [start]
    while waiting:
        new = links.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found
