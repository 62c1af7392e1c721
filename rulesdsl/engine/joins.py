"""Rows matched with other rows: the `join` step, and moves of a whole set."""

from collections.abc import Callable

import polars as pl

from rulesdsl.data.column import stack
from rulesdsl.engine.frames import Frame, check_height, runs, with_key_columns
from rulesdsl.engine.partitions import Ids, one_spelling
from rulesdsl.engine.scalars import Scalars
from rulesdsl.engine.space import DAY_SLOT, Scope, Space, kept, projection
from rulesdsl.graph.sets import Join, MovedSet


def join(step: Join, frame: Frame, other: Frame, scope: Scope, space: Space) -> Frame:
    shared = projection(other.slots & frame.slots)
    codes: dict[object, int] = {}
    sides = [
        pl.Series([codes.setdefault(shared(place), len(codes)) for place in side.places], dtype=pl.UInt32)[side.at]
        for side in (frame, other)
    ]
    keys = [stack([frame.rows[name], other.rows[name]]) for name in step.on]
    keys = [
        key if step.shape.columns[name].verbatim else one_spelling(key) for name, key in zip(step.on, keys, strict=True)
    ]
    # A pooled row finds its partners by its own key.
    for name in (name for name, slot in space.slot.items() if slot in other.slots - frame.slots):
        coordinate = with_key_columns(other.holding(other.rows.select([])), space).rows[name]
        keys.append(one_spelling(stack([frame.rows[name], coordinate])))
    ids = Ids(pl.concat(sides, rechunk=True), len(codes) or 1).split(keys)
    mine, theirs = ids.series.head(frame.height), ids.series.slice(frame.height)
    for key in keys:
        if key.series.has_nulls():
            # Missing equals nothing, and no row has this id.
            mine = mine.clone().scatter(key.series.head(frame.height).is_null().arg_true(), ids.size)
    left, right = _matches(mine, Ids(theirs, ids.size), scope, keep_unmatched=True)
    joined = frame if len(left) == frame.height else frame.take(left)
    return joined.holding(joined.rows.beside(other.rows.take(right).select(other.rows.names, f"{step.alias}.")))


def moved(node: MovedSet, scope: Scope, scalars: Scalars, source_in: Callable[[Scope], Frame]) -> Frame:
    space, lead = scalars.space, scalars.destination(node)
    slots, pooled = space.slots(node.shape.needs), frozenset(space.slot[name] for name in node.pooled)
    fixed = space.slots(node.source.shape.needs) - pooled
    targets = {place: there for place in space.grid(slots, scope) if (there := lead(place))}
    days = tuple(sorted({there[DAY_SLOT] for there in targets.values()} - {None}))
    # For one key the source is narrowed too, so that a fault at another key stays out of it.
    keys = {kept(there, fixed - {DAY_SLOT}) for there in targets.values()} if any(scope.keys) else set()
    source = source_in(Scope(days, keys.pop() if len(keys) == 1 else space.nowhere))
    project, offered = projection(fixed), dict[object, list[int]]()
    for code in source.occupied:
        offered.setdefault(project(source.places[code]), []).append(code)
    # An undated source still holds the keys that are not in force.
    undecided = [] if DAY_SLOT in source.slots else [(name, space.slot[name]) for name in node.pooled]
    pairs = [
        (code, index)
        for index, there in enumerate(targets.values())
        for code in offered.get(project(there), ())
        if not undecided or all(source.places[code][slot] in space.keys(name, there[0]) for name, slot in undecided)
    ]
    codes, indexes = (pl.Series([pair[side] for pair in pairs], dtype=pl.UInt32) for side in (0, 1))
    left, right = _matches(source.at, Ids(codes, len(source.places) or 1), scope, keep_unmatched=False)
    return with_key_columns(Frame(source.rows.take(left), indexes[right], list(targets), slots), space)


def _matches(mine: pl.Series, theirs: Ids, scope: Scope, keep_unmatched: bool) -> tuple[pl.Series, pl.Series]:
    """The positions of each pair with equal ids, in order of the first and then of the second."""
    order = theirs.order()
    ordered = theirs.series[order]
    starts, ends = (ordered.search_sorted(mine, side=side).cast(pl.Int64) for side in ("left", "right"))
    if keep_unmatched:
        unmatched = (starts == ends).arg_true()
        if len(unmatched):
            starts, ends = starts.scatter(unmatched, len(order)), ends.scatter(unmatched, len(order) + 1)
        order = order.extend_constant(None, 1)
    check_height(int((ends - starts).sum()), scope)
    left, right = runs(starts, ends)
    return left, order[right]
