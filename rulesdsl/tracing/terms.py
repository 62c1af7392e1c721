"""An aggregate's terms as a table, with the columns that each term's value and weight are worked out from."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import polars as pl

from rulesdsl.data.column import INDEX, Column
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator, reads_other_rows
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import Kind, Scalar, Type
from rulesdsl.graph.walk import row_reads
from rulesdsl.tracing.figures import Figure

_RANKING = ("median", "quantile", "interpolated_quantile", "sum_of_largest")
_MOST_LABELS = 2


class Given(NamedTuple):
    value: Scalar
    type: Type


class StepNumber(NamedTuple):
    number: int  # from 0


class ColumnNumber(NamedTuple):
    number: int  # of a column of the same term


class Applied(NamedTuple):
    call: f.Call
    arguments: "list[Expression]"


Expression: TypeAlias = Given | StepNumber | ColumnNumber | Applied


class TermColumn(NamedTuple):
    name: str
    type: Type
    values: Column | list[Scalar]
    formula: f.Formula | None = None  # where that is not simply an input's cell
    expression: Expression | None = None  # the same for every term
    by_row: list[Expression] | None = None

    @property
    def listed(self) -> list[Scalar]:
        return self.values.to_list() if isinstance(self.values, Column) else self.values


class TermTable(NamedTuple):
    node: f.Aggregate
    columns: list[TermColumn]
    value: int | None  # the number of its column
    weight: int | None
    options: list[Scalar]
    rows: list[Sequence[RowId]]  # the input rows behind each term
    left_out: Sequence[tuple[Scalar, str]] = ()  # the keys or days that `where` left out, and why


def is_arithmetic(call: f.Call) -> bool:
    """Whether it makes a number of numbers, and reads them all."""
    if call.type.kind != Kind.NUMBER or call.function in ("if", "otherwise", "outer"):
        return False
    return call.function == "round_to" or all(part.type.kind == Kind.NUMBER for part in call.arguments)


def table_of(figure: Figure, outside: Callable[[f.Formula], Expression]) -> TermTable | None:
    """`outside` takes apart what reads no row. None if the figure could not be traced."""
    node, evaluator = figure.node, figure.tracer.evaluator
    if figure.terms is None or node.source is None:
        return None
    positions = pl.Series(figure.in_order, dtype=INDEX)
    rows = figure.terms.rows.some(positions)
    order: pl.Series | None
    if node.function in _RANKING and node.value:
        order = rows.of(node.value).series.arg_sort()
    else:
        order = None if node.function in ("first", "last") else _in_time_order(node.source.shape, rows)
    if order is not None:
        rows, positions = rows.some(order), positions[order]
    columns = _Columns(rows, _definitions(node.source, evaluator.rulebook), outside)
    for name in labels(node.source.shape):
        columns.label(name, node.source.shape.columns[name])
    value = columns.add(node.value) if node.value else None
    weight = columns.add(node.weight) if node.weight else None
    if node.by:
        columns.add(node.by)
    options = [rows.of(option).to_list()[0] for option in node.options] if len(positions) else []
    return TermTable(node, columns.made, value, weight, options, figure.terms.behind(positions.to_list()))


def labels(shape: s.Shape) -> list[str]:
    """The columns by which a reader tells one row from another: its time, and whose it is."""
    own = {name: type for name, type in shape.columns.items() if "." not in name and name not in shape.matched}
    texts = [name for name, type in own.items() if type.kind == Kind.TEXT and not type.choices and not type.verbatim]
    return [*_times(shape)[:1], *texts[:_MOST_LABELS]]


def _times(shape: s.Shape) -> list[str]:
    return [name for name, type in shape.columns.items() if type.kind in (Kind.TIMESTAMP, Kind.TIME)]


def _in_time_order(shape: s.Shape, rows: ColumnEvaluator) -> pl.Series | None:
    if not (times := _times(shape)):
        return None
    return rows.partition(()).order_by([rows.frame.rows[times[0]]])


def _definitions(source: s.RowSet, rulebook: Rulebook) -> dict[str, f.Formula]:
    """The derived columns that can be worked out again from the other columns that the set's rows have."""
    if isinstance(source, s.Union):
        first, *others = (_definitions(part, rulebook) for part in source.sources)
        return {name: formula for name, formula in first.items() if all(own.get(name) is formula for own in others)}
    if not isinstance(source, s.SetRef):
        return {}
    pipeline = rulebook.sets[source.name]
    found = _definitions(pipeline.source, rulebook)
    for step in pipeline.steps:
        if isinstance(step, s.Derive):
            found = _without(found, step.column.name)
            formula = step.column.formula
            if not reads_other_rows(formula) and step.column.name not in _cells(formula):
                found[step.column.name] = formula
        elif isinstance(step, s.Trim):
            found = _without(found, step.weight or "")
        elif not isinstance(step, s.Window | s.Eligible | s.Pick | s.Join | s.Preceding | s.Rank | s.Solve):
            found = {}
    return found


def _without(definitions: dict[str, f.Formula], changed: str) -> dict[str, f.Formula]:
    return {name: each for name, each in definitions.items() if name != changed and changed not in _cells(each)}


def _cells(formula: f.Formula) -> Iterator[str]:
    return (read.column for read in row_reads(formula) if isinstance(read, f.Cell))


class _Columns:
    def __init__(
        self, rows: ColumnEvaluator, definitions: dict[str, f.Formula], outside: Callable[[f.Formula], Expression]
    ) -> None:
        self.made: list[TermColumn] = []
        self._rows = rows
        self._definitions = definitions
        self._outside = outside
        self._numbers: dict[str, int] = {}

    def label(self, name: str, type: Type) -> None:
        self._append(TermColumn(name, type, self._rows.frame.rows[name]))

    def add(self, node: f.Formula) -> int:
        """The number of the formula's column, which comes after those that it reads."""
        name = node.column if isinstance(node, f.Cell) else node.text
        if name not in self._numbers:
            formula = self._definitions.get(name) if isinstance(node, f.Cell) else node
            expression = self._taken_apart(formula) if formula else None
            self._append(TermColumn(name, node.type, self._rows.of(node), formula, expression))
        return self._numbers[name]

    def _append(self, column: TermColumn) -> None:
        self._numbers[column.name] = len(self.made)
        self.made.append(column)

    def _taken_apart(self, formula: f.Formula) -> Expression | None:
        """None for what is no plain sum. The cells that it reads are shown all the same."""
        if isinstance(formula, f.Apply):
            return self._taken_apart(formula.body)
        is_plain = isinstance(formula, f.Cell) or (isinstance(formula, f.Call) and is_arithmetic(formula))
        if formula.type.kind == Kind.NUMBER and (is_plain or not formula.needs.row) and self._rows.frame.height:
            return self._expression(formula)
        for read in row_reads(formula):
            if isinstance(read, f.Cell):
                self.add(read)
        return None

    def _expression(self, node: f.Formula) -> Expression:
        if not node.needs.row:
            return self._outside(node)
        if isinstance(node, f.Call) and is_arithmetic(node):
            return Applied(node, list(map(self._expression, node.arguments)))
        return ColumnNumber(self.add(node))
