"""Rows with their coordinates."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property, partial
from operator import itemgetter

import polars as pl

from rulesdsl.data.column import INDEX, Coded, Column, repeat
from rulesdsl.data.rows import Rows, positions
from rulesdsl.engine.coordinates import DAY_SLOT, At, Scope, Slots, Space
from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.sets import Shape
from rulesdsl.graph.types import Kind

# The input that a row came from, beside its number in `ROW`.
INPUT = "@input"
# Past the first, days are worked out one at a time. Past the second, the rule is refused.
ROWS_OF_A_BLOCK, MOST_ROWS = 4_000_000, 50_000_000


class Frame:
    """Each row stands at one of `places`, which are distinct and have the same slots set."""

    def __init__(self, rows: Rows, at: pl.Series, places: Sequence[At], slots: Slots) -> None:
        self.rows = rows
        self.at = at
        self.places = places
        self.slots = slots
        self.height = rows.height

    @classmethod
    def nowhere(cls, rows: Rows, space: Space) -> "Frame":
        return cls(rows, pl.Series([0], dtype=INDEX).new_from_index(0, rows.height), [space.nowhere], frozenset())

    @cached_property
    def occupied(self) -> list[int]:
        """The positions in `places` that have a row."""
        return self.at.unique().sort().to_list()

    def take(self, chosen: pl.Series) -> "Frame":
        return Frame(self.rows.take(chosen), self.at[chosen], self.places, self.slots)

    def filter(self, keep: pl.Series) -> "Frame":
        """Null counts as false."""
        chosen = keep.arg_true()
        return self if len(chosen) == self.height else self.take(chosen)

    def where_placed(self, verdicts: Sequence[bool] | None) -> "Frame":
        """The rows whose place has a true verdict."""
        return self if verdicts is None else self.filter(pl.Series(verdicts, dtype=pl.Boolean)[self.at])

    def holding(self, rows: Rows) -> "Frame":
        return Frame(rows, self.at, self.places, self.slots)

    def with_columns(self, columns: Mapping[str, Column | Callable[[], Column]]) -> "Frame":
        return self.holding(self.rows.with_columns(columns))


def blank_rows(shape: Shape, height: int) -> Rows:
    """Rows with the shape's columns, all missing."""
    return Rows(height, {name: partial(repeat, None, type.kind, height) for name, type in shape.columns.items()})


def placed(frame: Frame, codes: pl.Series, cells: Sequence[At], slots: Slots, scope: Scope, space: Space) -> Frame:
    """Gives each row the further `slots` of the cell that its code names. Rows with a null code are left out."""
    if codes.has_nulls():
        frame, codes = frame.filter(codes.is_not_null()), codes.drop_nulls()
    size, width = len(space.nowhere), len(cells)
    merge = itemgetter(*(slot + size * (slot in slots) for slot in range(size)))
    if len(frame.places) * width <= max(frame.height, 64):
        at = codes if len(frame.places) == 1 else frame.at * width + codes
        places = [merge(place + cell) for place in frame.places for cell in cells]
    else:
        pairs = frame.at.cast(pl.Int64) * width + codes.cast(pl.Int64)
        used = pairs.unique().sort()
        at = used.search_sorted(pairs)
        places = [merge(frame.places[pair // width] + cells[pair % width]) for pair in used.to_list()]
    frame = Frame(frame.rows, at, places, frame.slots | slots)
    return with_key_columns(frame.where_placed(space.in_scope(places, frame.slots, scope)), space)


def placed_by(frame: Frame, name: str, scope: Scope, space: Space, blank_means_every: bool = False) -> Frame:
    """Gives each row the day or key in its column of that name."""
    column = frame.rows[name]
    if name == "date" and DAY_SLOT in frame.slots:
        return frame.filter(column.series == _ordinals(frame))
    if name == "date":
        ordinals = pl.Series([day.toordinal() for day in scope.days], dtype=pl.Int64)
        codes = column.series.replace_strict(ordinals, positions(len(ordinals)), default=None, return_dtype=INDEX)
        return placed(frame, codes, [space.at(day, {}) for day in scope.days], frozenset({DAY_SLOT}), scope, space)
    keys = space.holding_rows(name, scope)
    cells, slots = [space.at(None, {name: key}) for key in keys], frozenset({space.slot[name]})
    codes = key_codes(column, name, keys, space)
    if blank_means_every and column.series.has_nulls():
        copies = column.series.is_null().cast(pl.Int64) * (len(keys) - 1) + 1
        chosen, own = runs(copies * 0, copies)
        frame, codes = (
            frame.take(chosen),
            codes[chosen].zip_with(column.series.is_not_null()[chosen], own),
        )
    frame = frame.with_columns({name: Column(codes, Coded(tuple(keys), has_one_spelling=True), Kind.TEXT)})
    return placed(frame, codes, cells, slots, scope, space)


def key_codes(column: Column, dimension: str, keys: Sequence[str], space: Space) -> pl.Series:
    """For each row, the position in `keys` of the key that its text spells."""
    assert isinstance(column.codec, Coded)
    position = {key: code for code, key in enumerate(keys)}
    codes = [position.get(space.canonical(dimension, text)) for text in column.codec.values]
    return column.series if codes == list(range(len(codes))) else pl.Series(codes, dtype=INDEX)[column.series]


def keeping(frame: Frame, names: Collection[str], space: Space) -> Frame:
    """The frame with no columns but these, and those that hold its coordinates."""
    kept = [name for name in frame.rows.names if name in names or name == "date"]
    return with_key_columns(frame.holding(frame.rows.select(kept)), space)


def widened(frame: Frame, slots: Slots, scope: Scope, space: Space) -> Frame:
    """A set that lacks a coordinate is shared across it: each row is repeated for each new cell."""
    if not (new := slots - frame.slots):
        return frame
    cells = space.grid(new, scope)
    check_height(frame.height * len(cells), scope)
    counter, width = positions(frame.height * len(cells)), max(len(cells), 1)
    return placed(frame if len(cells) == 1 else frame.take(counter // width), counter % width, cells, new, scope, space)


def on_their_days(frame: Frame, scope: Scope, space: Space) -> Frame:
    """The rows of a list of members, each on the days from its `from` until its `until`."""
    frame = widened(frame, frame.slots | {DAY_SLOT}, scope, space)
    days = _ordinals(frame)
    first, last = (frame.rows[end].series.fill_null(days) if end in frame.rows else days for end in ("from", "until"))
    return frame.filter((first <= days) & (days <= last))


def _ordinals(frame: Frame) -> pl.Series:
    """Each row's day, as a date column holds it."""
    return pl.Series([place[DAY_SLOT].toordinal() for place in frame.places], dtype=pl.Int64)[frame.at]


def with_key_columns(frame: Frame, space: Space) -> Frame:
    """A coordinate is a column too, unless the rows have their own of that name."""

    def key_column(name: str, slot: int) -> Callable[[], Column]:
        def make() -> Column:
            position = {key: code for code, key in enumerate(space.keys(name))}
            codes = pl.Series([position.setdefault(at[slot], len(position)) for at in frame.places], dtype=INDEX)
            return Column(codes[frame.at], Coded(tuple(position)), Kind.TEXT)

        return make

    lacking = {name: slot for name, slot in space.slot.items() if slot in frame.slots and name not in frame.rows}
    return frame.with_columns({name: key_column(name, slot) for name, slot in lacking.items()}) if lacking else frame


def runs(starts: pl.Series, ends: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The integers of each range in turn: which range each is from, and the integer."""
    ranges = pl.DataFrame({"start": starts, "end": ends, "run": positions(len(starts))}).filter(starts < ends)
    ranges = ranges.select("run", integer=pl.int_ranges("start", "end", dtype=INDEX)).explode("integer")
    return ranges["run"].rechunk(), ranges["integer"].rechunk()


def check_height(height: int, scope: Scope) -> None:
    if height > (ROWS_OF_A_BLOCK if len(scope.days) > 1 else MOST_ROWS):
        message = f"This makes more than {MOST_ROWS:,} rows for one day."
        raise Undefined(message, "Narrow the rows with a window first.", "too-large")
