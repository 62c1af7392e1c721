"""Inputs whose rows belong to no one day, such as policy rates and cash flows. Their dates do not set a run's range."""

from collections.abc import Collection, Iterator

from rulesdsl.graph.formulas import Aggregate, Call, Cell, Formula, Value
from rulesdsl.graph.rulebook import Input, Rulebook
from rulesdsl.graph.sets import InputRows, Join, Pipeline, Window
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import descendants, row_reads

_LOWER, _UPPER = "lower", "upper"
_BOTH = (_LOWER, _UPPER)
# The limits that a comparison puts on its left operand, and on its right one.
_LIMITS = {
    "<": ([_UPPER], [_LOWER]),
    "<=": ([_UPPER], [_LOWER]),
    ">": ([_LOWER], [_UPPER]),
    ">=": ([_LOWER], [_UPPER]),
    "=": (_BOTH, _BOTH),
    "!=": (_BOTH, _BOTH),
    "differs": (_BOTH, _BOTH),
}


def belongs_to_no_day(spec: Input, column: str | None, rulebook: Rulebook) -> bool:
    """Whether rules read the input, and none picks its rows between two dates of `column`. In doubt, it is false."""
    if column is None or spec.columns[column].type.kind != Kind.DATE:
        return False
    nodes = list(descendants(rulebook))
    readings = sum(_is_input(node, spec) for node in nodes)
    if not readings:
        return False
    readers = [node for node in nodes if isinstance(node, Pipeline | Aggregate) and _is_input(node.source, spec)]
    if readings == sum(_is_open_ended(reader, column) for reader in readers):
        return True
    # Only a column of that name ties rows to a day by itself.
    return column != "date" and len(set(_limits_on(column, nodes))) < len(_BOTH)


def _is_input(node: object, spec: Input) -> bool:
    return isinstance(node, InputRows) and node.name == spec.name


def _is_open_ended(reader: Pipeline | Aggregate, column: str) -> bool:
    """Whether the first thing that it does is to keep all the rows before a date, or with a window all after one."""
    if isinstance(reader, Pipeline):
        first = reader.steps[0] if reader.steps else None
        return isinstance(first, Window) and _is_column(first.on, column) and _limits_of(first) != list(_BOTH)
    where = reader.where
    return isinstance(where, Call) and where.function in ("<", "<=") and _is_column(where.arguments[0], column)


def _limits_on(column: str, nodes: Collection[object]) -> Iterator[str]:
    """The limits that any rule puts on a column of this name. Whatever tests it in a roundabout way may put both."""
    made = _made_from(column, [node for node in nodes if isinstance(node, Value)])
    if "date" in made:
        yield from _BOTH
    for node in nodes:
        tested: list[tuple[Formula, Collection[str]]] = []
        if isinstance(node, Window):
            tested = [(node.on, _limits_of(node))]
        elif isinstance(node, Call) and node.function in _LIMITS:
            tested = list(zip(node.arguments, _LIMITS[node.function], strict=True))
        elif isinstance(node, Join) and not made.isdisjoint(map(_bare, node.on)):
            yield from _BOTH
        for formula, limits in tested:
            if _is_column(formula, column):
                yield from limits
            elif _reads(formula, made):
                yield from _BOTH


def _limits_of(window: Window) -> list[str]:
    limits = []
    if window.opens is not None and window.carry is None:
        limits.append(_LOWER)
    if window.closes is not None:
        limits.append(_UPPER)
    return limits


def _made_from(column: str, values: Collection[Value]) -> set[str]:
    """The column's name, and those of the columns that are worked out from it."""
    made = {column}
    while new := {value.name for value in values if _reads(value.formula, made)} - made:
        made |= new
    return made


def _reads(formula: Formula, columns: Collection[str]) -> bool:
    return any(isinstance(read, Cell) and _bare(read.column) in columns for read in row_reads(formula))


def _is_column(formula: Formula, column: str) -> bool:
    return isinstance(formula, Cell) and _bare(formula.column) == column


def _bare(column: str) -> str:
    """Its name without the alias of a join."""
    return column.rpartition(".")[2]
