"""Which key a name is read at for a row. This is decided here alone, and written into the graph as an implied move."""

from attrs import evolve

from rulesdsl.compiler.context import BROKEN, Scope, combined
from rulesdsl.graph.formulas import Aggregate, Cell, Formula, Move, Needs
from rulesdsl.graph.sets import Sequence


def at_row_keys(formula: Formula, scope: Scope) -> Formula:
    """A name, a move or an aggregate of a set, read at the keys that the row at hand has in its own columns.

    A move's destination and a generated set's arguments are formulas of the row, and have their keys already. If they
    still vary by a key of the row, that is through `outer`, so they must stay outside the implied move.
    """
    if isinstance(formula, Move) and _row_keys(combined(formula.date, *formula.keys.values()), formula, scope):
        return _with_target_at_row_keys(formula, scope)
    if isinstance(formula, Aggregate) and isinstance(formula.source, Sequence):
        arguments = combined(*formula.source.arguments)
        if _row_keys(arguments, formula, scope):
            return _with_clauses_at_row_keys(formula, arguments, scope)
    return wholly_at_row_keys(formula, scope)


def wholly_at_row_keys(formula: Formula, scope: Scope) -> Formula:
    """As `at_row_keys`, for a formula no part of which has been read at them yet."""
    return _implied(formula, _row_keys(formula.needs, formula, scope), scope)


def _row_keys(needs: Needs, formula: Formula, scope: Scope) -> dict[str, Formula]:
    """Of the dimensions in `needs`, those in which the row has a key of its own, each with its cell."""
    if scope.shape is None:
        return {}
    columns = scope.shape.columns
    names = sorted(name for name in needs.dimensions - scope.shape.matched if name in columns)
    return {name: Cell(columns[name], Needs(row=True), formula.place, name, name) for name in names}


def _implied(formula: Formula, keys: dict[str, Formula], scope: Scope) -> Formula:
    """The formula inside a move to these keys, which the row's cells give."""
    if not keys:
        return formula
    if not _is_alike_in_group(formula, keys, scope):
        return BROKEN
    needs = _without(formula.needs, keys) | Needs(row=True)
    return Move(formula.type, needs, formula.place, formula.text, formula, None, keys, implied=True)


def _with_target_at_row_keys(move: Move, scope: Scope) -> Formula:
    keys = _row_keys(_without(move.target.needs, dict(move.keys)), move, scope)
    if (target := _implied(move.target, keys, scope)) is BROKEN:
        return BROKEN
    needs = _without(move.needs, keys) | combined(move.date, *move.keys.values(), *keys.values())
    return evolve(move, target=target, needs=needs)


def _with_clauses_at_row_keys(aggregate: Aggregate, arguments: Needs, scope: Scope) -> Formula:
    clauses = combined(aggregate.value, aggregate.where, aggregate.weight, aggregate.by, *aggregate.options)
    keys = _row_keys(clauses, aggregate, scope)
    if not _is_alike_in_group(aggregate, keys, scope):
        return BROKEN
    needs = _without(aggregate.needs, keys) | arguments | combined(*keys.values())
    return evolve(aggregate, row_keys=keys, needs=needs)


def _is_alike_in_group(formula: Formula, keys: dict[str, Formula], scope: Scope) -> bool:
    """Reports a formula that differs within a group of rows, where one figure is needed for them all."""
    differing = [name for name in keys if scope.only is not None and name not in scope.only]
    if differing:
        message = f"`{formula.text}` differs by `{differing[0]}`, and one figure is needed for the whole group."
        scope.book.report("needs-aggregate", message, formula.place, "Aggregate it, as with `max`.")
    return not differing


def _without(needs: Needs, keys: dict[str, Formula]) -> Needs:
    return evolve(needs, dimensions=needs.dimensions - set(keys))
