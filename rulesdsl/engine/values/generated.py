"""Sets that a formula makes, such as `each(bank)`, and aggregates over them. They are too small to be worth columns."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import compress
from typing import Any, Protocol, TypeAlias, cast

from rulesdsl.engine.coordinates import Coordinates, Row, quick_coordinates
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.narrowing import Closure
from rulesdsl.engine.ordering import text_order
from rulesdsl.engine.values.calls import implementation
from rulesdsl.engine.values.nesting import Nesting
from rulesdsl.engine.values.periods import MovingPeriod
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS, Clock, Undefined, reduce_values
from rulesdsl.graph.formulas import Aggregate, Formula
from rulesdsl.graph.sets import Each, Sequence
from rulesdsl.graph.types import TEXT, Scalar
from rulesdsl.graph.walk import descendants, row_reads
from rulesdsl.spelling import fold

# From coordinates to where a move leads; None if its date or a key is missing.
Lead: TypeAlias = Callable[[Coordinates], Coordinates | None]


class Closures(Protocol):
    """What is needed here of the evaluator, which imports this module."""

    space: KeySpace
    clock: Clock
    nesting: Nesting

    def closure(self, node: Formula) -> Closure: ...

    def leading_to(self, day: Formula | None, keys: Mapping[str, Formula]) -> Lead: ...


def column_of(source: Each | Sequence) -> str:
    return source.dimension if isinstance(source, Each) else FUNCTIONS[source.function][0].column


def members(source: Each | Sequence, closures: Closures) -> Callable[[Coordinates], list[Scalar]]:
    """From coordinates to the keys, days or moments that the set has there."""
    if isinstance(source, Each):
        return lambda at: list(closures.space.keys(source.dimension, at.day, published=True))
    compute = cast(Callable[..., list[Scalar]], implementation(source.function, source.overload, closures.clock))
    arguments = list(map(closures.closure, source.arguments))

    def generate(at: Coordinates) -> list[Scalar]:
        values = [argument(at) for argument in arguments]
        try:
            return [] if None in values else compute(*values)
        except FAULTS as fault:
            raise Failure(fault, source.arguments[0].place, source.text, at) from None

    return generate


def rows_of(
    node: Aggregate, source: Each | Sequence, closures: Closures
) -> Callable[[Coordinates], tuple[Coordinates | None, list[Coordinates]]]:
    """For given coordinates: where the aggregate is read, and its rows. None if a key of its row is missing."""
    column, generate = column_of(source), members(source, closures)
    lead = closures.leading_to(None, node.row_keys) if node.row_keys else None
    # Rows that hold their own list are freed only when Python looks for cycles, so they do that only if they must.
    reads_peers = _has_aggregate_of_peers(node)

    def rows_at(at: Coordinates) -> tuple[Coordinates | None, list[Coordinates]]:
        there = lead(at) if lead else at
        rows: list[Coordinates] = []
        if there is not None:
            day, keys, _ = there
            peers = rows if reads_peers else ()
            rows += [quick_coordinates((day, keys, Row({column: member}, peers))) for member in generate(at)]
        return there, rows

    return rows_at


def over_generated(node: Aggregate, source: Each | Sequence, closures: Closures) -> Closure:
    is_plain = isinstance(source, Sequence) and not (node.where or node.weight or node.by or node.options or node.folds)
    if is_plain and node.value is not None and _reads_only_its_row(node.value):
        return _over_moving_period(node, source, node.value, closures)
    rows_at, reduction = rows_of(node, source, closures), _Reduction(node, closures)

    def aggregate(at: Coordinates) -> Scalar:
        there, rows = rows_at(at)
        return None if there is None else reduction.of(rows, there)

    def within_limits(at: Coordinates) -> Scalar:
        there, rows = rows_at(at)
        try:
            return None if there is None else closures.nesting.within(len(rows), reduction.of, rows, there)
        except Undefined as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return aggregate if isinstance(source, Each) else within_limits


def over_peers(node: Aggregate, closures: Closures) -> Closure:
    """An aggregate with no set. Among a step's rows, the row layer has put its answer in the row."""
    reduction, per = _Reduction(node, closures), list(map(closures.closure, node.per))

    def group_of(row: Coordinates) -> list[Scalar]:
        values = zip((part(row) for part in per), node.per, strict=True)
        return [fold(value) if isinstance(value, str) and part.type.folds else value for value, part in values]

    def aggregate(at: Coordinates) -> Scalar:
        assert at.row is not None
        if node in at.row.cells:
            return at.row.cells[node]
        own = group_of(at)
        peers = [peer for peer in at.row.peers if group_of(peer) == own]
        return reduction.of(peers, at, without=at.row if node.others else None)

    return aggregate


def _over_moving_period(node: Aggregate, source: Each | Sequence, value: Formula, closures: Closures) -> Closure:
    column, generate, figure = column_of(source), members(source, closures), closures.closure(value)
    no_keys = closures.space.nowhere.keys
    period = MovingPeriod(REDUCERS[node.function], lambda day: figure(Coordinates(None, no_keys, Row({column: day}))))

    def aggregate(at: Coordinates) -> Scalar:
        try:
            terms = generate(at)
            return closures.nesting.within(len(terms), period.total, terms, at.keys)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return aggregate


@lru_cache(maxsize=1024)  # a trace asks again for each fixing
def _has_aggregate_of_peers(node: Aggregate) -> bool:
    return any(isinstance(part, Aggregate) and part.source is None for part in descendants(node))


def _reads_only_its_row(formula: Formula) -> bool:
    needs = formula.needs
    reads_peers = any(isinstance(read, Aggregate) for read in row_reads(formula))
    return not (needs.by_day or needs.dimensions or needs.fixings or reads_peers)


class _Reduction:
    """An aggregate's clauses, ready to be worked out over a list of rows."""

    def __init__(self, node: Aggregate, closures: Closures) -> None:
        def closure(clause: Formula | None) -> Closure | None:
            return None if clause is None else closures.closure(clause)

        self._node = node
        self._value = closure(node.value)
        self._where = closure(node.where)
        self._weight = closure(node.weight)
        self._by = closure(node.by)
        self._text_order = text_order(node.by.type if node.by else TEXT, closures.space.dimensions)
        self._options = list(map(closures.closure, node.options))

    def of(self, rows: list[Coordinates], at: Coordinates, without: Row | None = None) -> Scalar:
        node = self._node
        if self._where:
            rows = list(filter(self._where, rows))
        if self._by:
            rows = sorted(rows, key=self._rank)
        values: list[Scalar] = list(map(self._value, rows)) if self._value else [True] * len(rows)
        weights = list(map(self._weight, rows)) if self._weight else None
        options = [option(at) for option in self._options] if rows else []
        if without is not None:
            others = [row.row is not without for row in rows]
            values = list(compress(values, others))
            weights = None if weights is None else list(compress(weights, others))
        try:
            return reduce_values(REDUCERS[node.function], values, weights, options, node.folds)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    def _rank(self, row: Coordinates) -> tuple[bool, Any]:
        """Missing comes first."""
        assert self._by is not None
        rank = self._by(row)
        return rank is not None, self._text_order(rank) if isinstance(rank, str) else rank
