"""Aggregates as English phrases."""

from typing import TypeGuard

from rulesdsl.functions.registry import REDUCERS
from rulesdsl.graph import formulas as f
from rulesdsl.graph.sets import Each
from rulesdsl.wording.binding import BINDING, TIGHTEST, binding, joined_by, operand
from rulesdsl.wording.clauses import all_marks
from rulesdsl.wording.speaker import MOMENTS, Speaker
from rulesdsl.wording.voice import series


def aggregate_phrase(speaker: Speaker, node: f.Aggregate, moved: str = "") -> str:
    """As in "the mean rate of the trades". The words of a move, such as " on the day before", follow the rows."""
    entry = REDUCERS[node.function]
    rows = _rows(speaker, node, moved)
    if node.function == "list" and node.value and (listed := speaker.plural(node.value)):
        return rows if _lists_own_keys(node) else f"the {listed} in {rows}"
    if node.function in ("any", "all") and node.value and _is_one_clause(node.value):
        which = "at least one" if node.function == "any" else "every one"
        if (clause := speaker.condition(node.value)).startswith("the row is "):
            return f"{which} of {rows} {clause.removeprefix('the row ')}"
    value, wording = _value(speaker, node, entry.wording), entry.wording
    if value.startswith("of "):  # "the mean of the change over the markets", and no chain of "of"
        wording = wording.replace("{value} of {rows}", "{value} over {rows}")
    said = wording.format(
        *map(speaker.say, node.options),
        value=value,
        rows=rows.removeprefix("the ") if node.function == "count" else rows,
    )
    if node.function == "min" and node.type.kind in MOMENTS:
        said = said.replace("lowest", "earliest", 1)
    elif node.function == "max" and node.type.kind in MOMENTS:
        said = said.replace("highest", "latest", 1)
    ties = node.options[-1] if entry.options and entry.options[-1].name == "ties" else None
    if ties and not (isinstance(ties, f.Constant) and ties.value == "average"):
        said += f", taking on a tie {speaker.say(ties)}"
    return f"{said}, weighted by {_closed(speaker, node.weight)}" if node.weight else said


def _is_one_clause(condition: f.Formula) -> bool:
    """Whether it has a single subject, as "the row is marked firm or live" has."""
    return binding(condition) > BINDING["and"] or any(all_marks(joined_by(condition, word)) for word in ("and", "or"))


def _lists_own_keys(node: f.Aggregate) -> bool:
    return (
        isinstance(node.source, Each) and isinstance(node.value, f.Cell) and node.value.column == node.source.dimension
    )


def _closed(speaker: Speaker, formula: f.Formula) -> str:
    has_clauses = isinstance(formula, f.Aggregate) and (formula.weight is not None or formula.by is not None)
    return f"({speaker.say(formula)})" if has_clauses or binding(formula) < TIGHTEST else speaker.say(formula)


def _value(speaker: Speaker, node: f.Aggregate, wording: str) -> str:
    if node.value is None:
        return ""
    if node.function in ("any", "all"):
        return speaker.condition(node.value)
    said = _closed(speaker, node.value)
    if "of {value}" in wording or wording.startswith("{"):
        return said
    # "the mean rate", but "the mean of the square root of the rate"
    return said.removeprefix("the ").removeprefix("that ") if isinstance(node.value, f.Cell | f.Key) else f"of {said}"


def _rows(speaker: Speaker, node: f.Aggregate, moved: str) -> str:
    if node.source:
        rows = speaker.rows(node.source) + moved
    else:
        rows = "the other rows" if node.others else "the rows"
        shared = series([speaker.say(part).removeprefix("the ") for part in node.per])
        rows += f" with the same {shared}" if shared else " of the same day and key"
    if which := _which_rows(speaker, node):
        rows += f" (those {which})"
    if node.by:
        rows += f", in order of {_closed(speaker, node.by)}"
    return rows


def _which_rows(speaker: Speaker, node: f.Aggregate) -> str:
    """The words after "those", or nothing if every row counts."""
    if node.function == "count" and node.value:
        present = f"where {speaker.say(node.value)} is present"
        return f"{present}, and {speaker.condition(node.where)}" if node.where else present
    if node.where is None:
        return ""
    return _qualifier(speaker, joined_by(node.where, "and")) or f"where {speaker.condition(node.where)}"


def _is_own_cell(node: f.Formula | None) -> TypeGuard[f.Cell]:
    """Whether it is a column of the row itself, and not of a row that was put beside it."""
    return isinstance(node, f.Cell) and "." not in node.column


def _qualifier(speaker: Speaker, conditions: list[f.Formula]) -> str:
    """Which rows: "marked firm, whose spread equals 0" where each condition is about one column."""
    marks, traits = [], []
    for part in conditions:
        said = speaker.condition(part)
        inner = operand(part, "not") or part
        subject = inner.arguments[0] if isinstance(inner, f.Call) and binding(inner) > BINDING["not"] else None
        if _is_own_cell(inner):
            if not said.startswith(("the row is marked ", "the row is not marked ")):
                return ""
            marks.append(said.removeprefix("the row is "))
        elif _is_own_cell(subject) and said.startswith("the ") and said.startswith(f"{speaker.say(subject)} "):
            traits.append(f"whose {said.removeprefix('the ')}")
        else:
            return ""
    return ", ".join(filter(None, [series(marks), series(traits)]))
