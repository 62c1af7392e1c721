"""Moves to other coordinates: `x[date = ..., tenor = ...]`."""

from collections.abc import Iterator
from contextlib import contextmanager

from attrs import define, evolve, field

from rulesdsl.compiler.context import BROKEN, Scope, combined
from rulesdsl.graph.formulas import Constant, Formula, Move, Needs, Today
from rulesdsl.graph.types import Kind
from rulesdsl.problems import suggest
from rulesdsl.spelling import fold
from rulesdsl.syntax.formulas import Syntax


@define
class Destination:
    """Where a move leads. `pooled` holds the dimensions set to `all`; `broken` says that a problem was reported."""

    date: Formula | None = None
    keys: dict[str, Formula] = field(factory=dict)
    pooled: set[str] = field(factory=set)
    broken: bool = False

    @contextmanager
    def entered(self, scope: Scope) -> Iterator[None]:
        """Marks what is compiled inside as being read on another day, where a value may refer to itself."""
        before = scope.book.date_moves
        if self.date is not None:
            scope.book.date_moves += 1
        try:
            yield
        finally:
            scope.book.date_moves = before

    def needs_of(self, target: Needs) -> Needs:
        """The needs of something that has the needs `target`, once it is moved here."""
        needs = evolve(target, dimensions=target.dimensions - set(self.keys) - self.pooled)
        if self.date is not None and not isinstance(self.date, Today):
            # What is visible of the fixings depends on the day being determined, whatever day is read.
            needs = evolve(needs, date=target.fixings, keys_in_force=False, same_day=frozenset())
        return needs | combined(self.date, *self.keys.values())


def read_move(syntax: Syntax, scope: Scope) -> Destination:
    """The coordinates between the brackets of a move."""
    book = scope.book
    move = Destination()
    seen = set()
    for coordinate in syntax.parts[1:]:
        name, _, written = coordinate.parts
        formula: Formula | None = None
        if name in seen:
            formula = book.report("duplicate-key", f"`{name}` is moved twice.", coordinate.place, "Remove one.")
        elif name == "date" and written.text == "all":
            remedy = "Take the days that you want with a `window` step on the input."
            formula = book.report("bad-move", "Dates cannot be pooled.", written.place, remedy)
        elif name == "date":
            formula = move.date = scope.expect(scope.compile(written), Kind.DATE)
        elif name in book.spoilt:
            formula = BROKEN
        elif name not in book.dimensions:
            remedy = f"To select rows, write `where`. {suggest(name, ['date', *book.dimensions])}"
            formula = book.report("unknown-name", f"`{name}` is not a coordinate.", coordinate.place, remedy)
        elif written.text == "all":
            move.pooled.add(name)
        else:
            formula = move.keys[name] = _key(name, scope.expect(scope.compile(written), Kind.TEXT), scope)
        seen.add(name)
        book.used.add(name)
        move.broken |= formula is BROKEN
    return move


def _key(name: str, key: Formula, scope: Scope) -> Formula:
    values = scope.book.dimensions[name].values
    names = [value.name for value in values]
    spellings = {fold(spelling) for value in values for spelling in (value.name, *value.aliases)}
    if isinstance(key, Constant) and isinstance(key.value, str) and names and fold(key.value) not in spellings:
        message = f"`{key.value}` is not a value of `{name}`."
        return scope.book.report("unknown-name", message, key.place, suggest(key.value, names))
    return key


def fits(move: Destination, target: Needs, syntax: Syntax, scope: Scope) -> bool:
    """Whether the move can be compiled. One along a dimension that the target lacks is reported: it changes nothing."""
    if target.chained and not move.pooled:
        return True  # its dimensions may not all be known yet
    for name in sorted((set(move.keys) | move.pooled) - target.dimensions):
        message = f"`{syntax.parts[0].text}` does not vary by `{name}`."
        scope.book.report("bad-move", message, syntax.place, f"Remove `{name}` from the brackets.")
        return target.chained  # a later pass may find the dimension, and drop this report
    return True


def moved(target: Formula, move: Destination, syntax: Syntax, scope: Scope) -> Formula:
    """`target` read at the destination, or BROKEN."""
    if target is BROKEN or move.broken or not fits(move, target.needs, syntax, scope):
        return BROKEN
    return Move(target.type, move.needs_of(target.needs), syntax.place, syntax.text, target, move.date, move.keys)
