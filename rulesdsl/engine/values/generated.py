"""Sets that a formula makes, such as `each(bank)`, and aggregates over them. They are too small to be worth columns."""

from collections.abc import Callable
from itertools import compress
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from rulesdsl.engine.coordinates import DAY_SLOT, At, Space
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.values.calls import Closure, implementation
from rulesdsl.engine.values.periods import MovingPeriod
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS, Clock, reduce_values
from rulesdsl.graph.formulas import Aggregate, Formula
from rulesdsl.graph.sets import Each, Sequence
from rulesdsl.graph.types import Scalar
from rulesdsl.graph.walk import row_reads
from rulesdsl.spelling import fold

if TYPE_CHECKING:
    from rulesdsl.engine.values.formulas import Scalars

Compile: TypeAlias = Callable[[Formula], Closure]
Row: TypeAlias = dict[Any, Scalar]
# Under this key a generated row holds all the rows of its set.
_PEERS = object()


def column_of(source: Each | Sequence) -> str:
    return source.dimension if isinstance(source, Each) else FUNCTIONS[source.function][0].column


def members(source: Each | Sequence, closure: Compile, space: Space, clock: Clock) -> Callable[[At], list[Scalar]]:
    if isinstance(source, Each):
        return lambda at: list(space.keys(source.dimension, at[DAY_SLOT], published=True))
    compute, arguments = implementation(source.function, 0, clock), list(map(closure, source.arguments))

    def generate(at: At) -> list[Scalar]:
        values = [argument(at) for argument in arguments]
        try:
            return [] if None in values else list(compute(*values))
        except FAULTS as fault:
            raise Failure(fault, source.arguments[0].place, source.text, at) from None

    return generate


def rows_of(node: Aggregate, source: Each | Sequence, scalars: "Scalars") -> Callable[[At], tuple[At | None, list[At]]]:
    """For given coordinates: where the aggregate is read, and its rows. None if a key of its row is missing."""
    column, generate = column_of(source), members(source, scalars.closure, scalars.space, scalars.clock)
    lead = scalars.leading_to(None, node.row_keys) if node.row_keys else None

    def rows_at(at: At) -> tuple[At | None, list[At]]:
        there = lead(at) if lead else at
        peers: list[At] = []
        if there is not None:
            peers += [(*there[:-1], {column: value, _PEERS: peers}) for value in generate(at)]
        return there, peers

    return rows_at


def over_generated(node: Aggregate, source: Each | Sequence, scalars: "Scalars") -> Closure:
    value = node.value
    is_plain = isinstance(source, Sequence) and not (node.where or node.weight or node.by or node.options)
    if value is not None and is_plain and _reads_only_its_row(value) and not node.folds:
        return _over_moving_period(node, source, value, scalars)
    rows_at, reduce = rows_of(node, source, scalars), _reduction(node, scalars.closure)

    def aggregate(at: At) -> Scalar:
        there, rows = rows_at(at)
        return None if there is None else reduce(rows, there)

    return aggregate


def _over_moving_period(node: Aggregate, source: Each | Sequence, value: Formula, scalars: "Scalars") -> Closure:
    column, generate = column_of(source), members(source, scalars.closure, scalars.space, scalars.clock)
    figure, nowhere = scalars.closure(value), scalars.space.nowhere
    period = MovingPeriod(REDUCERS[node.function], lambda member: figure((*nowhere[:-1], {column: member})))

    def aggregate(at: At) -> Scalar:
        try:
            return period.total(generate(at), at[1:-1])
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return aggregate


def _reads_only_its_row(formula: Formula) -> bool:
    needs = formula.needs
    among_peers = any(isinstance(read, Aggregate) for read in row_reads(formula))
    return not (needs.by_day or needs.dimensions or needs.fixings or among_peers)


def over_peers(node: Aggregate, closure: Compile) -> Closure:
    """An aggregate with no set. Among a step's rows, the columnar layer has put its answer in the row."""
    reduce, per = _reduction(node, closure), [(closure(part), part.type.folds) for part in node.per]

    def group_of(row: At) -> list[Scalar]:
        values = [(part(row), folds) for part, folds in per]
        return [fold(value) if folds and value is not None else value for value, folds in values]

    def aggregate(at: At) -> Scalar:
        row = at[-1]
        if node in row:
            return row[node]
        own = group_of(at)
        peers = [peer for peer in row[_PEERS] if group_of(peer) == own]
        return reduce(peers, at, row if node.others else None)

    return aggregate


class _Reduction(Protocol):
    def __call__(self, rows: list[At], at: At, without: Row | None = None) -> Scalar: ...


def _reduction(node: Aggregate, closure: Compile) -> _Reduction:
    entry, options = REDUCERS[node.function], list(map(closure, node.options))
    value, where, weight, by = (part and closure(part) for part in (node.value, node.where, node.weight, node.by))

    def reduce(rows: list[At], at: At, without: Row | None = None) -> Scalar:
        if where:
            rows = list(filter(where, rows))
        if by:
            rows = sorted(rows, key=lambda row: ((rank := by(row)) is not None, rank))
        values = list(map(value, rows)) if value else [True] * len(rows)
        weights = list(map(weight, rows)) if weight else None
        chosen = [option(at) for option in options] if rows else []
        if without is not None:
            others = [row[-1] is not without for row in rows]
            values, weights = list(compress(values, others)), weights and list(compress(weights, others))
        try:
            return reduce_values(entry, values, weights, chosen, node.folds)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return reduce
