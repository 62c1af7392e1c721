"""The warning that a move on an aggregate's set also moves what its clauses read."""

from collections.abc import Iterator

from rulesdsl.compiler.context import Scope
from rulesdsl.compiler.moves import Destination
from rulesdsl.graph.formulas import Aggregate, Attribute, Call, Formula, Move, Today
from rulesdsl.graph.walk import children
from rulesdsl.syntax.formulas import Syntax


def warn_of_moved_clauses(aggregate: Aggregate, move: Destination, written: Syntax, scope: Scope) -> None:
    """Warns if the same move, made in a named set, could give another answer."""
    assert aggregate.source is not None
    clauses = [part for part in (aggregate.value, aggregate.where, aggregate.weight, aggregate.by) if part]
    found: list[Formula] = []
    if move.date is not None and not isinstance(move.date, Today):
        found += [part for clause in (*clauses, *aggregate.options) for part in _varying_by_day(clause)]
    for name in move.keys:
        found += [option for option in aggregate.options if name in option.needs.dimensions]
        if name in aggregate.source.shape.columns:
            # Either way the rows have the key that was moved to, and read every name there.
            found += [part for clause in clauses for part in _outer_parts(clause) if name in part.needs.dimensions]
        else:
            found += [clause for clause in clauses if name in clause.needs.dimensions]
    if not found:
        return
    brackets = written.text[written.text.index("[", len(written.parts[0].text)) :]
    message = (
        f"The move on `{written.parts[0].text}` moves the whole aggregate, so `{found[0].text}` is read there too."
    )
    remedy = (
        f"If you mean that, move the aggregate itself: `{aggregate.function}(...){brackets}`. "
        f"To move only the rows, aggregate a set that has `from: {written.text}`."
    )
    scope.book.warn("moved-clause", message, found[0].place, remedy)


def _varying_by_day(formula: Formula) -> Iterator[Formula]:
    """The parts that depend on the day at which the formula is worked out. A row's own `date` does not."""
    if not formula.needs.by_day or (isinstance(formula, Today) and formula.text == "date"):
        return
    if isinstance(formula, Move) and formula.date is not None:
        for part in (formula.date, *formula.keys.values()):
            yield from _varying_by_day(part)
    elif isinstance(formula, Call | Attribute | Move) or (isinstance(formula, Aggregate) and formula.source is None):
        for child in children(formula):
            yield from _varying_by_day(child)
    else:
        yield formula


def _outer_parts(node: object) -> Iterator[Formula]:
    """The parts that are read at the aggregate's own keys, and not at the row's."""
    if isinstance(node, Call) and node.function == "outer":
        yield node
    elif isinstance(node, Aggregate) and node.source is not None:
        yield from _outer_parts(node.source)
    elif isinstance(node, Move):
        for part in (node.date, *node.keys.values()):
            if part is not None:
                yield from _outer_parts(part)
    else:
        if isinstance(node, Aggregate):
            yield from node.options
        for child in children(node):
            yield from _outer_parts(child)
