"""The `latest` and `earliest` steps."""

from functools import cache

import polars as pl

from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.lineage import Losses, RowId, Witness, ids_of, kept_positions, positions_lost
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
        witness.lost(rows.frame, [_losses(step, rows, after, witness)])
    return after


def _are_chosen(step: Pick, groups: Ids) -> pl.Series:
    return groups.are_last() if step.latest else groups.series.is_first_distinct()


def _losses(step: Pick, rows: ColumnEvaluator, after: Frame, witness: Witness) -> Losses:
    groups, lost = rows.partition(step.per).series, positions_lost(rows.frame, after)
    rule, word = ("latest", "later") if step.latest else ("earliest", "earlier")

    @cache
    def chosen() -> dict[int, RowId | None]:
        return dict(zip(groups[kept_positions(after)].to_list(), ids_of(after), strict=True))

    def reason(index: int) -> str:
        line = witness.line_of(chosen()[groups[lost[index]]])
        return f"another row is {word}" if line is None else f"line {line} is {word}"

    return Losses(lost, "superseded", rule, reason, cases=lambda indexes: groups[lost[indexes]].to_list())
