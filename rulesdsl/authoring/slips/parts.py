"""The parts of a rulebook that a slip can be in."""

from collections.abc import Iterator
from typing import Any

from attrs import evolve

from rulesdsl.graph import formulas as f
from rulesdsl.graph import rulebook as r
from rulesdsl.graph.provenance import Provision
from rulesdsl.graph.reach import Part, Reach
from rulesdsl.graph.walk import children

DAYS = Part("days")  # when the rulebook and its keys are in force


def level_part(benchmark: str, level: str | None) -> Part:
    return Part("level", f"{benchmark}/{level}")


def parts_within(node: object) -> Iterator[Any]:
    """The nodes directly inside, but for those that no example can bear on."""
    for child in children(_without_ledger_terms(node)):
        if not isinstance(child, r.CalendarRules | Provision | f.Definition):
            yield child


def parts_read(rulebook: r.Rulebook, reach: Reach) -> frozenset[Part]:
    """All that the benchmarks, warnings and inputs read in an example."""
    roots: list[object] = [*rulebook.alerts, *map(_without_ledger_terms, rulebook.inputs.values())]
    for benchmark in rulebook.benchmarks.values():
        roots += map(_without_ledger_terms, children(benchmark))
    return frozenset[Part]().union(*map(reach.of, roots))


def _without_ledger_terms(node: object) -> object:
    """An input without its deadline, a publication without its grace, or else the node. Only a ledger reads those."""
    if isinstance(node, r.Input):
        return evolve(node, deadline=None)
    if isinstance(node, r.Publication):
        return evolve(node, grace=None)
    return node
