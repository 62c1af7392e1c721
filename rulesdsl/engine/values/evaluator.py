"""Turns each formula into a closure: a function from coordinates to one exact value."""

from collections.abc import Callable, Hashable, Mapping
from datetime import date
from fractions import Fraction
from functools import partial
from operator import itemgetter
from typing import assert_never, cast

from attrs import evolve

from rulesdsl.engine.ageing import AgeingCache
from rulesdsl.engine.coordinates import DATE, Coordinates, Keys, axes_of, quick_coordinates
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.fixings import Fixings
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.narrowing import Closure, giving
from rulesdsl.engine.notes import Notes
from rulesdsl.engine.values.calls import call_closure
from rulesdsl.engine.values.chains import Chains
from rulesdsl.engine.values.generated import Lead, over_generated, over_peers
from rulesdsl.engine.values.nesting import Nesting
from rulesdsl.engine.values.parameters import parameter_closure
from rulesdsl.engine.values.recurring import once_for_each_figure, sole_fixing
from rulesdsl.engine.values.schedules import Timetable
from rulesdsl.functions.arithmetic import bounded
from rulesdsl.functions.registry import FUNCTIONS, Clock
from rulesdsl.graph import formulas as f
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.sets import Each, MovedSet, Sequence
from rulesdsl.graph.types import NUMBER, Kind, Scalar
from rulesdsl.graph.walk import descendants

_NUMBERS = (int, Fraction)


class Evaluator:
    def __init__(
        self,
        rulebook: Rulebook,
        space: KeySpace,
        clock: Clock,
        fixings: Fixings,
        notes: Notes,
        over_set: Callable[[f.Aggregate], Closure],
    ) -> None:
        """`over_set` makes the closure for an aggregate of an input or a named set, which is the row layer's work."""
        self.rulebook = rulebook
        self.space = space
        self.clock = clock
        self.fixings = fixings
        self.notes = notes
        self.nesting = Nesting()
        self._over_set = over_set
        self._counts: dict[f.Aggregate, f.Aggregate] = {}
        self._closures: dict[f.Formula, Closure] = {}
        self._aggregates: dict[Hashable, Closure] = {}
        self._values: dict[str, Closure] = {}
        self._timetables: dict[str, Timetable] = {}
        self._chains = Chains()
        self._dated_caches: list[AgeingCache[Hashable, Scalar]] = []

    def closure(self, node: f.Formula) -> Closure:
        if node not in self._closures:
            self._closures[node] = self._build(node)
        return self._closures[node]

    def value(self, node: f.Formula, at: Coordinates) -> Scalar:
        return (self._closures.get(node) or self.closure(node))(at)

    def age(self) -> None:
        """Lets go of the values that were not asked for since the last call. The links of chains are all kept."""
        for cache in self._dated_caches:
            cache.age()

    def counting(self, node: f.Aggregate) -> f.Aggregate:
        """The count of the rows that an aggregate reads."""
        if node not in self._counts:
            self._counts[node] = evolve(
                node, type=NUMBER, function="count", value=None, weight=None, by=None, options=()
            )
        return self._counts[node]

    def needed(self, node: f.Call, at: Coordinates) -> tuple[f.Formula, ...]:
        """The arguments that are worked out at these coordinates."""
        next_needed = FUNCTIONS[node.function][node.overload].next_needed
        if next_needed is None:
            return node.arguments
        position = next_needed(self.value(node.arguments[0], at))
        return node.arguments[:1] if position is None else (node.arguments[0], node.arguments[position])

    def destination(self, move: f.Move | MovedSet) -> Lead:
        return self.leading_to(move.date, move.keys)

    def leading_to(self, day: f.Formula | None, keys: Mapping[str, f.Formula]) -> Lead:
        """From given coordinates to those with this day and these keys; None if one of them is missing."""
        new_day = None if day is None else giving(self.closure(day), date)
        new_keys = [(self.space.position[name], self._key(key, name)) for name, key in keys.items()]

        def lead(at: Coordinates) -> Coordinates | None:
            there, is_complete = list(at.keys), True
            for position, key in new_keys:
                there[position] = key(at)
                if there[position] is None:
                    is_complete = False
            found = at.day
            if new_day is not None and (found := new_day(at)) is None:
                is_complete = False
            return quick_coordinates((found, tuple(there), at.row)) if is_complete else None

        return lead

    def key_of(self, benchmark: str) -> Callable[[Coordinates], tuple[str, ...]]:
        """From coordinates to the key of the benchmark's fixing there."""
        positions = [self.space.position[name] for name in self.rulebook.benchmarks[benchmark].by]
        if positions == list(range(len(self.space.position))):
            return cast(Callable[[Coordinates], tuple[str, ...]], itemgetter(1))
        pick: Callable[[Keys], Keys]
        if len(positions) > 1:
            pick = itemgetter(*positions)
        else:  # a slice, since one position alone would not give a tuple
            pick = itemgetter(slice(positions[0], positions[0] + 1) if positions else slice(0))
        return cast(Callable[[Coordinates], tuple[str, ...]], lambda at: pick(at.keys))

    def _build(self, node: f.Formula) -> Closure:
        match node:
            case f.Constant(value=value):
                return lambda at: value
            case f.Today():
                return itemgetter(0)
            case f.Key():
                position = self.space.position[node.dimension]
                return lambda at: at.keys[position]
            case f.Cell():
                return _cell(node.column)
            case f.ParameterRef():
                return parameter_closure(self.rulebook.parameters[node.name], self.space, self.notes)
            case f.ValueRef():
                if node.name not in self._values:
                    self._define(node.name, self.rulebook.values[node.name])
                return self._values[node.name]
            case f.FixingRef():
                return self._fixing(node)
            case f.Attribute():
                return self._attribute(node)
            case f.Neighbour():
                return self._neighbour(node)
            case f.PreviousDue():
                return self.timetable(node.benchmark).closure(node)
            case f.Apply():
                return self.closure(node.body)
            case f.Move():
                return self._move(node)
            case f.Call():
                return self._call(node)
            case f.Aggregate():
                return self._aggregate(node)
            case _:
                assert_never(node)

    def _move(self, node: f.Move) -> Closure:
        target = self.closure(node.target)
        if node.keys or node.date is None:
            lead = self.destination(node)
            return lambda at: None if (there := lead(at)) is None else target(there)
        new_day = giving(self.closure(node.date), date)
        return lambda at: None if (day := new_day(at)) is None else target(quick_coordinates((day, at.keys, at.row)))

    def _call(self, node: f.Call) -> Closure:
        call = call_closure(node, list(map(self.closure, node.arguments)), self.clock)
        if fixing := sole_fixing(node):
            return once_for_each_figure(self.closure(fixing), call)
        # A number or a condition that varies by key is seldom asked for twice.
        is_seldom_repeated = node.needs.dimensions and node.type.kind in (Kind.NUMBER, Kind.FLAG)
        if node.needs.fixings or is_seldom_repeated:
            return call
        return self._cached(node, call)

    def _aggregate(self, node: f.Aggregate) -> Closure:
        if node.source is None:
            return over_peers(node, self)
        if isinstance(node.source, Each | Sequence):
            return self._cached(node, over_generated(node, node.source, self))
        # An aggregate that is written twice is worked out once.
        meaning = node.text, node.function, node.value is None, *map(_hidden_by_text, descendants(node))
        if meaning not in self._aggregates:
            self._aggregates[meaning] = self._over_set(node)
        return self._aggregates[meaning]

    def _cached(self, node: f.Formula, compute: Closure) -> Closure:
        """Remembers each answer by the coordinates that the formula varies with, unless it reads a row."""
        if node.needs.row:
            return compute
        cache: AgeingCache[Hashable, Scalar] = AgeingCache()
        if node.needs.by_day:
            self._dated_caches.append(cache)
        store, project, remember = cache.recent, self.space.projection(axes_of(node.needs)), self.fixings.remember
        reads_fixings = node.needs.fixings

        def recall(at: Coordinates) -> Scalar:
            key = project(at)
            if key in store or cache.revive(key):
                return store[key]
            if reads_fixings:
                return remember(store, key, partial(compute, at))
            value = store[key] = compute(at)
            return value

        return recall

    def _define(self, key: str, value: f.Value) -> None:
        is_number = value.formula.type.kind == Kind.NUMBER

        def compute(at: Coordinates) -> Scalar:
            try:
                return within_limits(formula(at)) if is_number else formula(at)
            except Failure as failure:
                raise failure.within(f"the value `{value.name}`") from None
            except FAULTS as fault:
                raise Failure(fault, value.about.place, value.name, at) from None

        # In this order, since a chained value's formula names the value.
        self._values[key] = self._chained(value, compute) if value.chained else self._cached(value.formula, compute)
        formula = self.closure(value.formula)

    def _chained(self, value: f.Value, compute: Closure) -> Closure:
        store: dict[Hashable, Scalar] = {}
        project = self.space.projection(axes_of(value.formula.needs) | {DATE})
        first_day, remember = self.rulebook.span.first, self.fixings.remember

        def link(at: Coordinates) -> Scalar:
            if at.today < first_day:
                return None
            self._chains.check_direction(value, at)
            if (key := project(at)) in store:
                return store[key]
            return self._chains.follow(value, at, key, partial(remember, store, key, partial(compute, at)))

        return link

    def _fixing(self, node: f.FixingRef) -> Closure:
        key_of, read = self.key_of(node.benchmark), self.fixings.read

        def published(at: Coordinates) -> Scalar:
            assert at.day is not None
            try:
                found = read(node.benchmark, at.day, key_of(at))
            except FAULTS as fault:
                raise Failure(fault, node.place, node.text, at) from None
            if found is None:
                return None
            return found.level if node.level else found.value

        return published

    def timetable(self, benchmark: str) -> Timetable:
        if benchmark not in self._timetables:
            self._timetables[benchmark] = Timetable(self.rulebook.benchmarks[benchmark], self.rulebook, self)
        return self._timetables[benchmark]

    def _key(self, node: f.Formula, dimension: str) -> Callable[[Coordinates], str | None]:
        """The key that a formula's text names, in whatever spelling."""
        text, known = giving(self.closure(node), str), self.space.keys(dimension)
        if isinstance(node, f.Key) and node.dimension == dimension:
            return text
        # An input's own unknown keys are reported with their rows.
        is_of_an_input = isinstance(node, f.Cell) and node.type.dimension == dimension

        def key(at: Coordinates) -> str | None:
            found = text(at)
            if found is None or found in known:
                return found
            found = self.space.canonical(dimension, found)
            if found not in known and not is_of_an_input:
                self.notes.unknown_keys.add((node, dimension, found))
            return found

        return key

    def _attribute(self, node: f.Attribute) -> Closure:
        key, values = self._key(node.of, node.dimension), self.rulebook.dimensions[node.dimension].values
        attributes: dict[str | None, Scalar] = {value.name: value.attributes[node.name] for value in values}
        return lambda at: attributes.get(key(at))

    def _neighbour(self, node: f.Neighbour) -> Closure:
        key, every = self._key(node.of, node.dimension), list(self.space.keys(node.dimension))[:: node.step]
        following: dict[str | None, int] = {each: position + 1 for position, each in enumerate(every)}

        def neighbour(at: Coordinates) -> Scalar:
            current = self.space.keys(node.dimension, at.day)
            beyond = every[following.get(key(at), len(every)) :]
            return next((each for each in beyond if each in current), None)

        return self._cached(node, neighbour)


def within_limits(value: Scalar) -> Scalar:
    """The same value. Raises Undefined for a number of too many digits."""
    return bounded(value) if isinstance(value, _NUMBERS) else value


def _cell(column: str) -> Closure:
    def cell(at: Coordinates) -> Scalar:
        assert at.row is not None
        return at.row.cells[column]

    return cell


def _hidden_by_text(node: object) -> str:
    """What a formula's text leaves out: which value or argument a name means, and the spaces in quotation marks."""
    if isinstance(node, f.ValueRef):
        return node.name
    if isinstance(node, f.Constant):
        return f"{node.type.kind} {node.value}"
    return f"{type(node).__name__} {node.text}" if isinstance(node, f.Formula) else ""
