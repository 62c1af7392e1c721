"""The `rank` step."""

import polars as pl

from rulesdsl.data.column import WHOLE, Column
from rulesdsl.data.rows import position_column
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.graph.sets import Rank
from rulesdsl.graph.types import Kind


def run_rank(step: Rank, frame: Frame, context: StepContext) -> Frame:
    rows = context.entering(step, frame)
    groups = rows.partition(step.per)
    order = groups.split(list(map(rows.ranks, step.by)))
    if step.ties == "in_order":
        order = order.split([position_column(rows.frame.height)])
    return rows.frame.with_columns({step.name: Column(_ranks(groups, order, step.ties == "dense"), WHOLE, Kind.NUMBER)})


def _ranks(groups: Ids, order: Ids, is_dense: bool) -> pl.Series:
    """`order` sorts by group first, so a rank among all rows needs only to be counted from its group's lowest."""
    overall = pl.DataFrame({"group": groups.series, "rank": order.series.rank("dense" if is_dense else "min")})
    return overall.select(pl.col("rank") - pl.col("rank").min().over("group") + 1).to_series().cast(pl.Int64)
