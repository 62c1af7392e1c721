"""A rulebook with only some of its benchmarks."""

from collections.abc import Collection, Iterable

from attrs import evolve

from rulesdsl.graph.formulas import FixingRef, PreviousDue, ValueRef
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.sets import SetRef
from rulesdsl.graph.walk import descendants


def with_benchmarks(rulebook: Rulebook, names: Collection[str]) -> Rulebook:
    """Keeps these, and any that they, an input's requirements or a warning read on whatever day."""
    roots = [*(rulebook.benchmarks[name] for name in names), *rulebook.inputs.values(), *rulebook.alerts]
    kept = {*names, *_benchmarks_read(roots, rulebook)}
    benchmarks = {name: benchmark for name, benchmark in rulebook.benchmarks.items() if name in kept}
    return evolve(rulebook, benchmarks=benchmarks, order=tuple(name for name in rulebook.order if name in kept))


def _benchmarks_read(roots: Iterable[object], rulebook: Rulebook) -> set[str]:
    found: set[str] = set()
    waiting = list(roots)
    seen = set(waiting)
    while waiting:
        for node in descendants(waiting.pop()):
            named: object = None
            if isinstance(node, FixingRef | PreviousDue):
                found.add(node.benchmark)
                named = rulebook.benchmarks[node.benchmark]
            elif isinstance(node, ValueRef):
                named = rulebook.values[node.name]
            elif isinstance(node, SetRef):
                named = rulebook.sets[node.name]
            if named is not None and named not in seen:
                seen.add(named)
                waiting.append(named)
    return found
