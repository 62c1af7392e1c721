"""Which declarations a node reads, directly or through other names."""

from collections.abc import Iterable
from typing import NamedTuple

from rulesdsl.graph import formulas as f
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.sets import InputRows, Pipeline, SetRef
from rulesdsl.graph.walk import children, descendants


class Part(NamedTuple):
    """A part of a rulebook that can be read or changed, such as `Part("parameter", "quorum")`."""

    kind: str
    name: str = ""


FIXINGS = Part("fixings")  # of any benchmark


class Reach:
    """Follows the names of sets and values. A benchmark is noted, and its levels are not followed."""

    def __init__(self, rulebook: Rulebook) -> None:
        self._declared: dict[Part, object] = {Part("set", name): node for name, node in rulebook.sets.items()}
        self._declared |= {Part("value", name): node for name, node in rulebook.values.items()}
        self._named: dict[object, frozenset[Part]] = {}
        self._read: dict[object, frozenset[Part]] = {}

    def of(self, node: object) -> frozenset[Part]:
        """The sets, values, parameters, attributes and benchmarks that the node reads; with a benchmark, `FIXINGS`."""
        if node not in self._read:
            found = set(self._named_in(node))
            waiting = list(found)
            while waiting:
                if (declared := self._declared.get(waiting.pop())) is not None:
                    new = self._named_in(declared) - found
                    found |= new
                    waiting += new
            self._read[node] = frozenset(found)
        return self._read[node]

    def names(self, kind: str, nodes: Iterable[object]) -> set[str]:
        """The names of the parts of one kind that any of the nodes reads."""
        return {part.name for node in nodes for part in self.of(node) if part.kind == kind}

    def _named_in(self, node: object) -> frozenset[Part]:
        if node not in self._named:
            self._named[node] = frozenset(_named_by(node)).union(*map(self._named_in, children(node)))
        return self._named[node]


def reads_data(formula: f.Formula, rulebook: Rulebook) -> bool:
    """Whether rows or fixings have a say in the formula."""
    parts = Reach(rulebook).of(formula)
    if FIXINGS in parts or any(part.kind == "set" for part in parts):
        return True
    formulas = [formula, *(rulebook.values[part.name] for part in parts if part.kind == "value")]
    return any(isinstance(node, InputRows) for each in formulas for node in descendants(each))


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
            return [FIXINGS, Part("benchmark", node.benchmark)]
    return []
