"""The rows of a set at given coordinates: for a move, and for the other side of a join."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple, TypeAlias

import polars as pl

from rulesdsl.data.integers import true_positions
from rulesdsl.data.rows import Rows, concatenate
from rulesdsl.engine.coordinates import Batch, Coordinates, axes_of
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.rows.frames import Frame, blank_rows, check_height, filled, runs
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.graph.sets import RowSet
from rulesdsl.problems import RulesError

FrameOf: TypeAlias = Callable[[RowSet, Batch], Frame]
_Part: TypeAlias = tuple[Frame, Sequence[Coordinates]]  # a frame that is right at these coordinates


class Gathered(NamedTuple):
    rows: Rows  # perhaps more than were wanted
    codes: pl.Series  # for each row, the code of its coordinates
    unused: int  # the lowest code that none has
    code_of: dict[Coordinates, int]  # for those of the wanted coordinates that may have rows


def gather(
    source: RowSet, wanted: Sequence[Coordinates], around: Batch, frame_of: FrameOf, space: KeySpace
) -> Gathered:
    """The set's rows at the wanted coordinates.

    It is worked out for the days of `around` too, so that other rules may share the work. What `around` pins, all
    the wanted coordinates lie within.
    """
    wanted = [at for at in wanted if space.is_in_force(at, source.shape.own_keys)]
    if not wanted:
        return Gathered(blank_rows(source.shape, 0), filled(0, 0), 0, {})
    project, parts = space.projection(axes_of(source.shape.needs)), _parts(source, wanted, around, frame_of, space)
    unused = 0
    codes = []
    code_of: dict[Coordinates, int] = {}
    for frame, served in parts:
        own = {project(at): code for code, at in enumerate(frame.coordinates, unused)}
        code_of |= {at: code for at in served if (code := own.get(project(at))) is not None}
        codes.append(frame.at + unused if unused else frame.at)
        unused += len(frame.coordinates)
    rows = concatenate([frame.rows for frame, _ in parts])
    return Gathered(rows, pl.concat(codes, rechunk=True), unused, code_of)


def matching_pairs(mine: pl.Series, theirs: Ids, batch: Batch, keep_unmatched: bool) -> tuple[pl.Series, pl.Series]:
    """The positions of each pair with equal ids, in order of the first and then of the second.

    With `keep_unmatched`, one of `mine` that has no partner is paired with null.
    """
    order = theirs.order()
    ordered = theirs.series[order]
    starts = ordered.search_sorted(mine, side="left").cast(pl.Int64)
    ends = ordered.search_sorted(mine, side="right").cast(pl.Int64)
    if keep_unmatched:
        if len(unmatched := true_positions(starts == ends)):
            starts, ends = starts.scatter(unmatched, len(order)), ends.scatter(unmatched, len(order) + 1)
        order = order.extend_constant(None, 1)
    check_height(int((ends - starts).sum()), batch)
    left, right = runs(starts, ends)
    return left, order[right]


def _parts(
    source: RowSet, wanted: Sequence[Coordinates], around: Batch, frame_of: FrameOf, space: KeySpace
) -> list[_Part]:
    """Most days are worked out together, for every key in force. The others are worked out for just what is wanted."""
    axes = axes_of(source.shape.needs)
    by_day: dict[date | None, list[Coordinates]] = defaultdict(list)
    for at in wanted:
        by_day[at.day].append(at)
    shared = axes - source.shape.own_keys
    usual = [day for day, own in by_day.items() if all(space.is_in_force(at, shared) for at in own)]
    parts: list[_Part] = []
    if usual:
        # A fault on a day or at a key that is not wanted must not stop the run.
        with suppress(Failure, RulesError, *FAULTS):
            days = tuple(sorted({*around.days, *filter(None, usual)}))
            frame = frame_of(source, Batch(days, around.pinned if len(days) == 1 else ()))
            parts.append((frame, [at for day in usual for at in by_day.pop(day)]))
    for own in by_day.values():
        try:
            parts.append((frame_of(source, space.batch_holding(own, axes)), own))
        except (Failure, RulesError):
            parts += [(frame_of(source, space.batch_holding([at], axes)), [at]) for at in own]
    return parts
