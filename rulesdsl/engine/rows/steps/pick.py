"""The `latest` and `earliest` steps."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.lineage import Loss, RowId, Witness, ids_of, kept_positions, lost_positions
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.graph.sets import Pick


def run_pick(step: Pick, frame: Frame, context: StepContext) -> Frame:
    rows = context.entering(step, frame)
    groups, by = rows.partition(step.per), list(map(rows.ranks, step.by))
    if len(by) < 2 and all(column.series.is_sorted() for column in by):
        after = rows.frame.filter(_are_chosen(step, groups))
    else:
        order = Ids.alike(rows.frame.height).split(by).order()
        after = rows.frame.take(order.filter(_are_chosen(step, groups.take(order))).sort())
    if witness := context.witness:
        witness.lost(rows.frame, _losses(step, rows, after, witness))
    return after


def _are_chosen(step: Pick, groups: Ids) -> pl.Series:
    return groups.are_last() if step.latest else groups.series.is_first_distinct()


def _losses(step: Pick, rows: ColumnEvaluator, after: Frame, witness: Witness) -> Iterator[Loss]:
    groups = rows.partition(step.per).series.to_list()
    chosen = {groups[position]: row for position, row in zip(kept_positions(after), ids_of(after), strict=True)}
    rule, word = ("latest", "later") if step.latest else ("earliest", "earlier")

    def reason(row: RowId | None) -> str:
        line = witness.line_of(row)
        return f"another row is {word}" if line is None else f"line {line} is {word}"

    for position in lost_positions(rows.frame, after):
        yield Loss(position, "superseded", rule, partial(reason, chosen[groups[position]]))
