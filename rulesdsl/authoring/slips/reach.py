"""Which declarations a node reads, directly or through other names."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rulesdsl.graph import formulas as f
from rulesdsl.graph import rulebook as r
from rulesdsl.graph.provenance import Provision
from rulesdsl.graph.sets import Pipeline, SetRef
from rulesdsl.graph.walk import children


class Part(NamedTuple):
    """A part of a rulebook that a slip can be in."""

    kind: str
    name: str = ""


FIXINGS = Part("fixings")
DAYS = Part("days")  # when the rulebook and its keys are in force


def level_part(benchmark: str, level: str | None) -> Part:
    return Part("level", f"{benchmark}/{level}")


def parts_within(node: object) -> Iterator[Any]:
    """The nodes directly inside, but for those that no example can bear on."""
    for child in children(node):
        is_for_the_ledger = (isinstance(node, r.Publication) and child is node.grace) or (
            isinstance(node, r.Input) and child is node.deadline
        )
        if not is_for_the_ledger and not isinstance(child, r.CalendarRules | Provision | f.Definition):
            yield child


class Reach:
    def __init__(self, rulebook: r.Rulebook) -> None:
        self._declared: dict[Part, object] = {Part("set", name): node for name, node in rulebook.sets.items()}
        self._declared |= {Part("value", name): node for name, node in rulebook.values.items()}
        self._named: dict[object, frozenset[Part]] = {}
        self._read: dict[object, frozenset[Part]] = {}

    def of(self, node: object) -> frozenset[Part]:
        """The sets, values, parameters and attributes that the node reads, and `FIXINGS` if it reads any."""
        if node not in self._read:
            found = set(self.named_in(node))
            waiting = list(found)
            while waiting:
                if (declared := self._declared.get(waiting.pop())) is not None:
                    new = self.named_in(declared) - found
                    found |= new
                    waiting += new
            self._read[node] = frozenset(found)
        return self._read[node]

    def named_in(self, node: object) -> frozenset[Part]:
        if node not in self._named:
            self._named[node] = frozenset(_named_by(node)).union(*map(self.named_in, parts_within(node)))
        return self._named[node]


def _named_by(node: object) -> list[Part]:
    match node:
        case SetRef() | Pipeline():
            return [Part("set", node.name)]
        case f.ValueRef():
            return [Part("value", node.name)]
        case f.ParameterRef():
            return [Part("parameter", node.name)]
        case f.Attribute():
            return [Part("attributes", node.dimension), Part("attribute", f"{node.dimension}.{node.name}")]
        case f.FixingRef() | f.PreviousDue():
            return [FIXINGS]
    return []
