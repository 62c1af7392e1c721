"""The pairs of an as-of join, found without pairing every moment with every row."""

from typing import Literal

import polars as pl

from rulesdsl.data.column import INDEX, Column, stack
from rulesdsl.data.integers import positions, true_positions
from rulesdsl.data.rows import Rows
from rulesdsl.engine.coordinates import Batch
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import check_height, filled, runs
from rulesdsl.engine.rows.partitions import Ids, for_matching
from rulesdsl.graph.sets import AsOf, Shape


def standing_pairs(
    as_of: AsOf,
    rows: ColumnEvaluator,
    mine: pl.Series,
    other: Rows,
    theirs: Ids,
    shape: Shape,
    batch: Batch,
    strictly_before: bool,
) -> tuple[pl.Series, pl.Series]:
    """The positions of each row and of each partner that stands at its moment, in order. With no partner, null.

    A partner has the row's id: `mine` are those of the rows, and `theirs` those of `other`, whose shape is given.
    """
    since = other[as_of.since]
    moments = rows.of(as_of.moment, since.kind)
    oldest = None if as_of.oldest is None else rows.of(as_of.oldest, since.kind)
    if as_of.before is None:
        per = [for_matching(other[name], shape.columns[name]) for name in as_of.per]
        lines = theirs.split(per)
        until = since.take(lines.before_in(lines.order_by([since]).reverse()))  # when the next of its line replaces it
    else:
        until = other[as_of.before]
    left, right = _covered(mine, moments, theirs, since, until, batch, "right" if strictly_before else "left")
    if oldest is not None and len(left):
        both = stack([oldest, since]).series
        is_fresh = both[right + len(oldest)] >= both[left]
        left, right = left.filter(is_fresh), right.filter(is_fresh)
    alone = true_positions(filled(0, len(mine)).scatter(left, 1).eq(0)) if len(left) else positions(len(mine))
    pairs = pl.DataFrame({"left": pl.concat([left, alone]), "right": right.extend_constant(None, len(alone))})
    pairs = pairs.sort("left", "right").rechunk()
    return pairs["left"], pairs["right"]


def _covered(
    mine: pl.Series,
    moments: Column,
    theirs: Ids,
    since: Column,
    until: Column,
    batch: Batch,
    side: Literal["left", "right"],
) -> tuple[pl.Series, pl.Series]:
    """Each pair of one id whose moment lies from `since` until before `until`. A missing `until` is never.

    With the `side` "right", it lies after `since`, and may be `until`.
    """
    own, others = len(mine), len(since)
    if not own or not others:
        return pl.Series([], dtype=INDEX), pl.Series([], dtype=INDEX)
    # One line of points, by id and then by time, on which every moment, start and end has its place.
    ids = pl.concat([mine, theirs.series, theirs.series], rechunk=True)
    line = Ids(ids, theirs.size + 1).split([stack([moments, since, until])]).series
    order = line.head(own).arg_sort()
    ordered = line.head(own)[order]
    starts = ordered.search_sorted(line.slice(own, others), side=side).cast(pl.Int64)
    ends = ordered.search_sorted(line.slice(own + others), side=side).cast(pl.Int64)
    last_of_id = mine[order].search_sorted(theirs.series, side="right").cast(pl.Int64)
    ends = last_of_id.zip_with(until.series.is_null(), ends)
    ends = starts.zip_with(since.series.is_null() | (ends < starts), ends)
    check_height(int((ends - starts).sum()), batch)
    right, left = runs(starts, ends)
    return order[left], right
