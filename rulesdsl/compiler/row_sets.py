"""Where rows come from: inputs, named sets, moved sets, generated sets and unions."""

from collections.abc import Collection

from attrs import evolve

from rulesdsl.compiler.calls import operation, plain_arguments
from rulesdsl.compiler.context import Scope, combined
from rulesdsl.compiler.inputs import input_shape
from rulesdsl.compiler.moves import Destination, fits, read_move
from rulesdsl.functions.registry import FUNCTIONS, same
from rulesdsl.graph.formulas import Call, Needs
from rulesdsl.graph.sets import Each, InputRows, MovedSet, RowSet, Sequence, SetRef, Shape, Union
from rulesdsl.graph.types import Kind, Type
from rulesdsl.problems import Place, suggest
from rulesdsl.syntax.formulas import Syntax


def names_a_set(syntax: Syntax, scope: Scope) -> bool:
    book = scope.book
    name = syntax.parts[0] if syntax.parts else ""
    if syntax.form == "move":
        return names_a_set(syntax.parts[0], scope)
    if syntax.form == "call":
        if name in book.root.section("formulas"):
            return False
        return name == "each" or (name in FUNCTIONS and bool(FUNCTIONS[name][0].column))
    if syntax.form != "name" or (scope.shape is not None and name in scope.shape.columns):
        return False
    # Outside a step no column is in sight, so an unknown name is a misspelt set.
    if scope.shape is None:
        return True
    return name in ("rows", "others", *book.inputs, *book.root.section("sets").keys, *book.spoilt)


def compile_set(syntax: Syntax, scope: Scope) -> RowSet | None:
    """The set that a name, a move or a call stands for, or None once a problem has been reported."""
    book = scope.book
    name = syntax.parts[0] if syntax.parts else ""
    if syntax.form == "move":
        move = read_move(syntax, scope.over(None))
        with move.entered(scope):
            source = compile_set(syntax.parts[0], scope.over(None))
        return None if source is None or move.broken else relocate(source, move, syntax, scope)
    if syntax.form == "call" and names_a_set(syntax, scope):
        return _each(syntax, scope) if name == "each" else _sequence(syntax, scope)
    name = syntax.text
    book.used.add(name)
    if name in book.inputs:
        return InputRows(input_shape(book, book.inputs[name]), name, name)
    if name in book.root.section("sets"):
        pipeline = book.pipeline(name, syntax.place)
        return None if pipeline is None else SetRef(pipeline.shape, name, name)
    if name not in book.spoilt:
        remedy = suggest(name, [*book.root.section("sets").keys, *book.inputs])
        if name in book.dimensions:
            remedy = f"For a row for each of its values, write `each({name})`."
        elif name in book.outlines or name == "history":
            remedy = (
                "Read past fixings as in `mean(rate[date = day] of business_days(business_day(-5), business_day(-1)))`."
            )
        book.report("unknown-name", f"`{name}` is not a set or an input.", syntax.place, remedy)
    return None


def relocate(source: RowSet, move: Destination, syntax: Syntax, scope: Scope) -> RowSet | None:
    """`source` at the move's destination, or None if the move does not fit it."""
    if not fits(move, source.shape.needs, syntax, scope):
        return None
    # Pooling takes the values that are in force, so the result depends on the day if they do.
    dated = Needs(date=any(scope.book.dimensions[name].varies for name in move.pooled))
    unmatched = {*move.keys, *move.pooled}
    if move.date is not None:
        unmatched.add("date")
    # A row that is moved relative to its key, as by `next(tenor)`, stands in for that key, and is not loose.
    picked = set(move.keys) - combined(move.date, *move.keys.values()).dimensions
    shape = Shape(
        source.shape.columns,
        Needs(),
        matched=source.shape.matched - unmatched,
        loose=source.shape.loose | picked | move.pooled,
        own_keys=source.shape.own_keys - unmatched if move.date is None else frozenset(),
    )
    shape = widened(shape, move.needs_of(scope.book.reading(source.shape.needs) | dated))
    return MovedSet(shape, syntax.text, source, move.date, move.keys, frozenset(move.pooled))


def widened(shape: Shape, needs: Needs) -> Shape:
    """The shape with these needs too. A new coordinate is a column as well."""
    new = sorted(needs.dimensions - set(shape.columns))
    columns = {**shape.columns, **{name: Type(Kind.TEXT, dimension=name) for name in new}}
    return evolve(
        shape, columns=columns, needs=shape.needs | evolve(needs, row=False), matched=shape.matched | set(new)
    )


def unite(sources: Collection[RowSet], place: Place, scope: Scope) -> RowSet | None:
    """The sets end to end, or None after a report if a column differs in type."""
    needs = Needs()
    for source in sources:
        needs |= source.shape.needs
    shapes = [widened(source.shape, needs) for source in sources]
    columns = {}
    for name in dict.fromkeys(name for shape in shapes for name in shape.columns):
        types = [shape.columns[name] for shape in shapes if name in shape.columns]
        if len({type.kind for type in types}) > 1:
            message = f"The column `{name}` is not of one type in all of these sets."
            scope.book.report("type-mismatch", message, place, "Rename it in one of them.")
            return None
        columns[name] = same(*types)
    matched = frozenset.intersection(*(shape.matched for shape in shapes))
    loose = frozenset().union(*(shape.loose for shape in shapes))
    shape = Shape(columns, needs, matched, loose, frozenset.intersection(*(shape.own_keys for shape in shapes)))
    return Union(shape, ", ".join(source.text for source in sources), tuple(sources))


def _each(syntax: Syntax, scope: Scope) -> RowSet | None:
    book = scope.book
    name = ", ".join(part.text for part in syntax.parts[1:])
    if len(syntax.parts) == 2 and len(syntax.parts[1].parts) == 1:
        name = syntax.parts[1].parts[0].text  # without any brackets
    if name not in book.dimensions:
        if name not in book.spoilt:
            book.report(
                "unknown-name", f"There is no dimension `{name}`.", syntax.place, suggest(name, book.dimensions)
            )
        return None
    book.used.add(name)
    columns = {name: Type(Kind.TEXT, dimension=name)}
    needs = Needs(date=book.dimensions[name].varies)
    return Each(Shape(columns, needs, loose=frozenset({name})), syntax.text, name)


def _sequence(syntax: Syntax, scope: Scope) -> RowSet | None:
    call = operation(syntax.parts[0], plain_arguments(syntax, scope), syntax, scope)
    if not isinstance(call, Call):
        return None
    shape = widened(Shape({FUNCTIONS[call.function][0].column: call.type}, Needs()), call.needs)
    return Sequence(evolve(shape, needs=call.needs), syntax.text, call.function, call.arguments, call.overload)
