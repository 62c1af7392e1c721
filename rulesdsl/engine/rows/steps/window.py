"""The `window` step."""

from datetime import date
from typing import TypeAlias

import polars as pl

from rulesdsl.data.column import LARGEST, Column, align
from rulesdsl.data.integers import positions, true_positions
from rulesdsl.engine.coordinates import DATE, Axes, Batch, Coordinates, axes_of
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.rows.column_evaluator import all_true, reads_other_rows
from rulesdsl.engine.rows.frames import Frame, check_height, placed, runs
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.engine.rows.steps.window_losses import lost_to_window
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.graph.sets import Bound, Window
from rulesdsl.graph.types import Kind
from rulesdsl.problems import RulesError

# For each of the coordinates that a window adds, the least and greatest integer that it can hold there,
# besides what it carries.
Reach: TypeAlias = dict[Coordinates, tuple[int, int]]


def run_window(step: Window, frame: Frame, context: StepContext, limits: Reach | None = None) -> Frame:
    """`limits` is the window's reach, if the caller has found it already."""
    frame = context.numbered(frame)
    if limits is None:
        limits = reach(step, frame.axes, context)
    if limits is None:
        after = _tested(step, context.spread(step, frame), context)
    else:
        after = _within_reach(step, frame, limits, context)
        if step.carry is not None or _axes_of_limits(step) & frame.axes:
            after = _tested(step, after, context)
    if witness := context.witness:
        witness.worked_on(context.rows(after))
        witness.lost(frame, [lost_to_window(step, frame, after, context)])
    return after


def reach(step: Window, axes: Axes, context: StepContext) -> Reach | None:
    """Finds the limits without reading the rows, which have these axes. None if that cannot be done."""
    space, new, limiting = context.space, axes_of(step.shape.needs) - axes, _axes_of_limits(step)
    if not new or not axes_of(step.on.needs) <= axes or DATE in limiting & axes:
        return None
    if step.on.type.kind in (Kind.NUMBER, Kind.MISSING) or any(bound.limit.needs.row for bound in _bounds(step)):
        return None
    if any(part.needs.may_fail or reads_other_rows(part) for part in step.carry or ()):
        return None
    found: Reach = {}
    for at in space.grid(new | limiting, context.batch):
        try:
            low = _first_inside(step.opens, 1, at, context.evaluator)
            high = _first_inside(step.closes, -1, at, context.evaluator)
        except (Failure, RulesError):
            return None  # it is a fault only where there are rows
        if low is None or high is None:
            continue
        if step.carry is not None:
            high = max(low, high)
            if any(not axes_of(part.needs) <= axes for part in step.carry):
                low = -LARGEST  # which rows replace each other is not yet known
        own = space.only(at, new) if limiting - new else at
        least, greatest = found.get(own, (low, high))
        found[own] = min(low, least), max(high, greatest)
    if limiting - new:
        return {at: found[at] for at in space.grid(new, context.batch) if at in found}
    return found


def _bounds(step: Window) -> list[Bound]:
    return [bound for bound in (step.opens, step.closes) if bound]


def _axes_of_limits(step: Window) -> Axes:
    return frozenset[str]().union(*(axes_of(bound.limit.needs) for bound in _bounds(step)))


def _first_inside(bound: Bound | None, inwards: int, at: Coordinates, evaluator: Evaluator) -> int | None:
    """The integer nearest to the limit that is in the window. `inwards` is 1 for a lower limit, and -1 for an upper."""
    if bound is None:
        return -inwards * LARGEST
    limit = evaluator.value(bound.limit, at)
    if isinstance(limit, date):
        limit = limit.toordinal()
    if not isinstance(limit, int):
        return None  # it is missing
    return limit if bound.included else limit + inwards


def _within_reach(step: Window, frame: Frame, limits: Reach, context: StepContext) -> Frame:
    """Each row at each of the coordinates whose reach holds it, found by searching the sorted rows."""
    rows = context.rows(frame)
    on = rows.of(step.on)
    order = None if on.series.is_sorted() else Ids.alike(frame.height).split([on]).order()
    skipped = on.series.null_count()
    ordered = (on.series if order is None else on.series[order]).slice(skipped)
    lows = pl.Series([low for low, _ in limits.values()], dtype=pl.Int64)
    highs = pl.Series([high for _, high in limits.values()], dtype=pl.Int64)
    starts = ordered.search_sorted(lows, side="left").cast(pl.Int64) + skipped
    ends = ordered.search_sorted(highs, side="right").cast(pl.Int64) + skipped
    check_height(int((ends - starts).clip(0).sum()), context.batch)
    codes, chosen = runs(starts, ends)
    if order is not None:
        chosen = order[chosen]
    if step.carry is not None and (lows > -LARGEST).any():
        their_codes, carried = _last_before(on, rows.partition(step.carry), lows, context.batch)
        pairs = pl.DataFrame({"row": pl.concat([carried, chosen]), "code": pl.concat([their_codes, codes])})
        chosen, codes = pairs.sort("row", "code").rechunk().get_columns()
    new = axes_of(step.shape.needs) - frame.axes
    # Days are never pooled, so the order of rows matters only within each.
    if not chosen.is_sorted() and (order is not None or new != {DATE}):
        in_file_order = Ids(chosen, frame.height).order()
        codes, chosen = codes[in_file_order], chosen[in_file_order]
    if len(chosen) != frame.height or not chosen.equals(positions(frame.height)):
        frame = frame.take(chosen)
    return placed(frame, codes, list(limits), new, context.batch, context.space)


def _last_before(on: Column, groups: Ids, lows: pl.Series, batch: Batch) -> tuple[pl.Series, pl.Series]:
    """Pairs of a position in `lows` and a row, for the last row of each group that lies below that limit."""
    order = groups.order_by([on])
    own = on.series[order]
    following = on.series[groups.before_in(order.reverse())[order]].fill_null(LARGEST)
    known = own.is_not_null()
    by_low = lows.arg_sort()
    starts = lows[by_low].search_sorted(own.filter(known), side="right").cast(pl.Int64)
    ends = lows[by_low].search_sorted(following.filter(known), side="right").cast(pl.Int64)
    check_height(int((ends - starts).sum()), batch)
    rows, limits = runs(starts, ends)
    return by_low[limits], order.filter(known)[rows]


def _tested(step: Window, frame: Frame, context: StepContext) -> Frame:
    """The rows that lie within their own limits, and those that are carried."""
    rows = context.rows(frame)
    on = rows.of(step.on)
    verdicts = []
    if step.opens:
        verdicts.append(_in_order(rows.of(step.opens.limit, on.kind), on, step.opens.included))
    if step.closes:
        verdicts.append(_in_order(on, rows.of(step.closes.limit, on.kind), step.closes.included))
    keep = all_true(verdicts, frame.height)
    if step.carry is not None:
        # Where the upper limit is missing, so is its verdict, and nothing is carried.
        earlier = true_positions(~verdicts[0] & verdicts[-1].is_not_null())
        earlier = earlier[Ids.alike(len(earlier)).split([on.take(earlier)]).order()]
        carried = earlier.filter(rows.partition(step.carry).series[earlier].is_last_distinct())
        if len(carried):
            keep = keep.clone().scatter(carried, True)
    return frame.filter(keep)


def _in_order(first: Column, second: Column, or_equal: bool) -> pl.Series:
    first, second = align([first, second])
    return first.series <= second.series if or_equal else first.series < second.series
