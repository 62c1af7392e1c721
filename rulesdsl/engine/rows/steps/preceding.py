"""The `preceding` step: each row with the one before it, and columns that run on from row to row."""

from functools import partial

import polars as pl

from rulesdsl.data.column import INDEX, Column, encode
from rulesdsl.data.rows import Rows
from rulesdsl.engine.coordinates import At
from rulesdsl.engine.rows.columns import Columns
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.values.calls import Closure
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.functions.arithmetic import bounded
from rulesdsl.graph.formulas import Cell, Value
from rulesdsl.graph.sets import Preceding
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.graph.walk import row_reads


def preceding(step: Preceding, columns: Columns, scalars: Scalars) -> Frame:
    frame, ids = columns.frame, columns.partition(step.per)
    order = ids.order_by(list(map(columns.of, step.by)))
    ordered = ids.series[order]
    follows = (ordered == ordered.shift(1)).arg_true()
    before = pl.Series([None], dtype=INDEX).new_from_index(0, frame.height)
    if len(follows):
        before = before.scatter(order[follows], order[follows - 1])

    def with_earlier(rows: Rows) -> Rows:
        return rows.beside(rows.take(before).select(rows.names, f"{step.alias}."))

    frame = frame.holding(with_earlier(frame.rows))
    if not step.columns:
        return frame
    running = _running(step, Columns(scalars, frame), order.to_list(), before.to_list(), scalars)
    return frame.holding(frame.rows.beside(with_earlier(Rows(frame.height, running))))


def _running(
    step: Preceding, columns: Columns, order: list[int], before: list[int | None], scalars: Scalars
) -> dict[str, Column]:
    """Row by row, since each may need the answers of the last."""
    frame, closures = columns.frame, [(value, scalars.closure(value.formula)) for value in step.columns]
    found: dict[str, list[Scalar]] = {value.name: [None] * frame.height for value in step.columns}
    reads = {r.column if isinstance(r, Cell) else r: r for value in step.columns for r in row_reads(value.formula)}
    given = {
        name: columns.of(read).to_list()
        for name, read in reads.items()
        if not isinstance(read, Cell) or read.column.removeprefix(f"{step.alias}.") not in found
    }
    codes = frame.at.to_list()
    for position in order:
        row, earlier = {name: cells[position] for name, cells in given.items()}, before[position]
        row |= {f"{step.alias}.{name}": None if earlier is None else cells[earlier] for name, cells in found.items()}
        at = (*frame.places[codes[position]][:-1], row)
        for value, closure in closures:
            compute = partial(_answer, value, closure, at)
            row[value.name] = found[value.name][position] = columns.guard(
                value.about.place, value.name, position, compute
            )
    return {value.name: encode(found[value.name], value.formula.type.kind) for value in step.columns}


def _answer(value: Value, closure: Closure, at: At) -> Scalar:
    result = closure(at)
    return bounded(result) if result and value.formula.type.kind == Kind.NUMBER else result
