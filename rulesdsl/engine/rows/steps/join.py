"""Rows matched with other rows: the `join` step, and moves of a whole set."""

from itertools import product

import polars as pl

from rulesdsl.data.column import INDEX, stack
from rulesdsl.engine.coordinates import DAY_SLOT, At, Scope, Space, kept
from rulesdsl.engine.rows.frames import Frame, blank_rows, check_height, runs, with_key_columns
from rulesdsl.engine.rows.gathering import FrameOf, gather
from rulesdsl.engine.rows.partitions import Ids, one_spelling
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.graph.sets import Join, MovedSet


def join(step: Join, frame: Frame, scope: Scope, space: Space, frame_of: FrameOf) -> Frame:
    wanted, index = _partner_places(step, frame, scope, space)
    if not any(wanted):
        partners = blank_rows(step.other.shape, frame.height)
        return frame.holding(frame.rows.beside(partners.select(partners.names, f"{step.alias}.")))
    other = gather(step.other, list(dict.fromkeys(filter(None, wanted))), scope.days, frame_of, space)
    no_place = other.size - 1
    codes = pl.Series([other.code_of.get(place or (), no_place) for place in wanted], dtype=INDEX)[index]
    keys = []
    for name in step.on:
        key = stack([frame.rows[name], other.rows[name]])
        folds = step.shape.columns[name].folds and step.other.shape.columns[name].folds
        keys.append(one_spelling(key) if folds else key)
    ids = Ids(pl.concat([codes, other.codes], rechunk=True), other.size).split(keys)
    mine, theirs = ids.series.head(frame.height), ids.series.slice(frame.height)
    for key in keys:
        if key.series.has_nulls():
            # Missing equals nothing, and no row has this id.
            mine = mine.clone().scatter(key.series.head(frame.height).is_null().arg_true(), ids.size)
    left, right = _matches(mine, Ids(theirs, ids.size), scope, keep_unmatched=True)
    joined = frame if len(left) == frame.height else frame.take(left)
    return joined.holding(joined.rows.beside(other.rows.take(right).select(other.rows.names, f"{step.alias}.")))


def _partner_places(step: Join, frame: Frame, scope: Scope, space: Space) -> tuple[list[At | None], pl.Series]:
    """Where the rows find their partners, and for each row which of these. None is for a row whose key is missing."""
    ids = Ids.of_places(frame).split([frame.rows[name] for name in step.own_keys])
    firsts = ids.firsts()
    leaders, slots = frame.take(firsts), space.slots(step.other.shape.needs) | {DAY_SLOT}
    cells = [leaders.rows[name].to_list() for name in step.own_keys]
    places: list[At | None] = []
    for code, *texts in zip(leaders.at.to_list(), *cells, strict=True):
        place = list(kept(frame.places[code], slots))
        if place[DAY_SLOT] is None and scope.days:
            place[DAY_SLOT] = scope.days[0]  # the day on which undated rows' pinned keys must be in force
        for name, text in zip(step.own_keys, texts, strict=True):
            place[space.slot[name]] = text and space.canonical(name, text)
        places.append(None if None in texts else tuple(place))
    return places, ids.index_in(ids.series[firsts])


def moved(node: MovedSet, scope: Scope, scalars: Scalars, frame_of: FrameOf) -> Frame:
    space, lead = scalars.space, scalars.destination(node)
    slots = space.slots(node.shape.needs)
    places = space.grid(slots, scope)
    source_slots = space.slots(node.source.shape.needs) | {DAY_SLOT}
    # Each place of the source that is wanted, with the index of the place that its rows move to.
    wanted = [
        (there, index)
        for index, place in enumerate(places)
        if (destination := lead(place)) is not None
        for there in _pooled(kept(destination, source_slots), node.pooled, space)
    ]
    if wanted:
        source = gather(node.source, list(dict.fromkeys(there for there, _ in wanted)), (), frame_of, space)
        pairs = [(source.code_of[there], index) for there, index in wanted if there in source.code_of]
        codes, indexes = (pl.Series([pair[side] for pair in pairs], dtype=INDEX) for side in (0, 1))
        left, right = _matches(source.codes, Ids(codes, source.size), scope, keep_unmatched=False)
        rows, at = source.rows.take(left), indexes[right]
    else:
        rows, at = blank_rows(node.source.shape, 0), pl.Series([], dtype=INDEX)
    return with_key_columns(Frame(rows, at, places, slots), space)


def _pooled(place: At, dimensions: frozenset[str], space: Space) -> list[At]:
    """The place at every key of these dimensions that is in force on its day."""
    if not dimensions:
        return [place]
    axes = [[value] for value in place]
    for name in dimensions:
        axes[space.slot[name]] = list(space.keys(name, place[DAY_SLOT]))
    return list(product(*axes))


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
