"""Aggregates: `f(value of set where condition weighted by weight by order per column, options)`."""

from attrs import evolve

from rulesdsl.compiler.calls import filled, signature
from rulesdsl.compiler.context import BROKEN, Scope, combined
from rulesdsl.compiler.moved_clauses import warn_of_moved_clauses
from rulesdsl.compiler.moves import Destination, moved, read_move
from rulesdsl.compiler.names import formula_names
from rulesdsl.compiler.row_keys import at_row_keys
from rulesdsl.compiler.row_sets import compile_set, names_a_set, relocate
from rulesdsl.functions.logic import SORTABLE_KINDS
from rulesdsl.functions.registry import REDUCERS, REQUIRED, Reducer
from rulesdsl.graph.formulas import Aggregate, Formula, Needs
from rulesdsl.graph.sets import RowSet
from rulesdsl.graph.types import NUMBER, Kind, Type
from rulesdsl.graph.walk import row_reads
from rulesdsl.syntax.formulas import Syntax

_AT_HAND = ("rows", "others")  # the names for the rows of the step that an aggregate stands in
_FOR_SINGLE_VALUES = "For single values, use `least(a, b)` or `greatest(a, b)`."


def compile_aggregate(syntax: Syntax, scope: Scope) -> Formula:
    entry = REDUCERS[syntax.parts[0]]
    if (clauses := _clauses(entry, syntax, scope)) is None:
        return BROKEN
    written = clauses.get("of")
    if written is None or written.text in _AT_HAND:
        if scope.shape is None or (scope.use is not None and scope.use.is_outermost):
            remedy = f"Name the set, as in `{entry.name}(rate of trades)`."
            if len(syntax.parts) > 2 and entry.name in ("min", "max"):
                remedy = _FOR_SINGLE_VALUES
            return scope.book.report("bad-arguments", f"`{entry.name}` has no rows to read here.", syntax.place, remedy)
        return _aggregate(entry, clauses, None, syntax, scope)
    if "per" in clauses:
        remedy = "Make a set with a `group` step, and aggregate that."
        return scope.book.report("bad-arguments", "`per` divides a step's own rows only.", clauses["per"].place, remedy)
    if written.form == "move":
        return at_row_keys(_moved_aggregate(entry, clauses, syntax, scope), scope)
    if (source := compile_set(written, scope)) is None:
        return BROKEN
    return at_row_keys(_aggregate(entry, clauses, source, syntax, scope), scope)


def _moved_aggregate(entry: Reducer, clauses: dict[str, Syntax], syntax: Syntax, scope: Scope) -> Formula:
    """The move takes the whole aggregate with it: yesterday's figure is the one that yesterday would work out."""
    written = clauses["of"]
    move = read_move(written, scope)
    with move.entered(scope):
        source = compile_set(written.parts[0], scope.over(None))
        if source is not None and move.pooled:
            source = relocate(source, Destination(pooled=move.pooled), written, scope)
        inner = BROKEN if source is None or move.broken else _aggregate(entry, clauses, source, syntax, scope)
    if not isinstance(inner, Aggregate) or (move.date is None and not move.keys):
        return inner
    if (result := moved(inner, evolve(move, pooled=set()), written, scope)) is BROKEN:
        return BROKEN
    warn_of_moved_clauses(inner, move, written, scope)
    return evolve(result, place=syntax.place, text=syntax.text)


def _clauses(entry: Reducer, syntax: Syntax, scope: Scope) -> dict[str, Syntax] | None:
    """What is written after each clause's word, with the leading formula under "value". None after a report."""
    allowed = {"value", "of", "where", "per"}
    if entry.weighted:
        allowed.add("weighted")
    if entry.ordered:
        allowed.add("by")
    clauses: dict[str, Syntax] = {}
    parts = syntax.parts[1].parts if len(syntax.parts) > 1 else []
    for part in parts:
        if part.form == "clause":
            word, formula = part.parts[0], part.parts[-1]
        else:
            word, formula = "value", part
        if word in clauses or word not in allowed:
            message = f"`{entry.name}` takes {'only one' if word in clauses else 'no'} `{word}`."
            scope.book.report("bad-arguments", message, part.place, "See its entry in the function reference.")
            return None
        clauses[word] = formula
    if "of" not in clauses and "value" in clauses and names_a_set(clauses["value"], scope):
        clauses["of"] = clauses.pop("value")
    if "value" not in clauses and entry.name != "count":
        remedy = f"Write it as `{entry.name}(column of {clauses['of'].text if 'of' in clauses else 'set'})`."
        name = clauses["of"].text.partition("[")[0] if "of" in clauses else ""
        if name in formula_names(scope):
            remedy = (
                f"`{name}` is one value. Aggregate it over keys or days, as in `{entry.name}({name} of each(bank))`."
            )
        scope.book.report("bad-arguments", f"`{entry.name}` needs a value from each row.", syntax.place, remedy)
        return None
    return clauses


def _aggregate(
    entry: Reducer, clauses: dict[str, Syntax], source: RowSet | None, syntax: Syntax, scope: Scope
) -> Formula:
    """The node for an aggregate of `source`, or with None of the rows at hand."""
    inner = evolve(scope, only=None) if source is None else scope.over(source.shape)
    assert inner.shape is not None
    if (per := clauses.get("per")) is not None:
        divisions = tuple(scope.compile(part) for part in (per.parts if per.form == "list" else [per]))
        inner = evolve(inner, per=inner.per + divisions)

    def clause(word: str, *kinds: Kind) -> Formula | None:
        return inner.expect(inner.compile(clauses[word]), *kinds) if word in clauses else None

    value = clause("value", *entry.kinds)
    where = clause("where", Kind.FLAG)
    weight = clause("weighted", Kind.NUMBER)
    by = clause("by", *SORTABLE_KINDS)
    options = _options(entry, syntax, scope)
    parts = (value, where, weight, by, *inner.per, *options)
    if any(part is BROKEN for part in parts):
        return BROKEN
    if entry.name == "count" and value is not None and value.type.kind == Kind.FLAG:
        message = f"This would count the rows where `{value.text}` is true or false."
        return scope.book.report("bad-arguments", message, value.place, "Write `count(set where condition)`.")
    if source and source.shape.needs.row and any(_aggregates_rows_at_hand(part) for part in parts if part):
        message = "A set that is made from the row at hand cannot be aggregated within its own aggregate."
        return scope.book.report("bad-arguments", message, syntax.place, "Name the set in the inner aggregate too.")
    if source is None:
        needs = combined(*parts) | Needs(row=True)
    else:
        needs = evolve(combined(*parts), row=False) | scope.book.reading(source.shape.needs)
    needs |= Needs(may_fail=not entry.cannot_fail or weight is not None)
    type = entry.result if isinstance(entry.result, Type) else entry.result(value.type if value else NUMBER)
    others = "of" in clauses and clauses["of"].text == "others"
    if others and scope.only is not None:
        message = "One figure is needed for the whole group, so `others` only leaves out the group's first row."
        scope.book.warn("same-row", message, clauses["of"].place, "Work it out in a `derive` step before this one.")
    return Aggregate(
        type,
        needs,
        syntax.place,
        syntax.text,
        function=entry.name,
        source=source,
        value=value,
        where=where,
        weight=weight,
        by=by,
        options=options,
        per=inner.per,
        others=others,
    )


def _aggregates_rows_at_hand(formula: Formula) -> bool:
    return any(isinstance(read, Aggregate) for read in row_reads(formula))


def _options(entry: Reducer, syntax: Syntax, scope: Scope) -> tuple[Formula, ...]:
    written = syntax.parts[2:]
    required = sum(option.default is REQUIRED for option in entry.options)
    if not required <= len(written) <= len(entry.options):
        if entry.name in ("min", "max"):
            remedy = _FOR_SINGLE_VALUES
        else:
            form = signature(entry.name, entry.options, subject="value of set")
            remedy = f"Write it as `{form}`."
        message = f"`{entry.name}` does not take {len(written) + 1} arguments."
        return (scope.book.report("bad-arguments", message, syntax.place, remedy),)
    outer = scope.over(None)
    given = [
        outer.expect(outer.compile(part), option.kind or Kind.TEXT)
        for option, part in zip(entry.options, written, strict=False)
    ]
    return filled(entry.options, given, syntax, scope)
