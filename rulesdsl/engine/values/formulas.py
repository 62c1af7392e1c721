"""The value layer: each formula as a function from coordinates to one exact value."""

from collections.abc import Callable, Mapping
from functools import partial
from operator import itemgetter

from attrs import evolve

from rulesdsl.engine.coordinates import DAY_SLOT, At, Space, projection
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.fixings import Fixings
from rulesdsl.engine.notes import Notes
from rulesdsl.engine.values.calls import Closure, call_closure
from rulesdsl.engine.values.chains import Chains
from rulesdsl.engine.values.generated import over_generated, over_peers
from rulesdsl.engine.values.parameters import parameter_closure
from rulesdsl.functions.arithmetic import bounded
from rulesdsl.functions.registry import FUNCTIONS, Clock
from rulesdsl.graph import formulas as f
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.sets import Each, MovedSet, Sequence
from rulesdsl.graph.types import NUMBER, Kind, Scalar
from rulesdsl.graph.walk import descendants

_ABSENT = object()


def _spelling(node: object) -> str:
    """What a formula's text leaves out: which value a name means, and the spaces within quotation marks."""
    return node.name if isinstance(node, f.ValueRef) else str(node.value) if isinstance(node, f.Constant) else ""


class Scalars:
    def __init__(
        self,
        rulebook: Rulebook,
        space: Space,
        clock: Clock,
        fixings: Fixings,
        notes: Notes,
        over_set: Callable[[f.Aggregate], Closure],
    ) -> None:
        self.rulebook = rulebook
        self.space = space
        self.clock = clock
        self.fixings = fixings
        self.notes = notes
        self._over_set = over_set
        self._counts: dict[f.Aggregate, f.Aggregate] = {}
        self._closures: dict[f.Formula, Closure] = {}
        self._aggregates: dict[tuple[str, ...], Closure] = {}
        self._values: dict[str, Closure] = {}
        self._chains = Chains()

    @property
    def placeholders_read(self) -> set[str]:
        return self.notes.placeholders

    def closure(self, node: f.Formula) -> Closure:
        if node not in self._closures:
            self._closures[node] = self._build(node)
        return self._closures[node]

    def counting(self, node: f.Aggregate) -> f.Aggregate:
        """The count of the rows that an aggregate reads."""
        if node not in self._counts:
            self._counts[node] = evolve(
                node, type=NUMBER, function="count", value=None, weight=None, by=None, options=()
            )
        return self._counts[node]

    def needed(self, node: f.Call, at: At) -> tuple[f.Formula, ...]:
        """The arguments that are worked out at these coordinates."""
        next_needed = FUNCTIONS[node.function][node.overload].next_needed
        if next_needed is None:
            return node.arguments
        position = next_needed(self.closure(node.arguments[0])(at))
        return node.arguments[:1] if position is None else (node.arguments[0], node.arguments[position])

    def destination(self, move: f.Move | MovedSet) -> Callable[[At], At | None]:
        return self.leading_to(move.date, move.keys)

    def leading_to(self, date: f.Formula | None, keys: Mapping[str, f.Formula]) -> Callable[[At], At | None]:
        """From given coordinates to those with this date and these keys; None if one of them is missing."""
        parts = [(self.space.slot[name], self._key(key, name)) for name, key in keys.items()]
        if date is not None:
            day = self.closure(date)
            if not parts:
                return lambda at: None if (found := day(at)) is None else (found, *at[1:])
            parts.append((DAY_SLOT, day))

        def lead(at: At) -> At | None:
            there, is_complete = list(at), True
            for slot, part in parts:
                there[slot] = found = part(at)
                is_complete &= found is not None
            return tuple(there) if is_complete else None

        return lead

    def _build(self, node: f.Formula) -> Closure:
        match node:
            case f.Constant(value=value):
                return lambda at: value
            case f.Today():
                return itemgetter(DAY_SLOT)
            case f.Key():
                return itemgetter(self.space.slot[node.dimension])
            case f.Cell(column=column):
                return lambda at: at[-1][column]
            case f.ParameterRef():
                return parameter_closure(self.rulebook.parameters[node.name], self.space, self.notes.placeholders)
            case f.ValueRef():
                if node.name not in self._values:
                    self._define(node.name, self.rulebook.values[node.name])
                return self._values[node.name]
            case f.FixingRef():
                return self._fixing(node)
            case f.Attribute():
                of, values = self._key(node.of, node.dimension), self.rulebook.dimensions[node.dimension].values
                attributes = {value.name: value.attributes[node.name] for value in values}
                return lambda at: attributes.get(of(at))
            case f.Neighbour():
                return self._neighbour(node)
            case f.Move():
                lead, target = self.destination(node), self.closure(node.target)
                return lambda at: None if (there := lead(at)) is None else target(there)
            case f.Call():
                call = call_closure(node, list(map(self.closure, node.arguments)), self.clock)
                # A number or a condition that varies by key is seldom asked for twice.
                seldom = node.needs.dimensions and node.type.kind in (Kind.NUMBER, Kind.FLAG)
                return call if node.needs.row or node.needs.fixings or seldom else self._cached(node, call)
            case f.Aggregate(source=None):
                return over_peers(node, self.closure)
            case f.Aggregate(source=Each() | Sequence() as source):
                aggregate = over_generated(node, source, self)
                return aggregate if node.needs.row else self._cached(node, aggregate)
        assert isinstance(node, f.Aggregate)
        # An aggregate that is written twice is worked out once.
        meaning = node.text, node.function, str(node.value is None), *map(_spelling, descendants(node))
        if meaning not in self._aggregates:
            self._aggregates[meaning] = self._over_set(node)
        return self._aggregates[meaning]

    def _cached(self, node: f.Formula, compute: Closure) -> Closure:
        store: dict[object, Scalar] = {}
        project, remember = projection(self.space.slots(node.needs)), self.fixings.remember
        if node.needs.fixings:
            return lambda at: remember(store, project(at), partial(compute, at))

        def recall(at: At) -> Scalar:
            if (value := store.get(key := project(at), _ABSENT)) is _ABSENT:
                value = store[key] = compute(at)
            return value

        return recall

    def _define(self, key: str, value: f.Value) -> None:
        formula, is_number = value.formula, value.formula.type.kind == Kind.NUMBER

        def compute(at: At) -> Scalar:
            try:
                result = inner(at)
                return bounded(result) if is_number and result else result
            except Failure as failure:
                raise failure.within(f"the value `{value.name}`") from None
            except FAULTS as fault:
                raise Failure(fault, value.about.place, value.name, at) from None

        self._values[key] = self._chained(value, compute) if value.chained else self._cached(formula, compute)
        inner = self.closure(formula)

    def _chained(self, value: f.Value, compute: Closure) -> Closure:
        store: dict[object, Scalar] = {}
        project = projection(self.space.slots(value.formula.needs) | {DAY_SLOT})
        first, remember = self.rulebook.span.first, self.fixings.remember

        def link(at: At) -> Scalar:
            if at[DAY_SLOT] < first:
                return None
            self._chains.check_direction(value, at)
            if (key := project(at)) in store:
                return store[key]
            return self._chains.follow(value, at, key, partial(remember, store, key, partial(compute, at)))

        return link

    def _fixing(self, node: f.FixingRef) -> Closure:
        slots = [self.space.slot[name] for name in self.rulebook.benchmarks[node.benchmark].by]
        name, field, read = node.benchmark, int(node.level), self.fixings.read

        def published(at: At) -> Scalar:
            try:
                found = read(name, at[DAY_SLOT], tuple([at[slot] for slot in slots]))
            except FAULTS as fault:
                raise Failure(fault, node.place, node.text, at) from None
            return found and found[field]

        return published

    def _key(self, node: f.Formula, dimension: str) -> Closure:
        """The key that a formula's text names, in whatever spelling."""
        text, known = self.closure(node), self.space.keys(dimension)
        if isinstance(node, f.Key) and node.dimension == dimension:
            return text

        def key(at: At) -> Scalar:
            found = text(at)
            if found is None or found in known:
                return found
            found = self.space.canonical(dimension, found)
            # An input's own unknown keys are reported with their rows.
            if found not in known and not (isinstance(node, f.Cell) and node.type.dimension == dimension):
                self.notes.unknown_keys.add((node, dimension, found))
            return found

        return key

    def _neighbour(self, node: f.Neighbour) -> Closure:
        of, every = self._key(node.of, node.dimension), list(self.space.keys(node.dimension))[:: node.step]
        beyond = {key: position + 1 for position, key in enumerate(every)}

        def neighbour(at: At) -> Scalar:
            current = self.space.keys(node.dimension, at[DAY_SLOT])
            return next((key for key in every[beyond.get(of(at), len(every)) :] if key in current), None)

        return neighbour if node.needs.row else self._cached(node, neighbour)
