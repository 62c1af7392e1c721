"""Sets that a formula makes, such as `each(bank)`, and aggregates over them. They are too small to be worth columns."""

from collections.abc import Callable
from typing import Any, TypeAlias

from rulesdsl.engine.calls import Closure, implementation
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.periods import MovingPeriod
from rulesdsl.engine.space import DAY_SLOT, At, Space
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS, Clock, reduce_values
from rulesdsl.graph.formulas import Aggregate, Formula
from rulesdsl.graph.sets import Each, Sequence
from rulesdsl.graph.types import Scalar
from rulesdsl.graph.walk import row_reads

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


def rows_at(column: str, values: list[Scalar], at: At) -> list[At]:
    peers: list[At] = []
    peers += [(*at[:-1], {column: value, _PEERS: peers}) for value in values]
    return peers


def over_generated(node: Aggregate, source: Each | Sequence, closure: Compile, space: Space, clock: Clock) -> Closure:
    column, generate, reduce = column_of(source), members(source, closure, space, clock), _reduction(node, closure)
    value = node.value
    plain = isinstance(source, Sequence) and not (node.where or node.weight or node.by or node.options)
    if value is None or not plain or not _reads_only_its_row(value):
        return lambda at: reduce(rows_at(column, generate(at), at), at)
    figure = closure(value)
    period = MovingPeriod(REDUCERS[node.function], lambda member: figure((*space.nowhere[:-1], {column: member})))

    def aggregate(at: At) -> Scalar:
        try:
            return period.total(generate(at), at[1:-1])
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return aggregate


def _reads_only_its_row(formula: Formula) -> bool:
    needs = formula.needs
    among_peers = any(isinstance(read, Aggregate) for read in row_reads(formula))
    return not (needs.date or needs.dimensions or needs.fixings or among_peers)


def over_peers(node: Aggregate, closure: Compile) -> Closure:
    """An aggregate with no set. Among a step's rows, the columnar layer has put its answer in the row."""
    reduce, per = _reduction(node, closure), list(map(closure, node.per))

    def aggregate(at: At) -> Scalar:
        row = at[-1]
        if node in row:
            return row[node]
        own = [part(at) for part in per]
        peers = [peer for peer in row[_PEERS] if [part(peer) for part in per] == own]
        return reduce([peer for peer in peers if not (node.others and peer[-1] is row)], at)

    return aggregate


def _reduction(node: Aggregate, closure: Compile) -> Callable[[list[At], At], Scalar]:
    entry, options = REDUCERS[node.function], list(map(closure, node.options))
    value, where, weight, by = (part and closure(part) for part in (node.value, node.where, node.weight, node.by))

    def reduce(rows: list[At], at: At) -> Scalar:
        if where:
            rows = list(filter(where, rows))
        if by:
            rows = sorted(rows, key=lambda row: ((rank := by(row)) is not None, rank))
        values = list(map(value, rows)) if value else [True] * len(rows)
        weights = list(map(weight, rows)) if weight else None
        chosen = [option(at) for option in options] if rows else []
        try:
            return reduce_values(entry, values, weights, chosen)
        except FAULTS as fault:
            raise Failure(fault, node.place, node.text, at) from None

    return reduce
