"""What a formula reads when it is worked out: parameters, named values, fixings, and aggregates of sets."""

from collections import deque
from contextlib import suppress
from enum import IntEnum

from rulesdsl.engine.coordinates import DAY_SLOT, At, kept
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.engine.values.generated import rows_of
from rulesdsl.graph import formulas as f
from rulesdsl.graph.sets import Each, Sequence
from rulesdsl.graph.types import Scalar
from rulesdsl.graph.walk import children
from rulesdsl.problems import RulesError


class Role(IntEnum):
    """Why something was read. The higher role says more about a row."""

    CONSULTED = 1  # by a rule about other rows, or for a figure beside the fixing
    COUNTED = 2  # by a threshold, or by a level that did not apply
    USED = 3  # for the value


class Reads:
    def __init__(self, scalars: Scalars) -> None:
        self._scalars = scalars
        self.parameters: dict[tuple[str, At], Scalar] = {}
        self.values: dict[tuple[str, At], tuple[Scalar, Role]] = {}
        self.fixings: dict[tuple[str, At], tuple[Scalar, str | None, Role]] = {}
        self.aggregates: dict[tuple[f.Aggregate, At], tuple[Scalar, Role]] = {}
        self.generated: dict[tuple[f.Aggregate, At], tuple[Scalar, Role, int]] = {}  # over days or keys, with a count
        self._waiting: deque[tuple[f.Formula, At]] = deque()

    def follow(self, formula: f.Formula, at: At, role: Role) -> None:
        # A queue, since a chain of values is as long as its history.
        self._waiting.append((formula, at))
        while self._waiting:
            # What fails here is a branch that the run did not take.
            with suppress(Failure, RulesError):
                self._visit(*self._waiting.popleft(), role)

    def _visit(self, node: f.Formula, at: At, role: Role) -> None:
        scalars = self._scalars
        match node:
            case f.Constant() | f.Today() | f.Key() | f.Cell():
                return
            case f.ParameterRef():
                self.parameters[node.name, self._own(node, at)] = scalars.closure(node)(at)
            case f.ValueRef():
                value, entry = scalars.rulebook.values[node.name], (node.name, self._own(node, at))
                found, known = scalars.closure(node)(at), self.values.get(entry)
                # One that reads today's fixings can change from level to level, and the last answer is told.
                if known is None or known[1] < role or known[0] != found:
                    self.values[entry] = found, max(role, known[1]) if known else role
                    if not (value.chained and at[DAY_SLOT] < scalars.rulebook.span.first):
                        self._waiting.append((value.formula, at))
            case f.FixingRef():
                key = tuple(at[scalars.space.slot[name]] for name in scalars.rulebook.benchmarks[node.benchmark].by)
                scalars.closure(node)(at)
                found, entry = (
                    scalars.fixings.read(node.benchmark, at[DAY_SLOT], key),
                    (node.benchmark, self._own(node, at)),
                )
                strongest = max(role, self.fixings[entry][2]) if entry in self.fixings else role
                self.fixings[entry] = (*(found[:2] if found else (None, None)), strongest)
            case f.Move():
                for part in filter(None, (node.date, *node.keys.values())):
                    self._visit(part, at, role)
                if there := scalars.destination(node)(at):
                    self._visit(node.target, there, role)
            case f.Call():
                for position, argument in enumerate(scalars.needed(node, at)):
                    is_condition = node.function == "if" and position == 0
                    self._visit(argument, at, min(role, Role.COUNTED) if is_condition else role)
            case f.Aggregate(source=None):
                return
            case f.Aggregate(source=Each() | Sequence() as source):
                self._generated(node, source, at, role)
            case f.Aggregate():
                read = node, self._own(node, at)
                if read not in self.aggregates or self.aggregates[read][1] < role:
                    self.aggregates[read] = scalars.closure(node)(at), role
            case _:
                for child in children(node):
                    self._visit(child, at, role)

    def _own(self, node: f.Formula, at: At) -> At:
        return kept(at, self._scalars.space.slots(node.needs))

    def _generated(self, node: f.Aggregate, source: Each | Sequence, at: At, role: Role) -> None:
        scalars = self._scalars
        for part in children(source):
            self._visit(part, at, role)
        there, rows = rows_of(node, source, scalars)(at)
        for option in node.options if there else ():
            self._visit(option, there or at, role)
        if node.where:
            for row in rows:
                self._visit(node.where, row, min(role, Role.COUNTED))
            rows = list(filter(scalars.closure(node.where), rows))
        if not node.needs.row:
            self.generated[node, self._own(node, at)] = scalars.closure(node)(at), role, len(rows)
        if node.function in ("first", "last") and not node.by:
            rows = rows[:1] if node.function == "first" else rows[-1:]
        for row in rows:
            for part in filter(None, (node.value, node.weight, node.by)):
                self._visit(part, row, role)
