"""Rows with their coordinates."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from functools import cache, cached_property, partial

import polars as pl

from rulesdsl.data import integers
from rulesdsl.data.column import INDEX, Coded, Column, repeat
from rulesdsl.data.integers import first_positions, positions, recast, true_positions
from rulesdsl.data.rows import Rows
from rulesdsl.engine.coordinates import DATE, Axes, Batch, Coordinates, Keys, quick_coordinates
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.rows.memory import room_in_rows
from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.sets import Shape
from rulesdsl.graph.types import Kind

# The input that a row came from, beside its number in `ROW`.
INPUT = "@input"
ROWS_OF_A_BLOCK = 4_000_000  # past this, days are worked out one at a time
MOST_ROWS = 50_000_000  # past this on one day, the rule is refused


class Frame:
    """Each row stands at one of `coordinates`, which are distinct and are set on the same `axes`."""

    def __init__(self, rows: Rows, at: pl.Series, coordinates: Sequence[Coordinates], axes: Axes) -> None:
        self.rows = rows
        self.at = at  # for each row, its code: a position in `coordinates`
        self.coordinates = coordinates
        self.axes = axes
        self.height = rows.height

    @classmethod
    def nowhere(cls, rows: Rows, space: KeySpace) -> "Frame":
        """Rows that have no day or key yet."""
        return cls(rows, filled(0, rows.height), [space.nowhere], frozenset())

    @cached_property
    def occupied(self) -> list[int]:
        """The codes that have a row."""
        return sorted(self.at[first_positions(self.at)].to_list())

    def coordinates_of(self, position: int) -> Coordinates:
        code: int = self.at[position]
        return self.coordinates[code]

    def take(self, chosen: pl.Series) -> "Frame":
        return Frame(self.rows.take(chosen), self.at[chosen], self.coordinates, self.axes)

    def filter(self, keep: pl.Series) -> "Frame":
        """The rows where `keep` is true. Null counts as false."""
        return self if keep.all(ignore_nulls=False) else self.take(true_positions(keep))

    def for_each_row(self, verdicts: Sequence[bool]) -> pl.Series:
        """From a verdict for each of the coordinates to one for each row."""
        return pl.Series(verdicts, dtype=pl.Boolean)[self.at]

    def where(self, wanted: Callable[[Coordinates], bool]) -> "Frame":
        return self.filter(self.for_each_row(list(map(wanted, self.coordinates))))

    def holding(self, rows: Rows) -> "Frame":
        return Frame(rows, self.at, self.coordinates, self.axes)

    def with_columns(self, columns: Mapping[str, Column | Callable[[], Column]]) -> "Frame":
        return self.holding(self.rows.with_columns(columns))


def filled(code: int | None, height: int) -> pl.Series:
    return pl.Series([code], dtype=INDEX).new_from_index(0, height)


def all_flags(flag: bool, height: int) -> pl.Series:
    return pl.Series([flag]).new_from_index(0, height)


def blank_rows(shape: Shape, height: int) -> Rows:
    """Rows with the shape's columns, all missing."""
    return Rows(height, {name: partial(repeat, None, type.kind, height) for name, type in shape.columns.items()})


def placed(
    frame: Frame, codes: pl.Series, further: Sequence[Coordinates], axes: Axes, batch: Batch, space: KeySpace
) -> Frame:
    """Gives each row, on these new axes, the coordinates that its code names in `further`.

    A row is left out if its code is null, or if the batch does not have its keys on its day.
    """
    if codes.has_nulls():
        frame, codes = frame.filter(codes.is_not_null()), codes.drop_nulls()
    width = len(further)
    if len(frame.coordinates) * width <= max(frame.height, 64):
        at = codes if len(frame.coordinates) == 1 else frame.at * width + codes
        coordinates = _every_pair(frame.coordinates, further)
    else:
        # Few of the combinations can have a row, so only those are made.
        combined = recast(frame.at, pl.Int64) * width + recast(codes, pl.Int64)
        used = combined.unique().sort()
        at = used.search_sorted(combined)
        pairs = [(frame.coordinates[each // width], further[each % width]) for each in used.to_list()]
        merged = cache(_merged_keys)
        coordinates = [quick_coordinates((new.day or own.day, merged(own.keys, new.keys), None)) for own, new in pairs]
    frame = Frame(frame.rows, at, coordinates, frame.axes | axes)
    if (verdicts := space.are_in_batch(coordinates, frame.axes, batch)) is not None:
        frame = frame.filter(frame.for_each_row(verdicts))
    return with_key_columns(frame, space)


def placed_by(
    frame: Frame, name: str, batch: Batch, space: KeySpace, blank_means_every: bool = False, in_force_only: bool = True
) -> Frame:
    """Gives each row the day or key in its column of that name."""
    if name == DATE:
        return _placed_by_date(frame, batch, space)
    column, keys = frame.rows[name], space.holding_rows(name, batch, in_force_only)
    codes = _key_codes(column, name, keys, space)
    if blank_means_every and column.series.has_nulls():
        is_blank = column.series.is_null()
        copies = pl.select(pl.when(is_blank).then(len(keys)).otherwise(1).cast(pl.Int64)).to_series()
        chosen, copy = runs(pl.zeros(len(copies), pl.Int64, eager=True), copies)
        frame = frame.take(chosen)
        codes = copy.zip_with(is_blank[chosen], codes[chosen])
    frame = frame.with_columns({name: Column(codes, Coded(tuple(keys), has_one_spelling=True), Kind.TEXT)})
    return placed(frame, codes, [space.at(None, {name: key}) for key in keys], frozenset({name}), batch, space)


def spread(frame: Frame, axes: Axes, batch: Batch, space: KeySpace) -> Frame:
    """A set that lacks a coordinate is shared across it: each row is repeated for each of the batch's days or keys."""
    if not (new := axes - frame.axes):
        return frame
    further = space.grid(new, batch)
    check_height(frame.height * len(further), batch)
    counter, width = positions(frame.height * len(further)), max(len(further), 1)
    repeated = frame if len(further) == 1 else frame.take(counter // width)
    return placed(repeated, counter % width, further, new, batch, space)


def on_their_days(frame: Frame, batch: Batch, space: KeySpace) -> Frame:
    """The rows of a list of members, each on the days from its `from` until its `until`."""
    frame = spread(frame, frozenset({DATE}), batch, space)
    days = _ordinals(frame)
    first = frame.rows["from"].series.fill_null(days) if "from" in frame.rows else days
    last = frame.rows["until"].series.fill_null(days) if "until" in frame.rows else days
    return frame.filter((first <= days) & (days <= last))


def keeping(frame: Frame, names: Collection[str], space: KeySpace) -> Frame:
    """The frame with no columns but these, and those that hold its coordinates."""
    kept = [name for name in frame.rows.names if name in names or name == DATE]
    return with_key_columns(frame.holding(frame.rows.select(kept)), space)


def with_key_columns(frame: Frame, space: KeySpace) -> Frame:
    """A coordinate is a column too, unless the rows have their own of that name."""
    lacking = [name for name in space.dimensions if name in frame.axes and name not in frame.rows]
    return (
        frame.with_columns({name: partial(_key_column, frame, name, space) for name in lacking}) if lacking else frame
    )


def runs(starts: pl.Series, ends: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The integers of each range in turn: which range each is from, and the integer."""
    ranges = pl.DataFrame({"start": starts, "end": ends, "run": positions(len(starts))}).filter(starts < ends)
    if 0 < integers.MANY * len(ranges) <= (ranges["end"] - ranges["start"]).sum():
        return _copied_runs(ranges.rows())
    ranges = ranges.select("run", integer=pl.int_ranges("start", "end", dtype=INDEX)).explode("integer")
    return ranges["run"].rechunk(), ranges["integer"].rechunk()


def check_height(height: int, batch: Batch) -> None:
    """Raises before too many rows are made. For a block, that only makes the engine go day by day."""
    if height > (ROWS_OF_A_BLOCK if len(batch.days) > 1 else MOST_ROWS):
        message = f"This makes more than {MOST_ROWS:,} rows for one day."
        raise Undefined(message, "Narrow the rows with a window first.", "too-large")
    if height > ROWS_OF_A_BLOCK and (room := room_in_rows()) is not None and height > room:
        message = f"This makes {height:,} rows for one day, and the memory here holds about {room:,}."
        raise Undefined(message, "Narrow the rows with a window or `as_of`, or allow more memory.", "too-large")


def _copied_runs(ranges: Sequence[tuple[int, int, int]]) -> tuple[pl.Series, pl.Series]:
    """As `runs`, from each range's start, end and number. Long ranges are quicker to copy than to count out."""
    counted = positions(max(end for _, end, _ in ranges))
    numbers = [filled(number, end - start) for start, end, number in ranges]
    parts = [counted.slice(start, end - start) for start, end, _ in ranges]
    return pl.concat(numbers, rechunk=True), pl.concat(parts, rechunk=True)


def _placed_by_date(frame: Frame, batch: Batch, space: KeySpace) -> Frame:
    dates = frame.rows[DATE].series
    if DATE in frame.axes:
        return frame.filter(dates == _ordinals(frame))
    ordinals = pl.Series([day.toordinal() for day in batch.days], dtype=pl.Int64)
    codes = dates.replace_strict(ordinals, positions(len(ordinals)), default=None, return_dtype=INDEX)
    return placed(frame, codes, [space.at(day, {}) for day in batch.days], frozenset({DATE}), batch, space)


def _key_codes(column: Column, dimension: str, keys: Sequence[str], space: KeySpace) -> pl.Series:
    """For each row, the position in `keys` of the key that its text spells."""
    assert isinstance(column.codec, Coded)
    position = {key: code for code, key in enumerate(keys)}
    codes = [position.get(space.canonical(dimension, str(text))) for text in column.codec.values]
    return column.series if codes == list(range(len(codes))) else pl.Series(codes, dtype=INDEX)[column.series]


def _key_column(frame: Frame, dimension: str, space: KeySpace) -> Column:
    codes: dict[str | None, int] = {key: code for code, key in enumerate(space.keys(dimension))}
    position = space.position[dimension]
    own = pl.Series([codes.setdefault(at.keys[position], len(codes)) for at in frame.coordinates], dtype=INDEX)
    return Column(own[frame.at], Coded(tuple(codes)), Kind.TEXT)


def _every_pair(first: Sequence[Coordinates], further: Sequence[Coordinates]) -> list[Coordinates]:
    """Each of the first with the day or keys of each further one. There are many, so no Python runs for each."""
    further_keys = [new.keys for new in further]

    @cache
    def days_with(day: date | None) -> list[date | None]:
        return [new.day or day for new in further]

    @cache
    def keys_with(keys: Keys) -> list[Keys]:
        merged = {other: _merged_keys(keys, other) for other in set(further_keys)}
        return [merged[other] for other in further_keys]

    no_rows = [None] * len(further)
    found: list[Coordinates] = []
    for own in first:
        found += map(quick_coordinates, zip(days_with(own.day), keys_with(own.keys), no_rows, strict=True))
    return found


def _merged_keys(own: Keys, new: Keys) -> Keys:
    return tuple(key if other is None else other for key, other in zip(own, new, strict=True))


def _ordinals(frame: Frame) -> pl.Series:
    """Each row's day, as a date column holds it."""
    return pl.Series([at.today.toordinal() for at in frame.coordinates], dtype=pl.Int64)[frame.at]
