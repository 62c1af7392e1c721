"""The `window` step."""

from typing import Any, TypeAlias

import polars as pl

from rulesdsl.data.column import LARGEST, align
from rulesdsl.data.rows import positions
from rulesdsl.engine.coordinates import DAY_SLOT, At, Scope, Slots, kept
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.rows.columns import Columns, all_true
from rulesdsl.engine.rows.frames import Frame, check_height, placed, runs, widened
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.graph.formulas import Aggregate, Formula
from rulesdsl.graph.sets import Bound, Window
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import row_reads
from rulesdsl.problems import RulesError

# For each new cell, the least and greatest integer that its window can hold.
Reach: TypeAlias = dict[At, tuple[int, int]]


def reach(step: Window, slots: Slots, scope: Scope, scalars: Scalars) -> Reach | None:
    """None if the limits cannot be known without reading the rows, which have these slots."""
    space, bounds = scalars.space, [bound for bound in (step.opens, step.closes) if bound]
    new = space.slots(step.shape.needs) - slots
    limiting = _limiting(step, scalars)
    if not new or not space.slots(step.on.needs) <= slots or DAY_SLOT in limiting & slots:
        return None
    if step.on.type.kind in (Kind.NUMBER, Kind.MISSING) or any(bound.limit.needs.row for bound in bounds):
        return None
    if any(part.needs.may_fail or _reads_other_rows(part) for part in step.carry or ()):
        return None
    found: Reach = {}
    for place in space.grid(new | limiting, scope):
        try:
            low, high = _integer(step.opens, 1, place, scalars), _integer(step.closes, -1, place, scalars)
        except (Failure, RulesError):
            return None  # it is a fault only where there are rows
        if low is None or high is None:
            continue
        if step.carry is not None:
            low, high = -LARGEST, max(low, high)
        least, greatest = found.get(cell := kept(place, new), (low, high))
        found[cell] = min(low, least), max(high, greatest)
    return {cell: found[cell] for cell in space.grid(new, scope) if cell in found} if limiting - new else found


def _reads_other_rows(formula: Formula) -> bool:
    return any(isinstance(read, Aggregate) for read in row_reads(formula))


def window(step: Window, frame: Frame, scope: Scope, scalars: Scalars, limits: Reach | None = None) -> Frame:
    slots = scalars.space.slots(step.shape.needs)
    limits = reach(step, frame.slots, scope, scalars) if limits is None else limits
    if limits is None:
        return _tested(step, widened(frame, slots, scope, scalars.space), scalars)
    exact = step.carry is None and not _limiting(step, scalars) & frame.slots
    frame = _within_reach(step, frame, limits, scope, scalars)
    return frame if exact else _tested(step, frame, scalars)


def _limiting(step: Window, scalars: Scalars) -> Slots:
    return frozenset().union(*(scalars.space.slots(bound.limit.needs) for bound in (step.opens, step.closes) if bound))


def _integer(bound: Bound | None, inwards: int, place: At, scalars: Scalars) -> int | None:
    if bound is None:
        return -inwards * LARGEST
    limit: Any = scalars.closure(bound.limit)(place)
    if limit is None:
        return None
    return int(limit if isinstance(limit, int) else limit.toordinal()) + inwards * (not bound.included)


def _within_reach(step: Window, frame: Frame, limits: Reach, scope: Scope, scalars: Scalars) -> Frame:
    on = Columns(scalars, frame).of(step.on)
    order = None if on.series.is_sorted() else Ids.alike(frame.height).split([on]).order()
    skipped = on.series.null_count()
    ordered = (on.series if order is None else on.series[order]).slice(skipped)
    lows, highs = (pl.Series([pair[end] for pair in limits.values()], dtype=pl.Int64) for end in (0, 1))
    starts = ordered.search_sorted(lows, side="left").cast(pl.Int64) + skipped
    ends = ordered.search_sorted(highs, side="right").cast(pl.Int64) + skipped
    check_height(int((ends - starts).clip(0).sum()), scope)
    cells, chosen = runs(starts, ends)
    if order is not None:
        chosen = order[chosen]
    new = scalars.space.slots(step.shape.needs) - frame.slots
    # Days are never pooled, so the order of rows matters only within each.
    if not chosen.is_sorted() and (order is not None or new != {DAY_SLOT}):
        in_file_order = Ids(chosen, frame.height).order()
        cells, chosen = cells[in_file_order], chosen[in_file_order]
    if len(chosen) != frame.height or not chosen.equals(positions(frame.height)):
        frame = frame.take(chosen)
    return placed(frame, cells, list(limits), new, scope, scalars.space)


def _tested(step: Window, frame: Frame, scalars: Scalars) -> Frame:
    columns = Columns(scalars, frame)
    on = columns.of(step.on)

    def inside(bound: Bound, lower: bool) -> pl.Series:
        a, b = align([on, columns.of(bound.limit, on.kind)][:: -1 if lower else 1])
        return a.series <= b.series if bound.included else a.series < b.series

    verdicts = [inside(bound, lower) for bound, lower in ((step.opens, True), (step.closes, False)) if bound]
    keep = all_true(verdicts, frame.height)
    if step.carry is not None:
        # Where the upper limit is missing, so is its verdict, and nothing is carried.
        earlier = (~verdicts[0] & verdicts[-1].is_not_null()).arg_true()
        earlier = earlier[Ids.alike(len(earlier)).split([on.take(earlier)]).order()]
        last = earlier.filter(columns.partition(step.carry).series[earlier].is_last_distinct())
        keep = keep.clone().scatter(last, True) if len(last) else keep
    return frame.filter(keep)
