"""The rows of a set at given places: for a move, and for the other side of a join."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple, TypeAlias

import polars as pl

from rulesdsl.data.rows import Rows, concatenate
from rulesdsl.engine.coordinates import DAY_SLOT, At, Scope, Slots, Space, projection
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.graph.sets import RowSet
from rulesdsl.problems import RulesError

FrameOf: TypeAlias = Callable[[RowSet, Scope], Frame]
_Part: TypeAlias = tuple[Frame, Sequence[At]]  # a frame that is right at these places


class Gathered(NamedTuple):
    rows: Rows  # perhaps more than were wanted
    codes: pl.Series  # for each row, the code of its place
    size: int  # above every code
    code_of: dict[At, int]  # for each wanted place that may have rows


def gather(source: RowSet, wanted: Sequence[At], days: Sequence[date], frame_of: FrameOf, space: Space) -> Gathered:
    """The set's rows at the wanted places. If it is worked out for `days` too, other rules may share the work."""
    slots = space.slots(source.shape.needs)
    project, size, codes = projection(slots), 0, []
    code_of: dict[At, int] = {}
    parts = _parts(source, slots, wanted, days, frame_of, space)
    for frame, places in parts:
        own = {project(place): code for code, place in enumerate(frame.places, size)}
        code_of |= {place: code for place in places if (code := own.get(project(place))) is not None}
        codes.append(frame.at + size if size else frame.at)
        size += len(frame.places)
    rows = concatenate([frame.rows for frame, _ in parts])
    return Gathered(rows, pl.concat(codes, rechunk=True), size + 1, code_of)


def _parts(
    source: RowSet, slots: Slots, wanted: Sequence[At], days: Sequence[date], frame_of: FrameOf, space: Space
) -> list[_Part]:
    """Most days are worked out together, for every key in force. The others are worked out for just what is wanted."""
    by_day: dict[date | None, list[At]] = defaultdict(list)
    for place in wanted:
        by_day[place[DAY_SLOT]].append(place)
    usual = [day for day, places in by_day.items() if all(space.is_in_force(place, slots) for place in places)]
    parts: list[_Part] = []
    if usual:
        # A fault on a day or at a key that is not wanted must not stop the run.
        with suppress(Failure, RulesError, *FAULTS):
            frame = frame_of(source, Scope(tuple(sorted({*days, *filter(None, usual)}))))
            parts.append((frame, [place for day in usual for place in by_day.pop(day)]))
    for places in by_day.values():
        try:
            parts.append((frame_of(source, space.pinned_to(places, slots)), places))
        except (Failure, RulesError):
            parts += [(frame_of(source, space.pinned_to([place], slots)), [place]) for place in places]
    return parts
