"""The `preceding` and `following` steps: each row with its neighbour, and columns that run on from row to row."""

from functools import partial

import polars as pl

from rulesdsl.data.column import Column, encode
from rulesdsl.data.rows import Rows
from rulesdsl.engine.coordinates import Coordinates, Row
from rulesdsl.engine.narrowing import Closure
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator, cell_name
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.engine.values.evaluator import Evaluator, within_limits
from rulesdsl.graph.formulas import Cell
from rulesdsl.graph.sets import Preceding
from rulesdsl.graph.types import Scalar
from rulesdsl.graph.walk import row_reads


def run_preceding(step: Preceding, frame: Frame, context: StepContext) -> Frame:
    rows = context.rows(context.spread(step, frame))
    groups = rows.partition(step.per)
    order = groups.order_by(list(map(rows.ranks, step.by)))
    if step.following:
        order = order.reverse()
    before = groups.before_in(order)
    after = rows.frame.holding(_with_earlier(rows.frame.rows, before, step.alias))
    if step.columns:
        running = _running(step, context.rows(after), order.to_list(), before.to_list(), context.evaluator)
        after = after.holding(after.rows.beside(_with_earlier(Rows(after.height, running), before, step.alias)))
    if witness := context.witness:
        seen = context.rows(after)
        witness.worked_on(seen)
        for value in step.columns:
            after = witness.derived(after, value, seen)
    return after


def _with_earlier(rows: Rows, before: pl.Series, alias: str) -> Rows:
    return rows.beside(rows.take(before).select(rows.names, f"{alias}."))


def _running(
    step: Preceding, rows: ColumnEvaluator, order: list[int], before: list[int | None], evaluator: Evaluator
) -> dict[str, Column]:
    """The step's own columns, row by row, since each may need the answers of the last."""
    frame, closures = rows.frame, [(value, evaluator.closure(value.formula)) for value in step.columns]
    found: dict[str, list[Scalar]] = {value.name: [None] * frame.height for value in step.columns}
    given = {}
    for read in dict.fromkeys(read for value in step.columns for read in row_reads(value.formula)):
        if not isinstance(read, Cell) or read.column.removeprefix(f"{step.alias}.") not in found:
            given[cell_name(read)] = rows.of(read).to_list()
    codes = frame.at.to_list()
    for position in order:
        cells, earlier = {name: values[position] for name, values in given.items()}, before[position]
        for name, values in found.items():
            cells[f"{step.alias}.{name}"] = None if earlier is None else values[earlier]
        day, keys, _ = frame.coordinates[codes[position]]
        at = Coordinates(day, keys, Row(cells))
        for value, closure in closures:
            answer = rows.guard(value.about.place, value.name, position, partial(_answer, closure, at))
            cells[value.name] = found[value.name][position] = answer
    return {value.name: encode(found[value.name], value.formula.type.kind) for value in step.columns}


def _answer(closure: Closure, at: Coordinates) -> Scalar:
    return within_limits(closure(at))
