"""A rulebook with only some of its benchmarks."""

from collections.abc import Collection

from attrs import evolve

from rulesdsl.graph.reach import Reach
from rulesdsl.graph.rulebook import Rulebook


def with_benchmarks(rulebook: Rulebook, names: Collection[str]) -> Rulebook:
    """Keeps these, and any that they, an input's requirements or a warning read on whatever day."""
    reach = Reach(rulebook)
    kept: set[str] = set()
    new = {*names, *reach.names("benchmark", [*rulebook.inputs.values(), *rulebook.alerts])}
    while new:
        kept |= new
        new = reach.names("benchmark", [rulebook.benchmarks[name] for name in new]) - kept
    benchmarks = {name: benchmark for name, benchmark in rulebook.benchmarks.items() if name in kept}
    return evolve(rulebook, benchmarks=benchmarks, order=tuple(name for name in rulebook.order if name in kept))
