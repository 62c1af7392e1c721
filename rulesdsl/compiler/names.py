"""What a name in a formula means."""

from rulesdsl.compiler.context import BROKEN, Scope
from rulesdsl.compiler.row_keys import at_row_keys, wholly_at_row_keys
from rulesdsl.graph.formulas import Cell, Constant, FixingRef, Formula, Key, Needs, ParameterRef, Today, ValueRef
from rulesdsl.graph.types import DATE, FLAG, Kind, Type
from rulesdsl.problems import suggest
from rulesdsl.spelling import fold
from rulesdsl.syntax.formulas import Syntax

_CONSTANTS = {"true": (FLAG, True), "false": (FLAG, False), "missing": (Type(Kind.MISSING), None)}


def compile_name(syntax: Syntax, scope: Scope) -> Formula:
    name, book = syntax.text, scope.book
    if scope.shape is not None and name in scope.shape.columns:
        if scope.is_argument(name):
            message = f"`{name}` is both an argument of this formula and a column here."
            return book.report("duplicate-key", message, syntax.place, "Rename the argument.")
        if name in formula_names(scope.over(None)) and name not in book.dimensions:
            remedy = "Here it means the column. Rename one of them."
            book.warn("shadowed-name", f"`{name}` is both a column and a declared name.", syntax.place, remedy)
        return compile_column(name, syntax, scope)
    if scope.is_argument(name):
        return _argument(syntax, scope)
    if name in _CONSTANTS:
        type, value = _CONSTANTS[name]
        return Constant(type, Needs(), syntax.place, name, value)
    if name == "today":
        return Today(DATE, Needs(date=True), syntax.place, name)
    book.used.add(scope.local.get(name, name))
    reference = _reference(syntax, scope)
    return _unknown(syntax, scope) if reference is None else at_row_keys(reference, scope)


def formula_names(scope: Scope) -> list[str]:
    """Every name that a formula can use here."""
    book = scope.book
    declared = [*book.dimensions, *book.parameters, *book.root.section("values").keys, *book.outlines]
    own = [*scope.local, *(scope.use.arguments if scope.use else ())]
    return [*(scope.shape.columns if scope.shape else ()), *own, *declared, "today"]


def compile_column(name: str, syntax: Syntax, scope: Scope) -> Formula:
    assert scope.shape is not None
    type = scope.shape.columns[name]
    scope.book.used_columns.update((name, name.rpartition(".")[2]))
    if name in scope.shape.matched:
        return Today(DATE, Needs(date=True), syntax.place, name) if name == "date" else _key(name, syntax)
    if type is BROKEN.type:
        return BROKEN
    if scope.only is not None and name not in scope.only:
        message = f"`{name}` differs from row to row, and one figure is needed for the whole group."
        return scope.book.report("needs-aggregate", message, syntax.place, f"Aggregate it, as in `max({name})`.")
    return Cell(type, Needs(row=True), syntax.place, name, name)


def _argument(syntax: Syntax, scope: Scope) -> Formula:
    """What a named formula was given. Within a move or an aggregate, it is read there as a named value would be."""
    use, name = scope.use, syntax.text
    assert use is not None
    given = use.arguments[name]
    if name in use.hidden:
        message = f"`{name}` is `{given.text}`, which belongs to a row that cannot be seen here."
        remedy = "Such an argument cannot be moved, or read in an aggregate of another set. Use a `join` step."
        return scope.book.report("bad-arguments", message, syntax.place, remedy)
    return given if use.is_outermost else wholly_at_row_keys(given, scope)


def _key(name: str, syntax: Syntax) -> Key:
    return Key(Type(Kind.TEXT, dimension=name), Needs(dimensions=frozenset({name})), syntax.place, name, name)


def _reference(syntax: Syntax, scope: Scope) -> Formula | None:
    """The value, dimension, parameter or benchmark of this name, if there is one."""
    name, book, place = syntax.text, scope.book, syntax.place
    if name in scope.local or name in book.root.section("values"):
        key = scope.local.get(name, name)
        like = book.values[key].formula if name in scope.local else book.value(name, place)
        return BROKEN if like is BROKEN else ValueRef(like.type, like.needs, place, name, key)
    if name in book.dimensions:
        return _key(name, syntax)
    if (parameter := book.parameters.get(name)) is not None:
        open_ended = any(book.dimensions[dimension].listed_in for dimension in parameter.by)
        needs = Needs(date=len(parameter.settings) > 1, dimensions=frozenset(parameter.by), may_fail=open_ended)
        return ParameterRef(parameter.type, needs, place, name, name)
    if (outline := book.outlines.get(name)) is not None:
        needs = Needs(
            date=True, dimensions=frozenset(outline.by), fixings=True, same_day=frozenset({outline.name}), may_fail=True
        )
        return FixingRef(outline.type, needs, place, name, outline.name)
    return None


def _unknown(syntax: Syntax, scope: Scope) -> Formula:
    """Reports a name that means nothing here, with the likeliest remedy, and returns BROKEN."""
    name, book = syntax.text, scope.book
    if name in {spoilt.replace("-", "_") for spoilt in book.spoilt}:
        return BROKEN
    if name in book.inputs or name in book.root.section("sets"):
        remedy = f"Aggregate it, as in `count({name})` or `mean(rate of {name})`."
        return book.report("needs-aggregate", f"`{name}` is a set of rows, not one value.", syntax.place, remedy)
    if name in book.root.section("formulas"):
        remedy = f"Give it its arguments, as in `{name}(...)`."
        return book.report("bad-arguments", f"`{name}` is a named formula.", syntax.place, remedy)
    remedy = suggest(name, formula_names(scope))
    choices: list[str] = []
    if scope.shape is not None:
        choices += [choice for type in scope.shape.columns.values() for choice in type.choices or ()]
    choices += [value.name for dimension in book.dimensions.values() for value in dimension.values]
    choices += [choice for parameter in book.parameters.values() for choice in parameter.type.choices or ()]
    if name == "date":
        remedy = "The day being determined is `today`."
    elif fold(name) in map(fold, choices):
        remedy = f'If you mean the text, put it in double quotes: "{name}".'
    elif hyphenated := [key for key, outline in book.outlines.items() if name in outline.name.split("-")]:
        remedy = f"In a formula a benchmark's hyphens are underscores: `{hyphenated[0]}`."
    elif scope.shape is None and (owner := next((s for s in book.inputs.values() if name in s.columns), None)):
        remedy = f"A column is read through an aggregate, as in `mean({name} of {owner.name})`."
    elif name in scope.outer:
        remedy = "An aggregate of a named set cannot see the row around it. Match the two sets with a `join` step."
    return book.report("unknown-name", f"`{name}` is not defined here.", syntax.place, remedy)
