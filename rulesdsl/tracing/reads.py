"""What a formula reads when it is worked out: parameters, named values, fixings, and aggregates of sets."""

from collections import defaultdict, deque
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple, TypeAlias, assert_never

from rulesdsl.engine.coordinates import Coordinates, Keys, quick_coordinates
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.generated import Lead, rows_of
from rulesdsl.graph import formulas as f
from rulesdsl.graph.sets import Each, Sequence
from rulesdsl.graph.types import Kind, Number, Scalar
from rulesdsl.problems import RulesError

# An aggregate at the coordinates that it varies with.
AggregateRead: TypeAlias = tuple[f.Aggregate, Coordinates]


class Role(IntEnum):
    """Why something was read. The higher role says more about a row."""

    NOTED = 0  # for a value that is only shown beside the fixing
    CONSULTED = 1  # by a rule about other rows, or for the rounding or an output column
    COUNTED = 2  # by a threshold, or by a level that did not apply
    USED = 3  # for the value

    @property
    def word(self) -> str:
        return max(self, Role.CONSULTED).name.lower()


class Outward:
    """A part of a set's formula that reaches beyond the row, and where it is worked out."""

    def __init__(self, formula: f.Formula, at: Coordinates) -> None:
        self.formula = formula
        self.at = at


class Answer(NamedTuple):
    value: Scalar
    role: Role


class FixingRead(NamedTuple):
    value: Number | None
    level: str | None
    role: Role


class GeneratedRead(NamedTuple):
    value: Scalar
    role: Role
    members: int  # the days or keys that it took


class Reads:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.parameters: dict[tuple[str, Coordinates], Scalar] = {}
        self.values: dict[tuple[str, Coordinates], Answer] = {}
        self.fixings: dict[tuple[str, Coordinates], FixingRead] = {}
        self.aggregates: dict[AggregateRead, Answer] = {}  # of inputs and named sets
        self.generated: dict[AggregateRead, GeneratedRead] = {}  # over days or keys
        self.unsettled: dict[tuple[str | None, AggregateRead], Role] = {}  # by level, those yet to be traced
        self._roles: dict[tuple[str | None, AggregateRead], Role] = {}
        self._followed: dict[tuple[str | None, str, Coordinates], Role] = {}
        self._cases_followed: dict[tuple[str | None, Role], set[Outward]] = defaultdict(set)
        self._leads: dict[f.Move, Lead] = {}
        self._own_keys: dict[tuple[frozenset[str], Keys], Keys] = {}
        self._level: str | None = None
        self._waiting: deque[tuple[f.Formula, Coordinates, Role]] = deque()

    def follow(self, formula: f.Formula, at: Coordinates, role: Role, level: str | None = None) -> None:
        """Adds all that the formula reads there, for the level with this id or else beside the fixing."""
        self._level = level
        # A queue, since a chain of values is as long as its history.
        self._waiting.append((formula, at, role))
        while self._waiting:
            try:
                self._visit(*self._waiting.popleft())
            except (Failure, RulesError):
                continue  # it is a branch that the run did not take

    def follow_all(self, cases: Iterable[Outward], role: Role, level: str | None) -> None:
        """As `follow`, once for each case however many figures have it."""
        followed = self._cases_followed[level, role]
        for case in cases:
            if case not in followed:
                followed.add(case)
                self.follow(case.formula, case.at, role, level)

    def _visit(self, node: f.Formula, at: Coordinates, role: Role) -> None:
        if node.type.kind == Kind.FLAG:  # a condition only chooses among figures
            role = min(role, Role.COUNTED)
        match node:
            case f.ValueRef():
                self._value(node, at, role)
            case f.Call():
                self._call(node, at, role)
            case f.Move():
                self._move(node, at, role)
            case f.Constant() | f.Today() | f.Key() | f.Cell():
                pass
            case f.PreviousDue():
                self._previous_due(node, at, min(role, Role.CONSULTED))
            case f.Apply():
                self._visit(node.body, at, role)
            case f.ParameterRef():
                self.parameters[node.name, self._own(node, at)] = self._evaluator.value(node, at)
            case f.FixingRef():
                self._fixing(node, at, role)
            case f.Attribute() | f.Neighbour():
                self._visit(node.of, at, role)
            case f.Aggregate():
                self._aggregate(node, at, role)
            case _:
                assert_never(node)

    def _own(self, node: f.Formula, at: Coordinates) -> Coordinates:
        """The coordinates on the axes that the node varies with."""
        needs = node.needs
        if (needs.dimensions, at.keys) not in self._own_keys:
            self._own_keys[needs.dimensions, at.keys] = self._evaluator.space.only(at, needs.dimensions).keys
        return quick_coordinates((at.day if needs.by_day else None, self._own_keys[needs.dimensions, at.keys], None))

    def _move(self, node: f.Move, at: Coordinates, role: Role) -> None:
        for part in filter(None, (node.date, *node.keys.values())):
            self._visit(part, at, role)
        if node not in self._leads:
            self._leads[node] = self._evaluator.destination(node)
        if there := self._leads[node](at):
            self._visit(node.target, there, role)

    def _previous_due(self, node: f.PreviousDue, at: Coordinates, role: Role) -> None:
        timetable = self._evaluator.timetable(node.benchmark)
        if (when := timetable.condition_on_data) is None:
            return
        self._evaluator.value(node, at)  # raises as a Failure whatever the next line would raise
        for there in timetable.asked_on_the_way(at):
            entry = self._level, f"{node.benchmark}/@when", self._own(when, there)
            if entry not in self._followed or self._followed[entry] < role:
                self._followed[entry] = role
                self._waiting.append((when, there, role))

    def _call(self, node: f.Call, at: Coordinates, role: Role) -> None:
        picks_one = role == Role.USED and node.function in ("otherwise", "least", "greatest")
        for argument in self._evaluator.needed(node, at):
            is_passed_over = picks_one and self._evaluator.value(argument, at) != self._evaluator.value(node, at)
            self._visit(argument, at, Role.COUNTED if is_passed_over else role)

    def _value(self, node: f.ValueRef, at: Coordinates, role: Role) -> None:
        rulebook, entry = self._evaluator.rulebook, (node.name, self._own(node, at))
        found, known = self._evaluator.value(node, at), self.values.get(entry)
        if self._level is None and known is not None and known.role >= role and known.value == found:
            return
        followed = self._followed.get((self._level, *entry))
        if followed is not None and followed >= role:
            return
        self._followed[self._level, *entry] = role
        # One that reads today's fixings can change from level to level. The answer that the value used is told.
        if known is None or known.role < Role.USED:
            self.values[entry] = Answer(found, max(role, known.role) if known else role)
        value = rulebook.values[node.name]
        if not (value.chained and at.today < rulebook.span.first):
            self._waiting.append((value.formula, at, role))

    def _fixing(self, node: f.FixingRef, at: Coordinates, role: Role) -> None:
        evaluator, entry = self._evaluator, (node.benchmark, self._own(node, at))
        evaluator.value(node, at)  # raises as a Failure whatever the next line would raise
        found = evaluator.fixings.read(node.benchmark, at.today, evaluator.key_of(node.benchmark)(at))
        if entry in self.fixings:
            role = max(role, self.fixings[entry].role)
        self.fixings[entry] = FixingRead(found.value, found.level, role) if found else FixingRead(None, None, role)

    def _aggregate(self, node: f.Aggregate, at: Coordinates, role: Role) -> None:
        if isinstance(node.source, Each | Sequence):
            self._generated(node, node.source, at, role)
        elif node.source is not None:
            read = node, self._own(node, at)
            known = self._roles.get((self._level, read))
            if known is not None and known >= role:
                return
            found = self._evaluator.value(node, at)
            self._roles[self._level, read] = self.unsettled[self._level, read] = role
            if read not in self.aggregates or self.aggregates[read].role <= role:
                self.aggregates[read] = Answer(found, role)

    def _generated(self, node: f.Aggregate, source: Each | Sequence, at: Coordinates, role: Role) -> None:
        if isinstance(source, Sequence):
            for argument in source.arguments:
                self._visit(argument, at, role)
        there, rows = rows_of(node, source, self._evaluator)(at)
        if there is not None:
            for option in node.options:
                self._visit(option, there, role)
        if node.where:
            for row in rows:
                self._visit(node.where, row, min(role, Role.COUNTED))
            rows = list(filter(self._evaluator.closure(node.where), rows))
        found = self._evaluator.value(node, at)
        if not node.needs.row:
            known = self.generated.get((node, self._own(node, at)))
            if known is None or known.role <= role:
                self.generated[node, self._own(node, at)] = GeneratedRead(found, role, len(rows))
        if node.function in ("first", "last") and not node.by:
            rows = rows[:1] if node.function == "first" else rows[-1:]
        picks_one = role == Role.USED and node.function in ("min", "max", "first", "last")
        for row in rows:
            is_passed_over = picks_one and node.value and self._evaluator.value(node.value, row) != found
            for part in filter(None, (node.value, node.weight)):
                self._visit(part, row, Role.COUNTED if is_passed_over else role)
            if node.by:
                self._visit(node.by, row, min(role, Role.COUNTED))
