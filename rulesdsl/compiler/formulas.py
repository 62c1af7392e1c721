"""A formula's syntax tree to its typed node."""

from attrs import evolve

from rulesdsl.compiler.aggregates import compile_aggregate
from rulesdsl.compiler.calls import compile_call, operation
from rulesdsl.compiler.context import BROKEN, Scope
from rulesdsl.compiler.listed_attributes import listed_attribute
from rulesdsl.compiler.misreadings import warn_of_hyphens, warn_of_split_numbers
from rulesdsl.compiler.moves import moved, read_move
from rulesdsl.compiler.named_formulas import compile_use
from rulesdsl.compiler.names import compile_column, compile_name
from rulesdsl.compiler.row_keys import at_row_keys
from rulesdsl.compiler.schedules import compile_previous, is_of_a_benchmark
from rulesdsl.functions.registry import REDUCERS
from rulesdsl.graph.formulas import Attribute, Constant, FixingRef, Formula, Move, Needs, Neighbour
from rulesdsl.graph.types import Kind, Type
from rulesdsl.problems import suggest
from rulesdsl.syntax.formulas import Syntax
from rulesdsl.syntax.literals import SPELLINGS
from rulesdsl.syntax.tree import Text

NEIGHBOURS = {"next": 1, "previous": -1}


def compile_formula(syntax: Syntax, scope: Scope) -> Formula:
    """The typed node for a formula, or BROKEN once a problem in it has been reported."""
    parts = syntax.parts
    if syntax.form == "call":
        warn_of_split_numbers(syntax, scope.book)
    match syntax.form:
        case "literal":
            return _literal(syntax, scope)
        case "string":
            text = _unquoted(syntax)
            return Constant(Type(Kind.TEXT, choices=(text,)), Needs(), syntax.place, syntax.text, text)
        case "list":
            return _list(syntax, scope)
        case "name":
            if (named := compile_name(syntax, scope)) is not BROKEN:
                warn_of_hyphens(syntax, scope.book)
            return named
        case "member":
            return _member(syntax, scope)
        case "move":
            return _move(syntax, scope)
        case "call" if parts[0] in scope.book.root.section("formulas"):
            return compile_use(syntax, scope)
        case "call" if parts[0] in REDUCERS:
            return compile_aggregate(syntax, scope)
        case "call" if parts[0] in NEIGHBOURS:
            return _neighbour(syntax, scope)
        case "call":
            return compile_call(syntax, scope)
        case "not_in":
            listed = operation("in", [scope.compile(parts[0]), scope.compile(parts[3])], syntax, scope)
            return operation("not", [listed], syntax, scope)
    operator = next(part for part in parts if isinstance(part, str))
    return operation(operator, [scope.compile(part) for part in parts if isinstance(part, Syntax)], syntax, scope)


def _literal(syntax: Syntax, scope: Scope) -> Formula:
    if (literal := scope.book.literal(Text(syntax.text, syntax.place))) is None:
        is_key = any(value.name == syntax.text for each in scope.book.dimensions.values() for value in each.values)
        remedy = f'Put it in double quotes: "{syntax.text}".' if is_key else SPELLINGS
        return scope.book.report("bad-literal", f"`{syntax.text}` cannot be read.", syntax.place, remedy)
    value, type = literal
    return BROKEN if value is None else Constant(type, Needs(), syntax.place, syntax.text, value)


def _unquoted(string: Syntax) -> str:
    quoted: str = string.parts[0]
    return quoted[1:-1].replace('""', '"')


def _list(syntax: Syntax, scope: Scope) -> Formula:
    for part in syntax.parts:
        if part.form != "string":
            remedy = 'Write ["a", "b"]. For other values, join comparisons with `or`.'
            return scope.book.report("type-mismatch", "A list holds texts in double quotes only.", part.place, remedy)
    items = tuple(_unquoted(part) for part in syntax.parts)
    return Constant(Type(Kind.LIST, choices=items), Needs(), syntax.place, syntax.text, items)


def _member(syntax: Syntax, scope: Scope) -> Formula:
    """`owner.name`: a joined column, a benchmark's level, or an attribute of a dimension's value."""
    owner, name = syntax.parts
    column = _dotted(syntax)
    if scope.shape is not None:
        if column in scope.shape.columns:
            return compile_column(column, syntax, scope)
        if siblings := [known for known in scope.shape.columns if known.startswith(f"{_dotted(owner)}.")]:
            remedy = suggest(column, siblings)
            return scope.book.report("unknown-name", f"There is no column `{column}`.", syntax.place, remedy)
    target = scope.compile(owner)
    if target is BROKEN or scope.book.is_unsettled(target):
        return target
    if name == "level" and (level := _level_of(target, syntax, scope)) is not None:
        return level
    if target.type.dimension is None:
        remedy = "A dot reads a dimension's attribute, a joined column, or a benchmark's `level`."
        return scope.book.report("unknown-name", f"`{owner.text}` has no `{name}`.", syntax.place, remedy)
    dimension = scope.book.dimensions[target.type.dimension]
    if dimension.listed_in:
        return listed_attribute(target, dimension, syntax, scope)
    if name not in dimension.attributes:
        message = f"`{dimension.name}` has no attribute `{name}`."
        return scope.book.report("unknown-name", message, syntax.place, suggest(name, dimension.attributes))
    return Attribute(dimension.attributes[name], target.needs, syntax.place, syntax.text, target, dimension.name, name)


def _dotted(syntax: Syntax) -> str:
    """`a.b.c` as the name of a joined column, however it is spaced or bracketed."""
    return f"{_dotted(syntax.parts[0])}.{syntax.parts[1]}" if syntax.form == "member" else syntax.text


def _level_of(target: Formula, syntax: Syntax, scope: Scope) -> Formula | None:
    """The level that set a fixing, moved or not. None if `target` is no fixing."""
    if isinstance(target, FixingRef) and not target.level:
        levels = scope.book.outlines[target.benchmark.replace("-", "_")].levels
        return evolve(target, type=Type(Kind.TEXT, choices=levels), text=syntax.text, level=True)
    if isinstance(target, Move) and (inner := _level_of(target.target, syntax, scope)) is not None:
        return evolve(
            target, type=inner.type, text=syntax.text, target=evolve(inner, text=f"{target.target.text}.level")
        )
    return None


def _move(syntax: Syntax, scope: Scope) -> Formula:
    move = read_move(syntax, scope)
    if move.pooled:
        remedy = "Aggregate over the keys, as in `mean(rate of each(bank))`."
        return scope.book.report("bad-move", "Only a set can be pooled with `all`.", syntax.place, remedy)
    owner = syntax.parts[0]
    if scope.shape is not None and owner.text in scope.shape.columns and owner.text not in scope.book.dimensions:
        remedy = "Move the set that it is in, or use a `join` or `preceding` step."
        return scope.book.report("bad-move", f"`{owner.text}` is a column, and cannot be moved.", owner.place, remedy)
    with move.entered(scope):
        target = scope.over(None).compile(owner)
    return at_row_keys(moved(target, move, syntax, scope), scope)


def _neighbour(syntax: Syntax, scope: Scope) -> Formula:
    name, *arguments = syntax.parts
    if name == "previous" and arguments and _is_plain(arguments[0]):
        plain = [arguments[0].parts[0], *arguments[1:]]
        if is_of_a_benchmark(plain, scope):
            return compile_previous(plain, syntax, scope)
    of = scope.compile(arguments[0].parts[0]) if len(arguments) == 1 and _is_plain(arguments[0]) else None
    if of is not None and (of is BROKEN or scope.book.is_unsettled(of)):
        return of
    if of is None or of.type.dimension is None:
        message = f"`{name}` takes a value of a dimension."
        remedy = f"Write it as `{name}(tenor)`."
        if name == "previous":
            remedy += " To go back to a benchmark's last fixing, write `previous(x, benchmark)`."
        return scope.book.report("bad-arguments", message, syntax.place, remedy)
    needs = of.needs | Needs(date=scope.book.dimensions[of.type.dimension].varies)
    return Neighbour(of.type, needs, syntax.place, syntax.text, of, of.type.dimension, NEIGHBOURS[name])


def _is_plain(subject: Syntax) -> bool:
    return len(subject.parts) == 1 and subject.parts[0].form != "clause"
