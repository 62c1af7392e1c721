"""The keys of a run's dimensions: which are in force on a day, and the coordinates that they make."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import date
from functools import lru_cache
from itertools import product
from operator import itemgetter

from rulesdsl.data.table import Table
from rulesdsl.engine.coordinates import DATE, Axes, Batch, Coordinates, Keys, quick_coordinates
from rulesdsl.engine.narrowing import values_in
from rulesdsl.graph.provenance import Span
from rulesdsl.graph.rulebook import Dimension, Rulebook
from rulesdsl.problems import refusal
from rulesdsl.reading.cells.names import Names


class KeySpace:
    def __init__(self, rulebook: Rulebook, tables: Mapping[str, Table]) -> None:
        self.dimensions = rulebook.dimensions
        self.position = {name: position for position, name in enumerate(rulebook.dimensions)}  # in `Keys`
        self.nowhere = Coordinates(None, (None,) * len(self.position))
        self._spans = {name: _spans(dimension, tables) for name, dimension in rulebook.dimensions.items()}
        self._names = {name: Names(spans, _aliases(self.dimensions[name])) for name, spans in self._spans.items()}
        self._in_force: dict[tuple[str, date | None, bool], dict[str, None]] = {}
        self._keys_on = lru_cache(maxsize=50_000)(self._only_keys_on)

    def keys(self, dimension: str, day: date | None = None, published: bool = False) -> dict[str, None]:
        """The keys in force, in order. With no day, those of any day."""
        request = dimension, day, published
        if request not in self._in_force:
            declared = self.dimensions[dimension]
            if day is not None and not declared.varies:
                return self._in_force.setdefault(request, self.keys(dimension, None, published))
            hidden = {value.name for value in declared.values if published and not value.published}
            self._in_force[request] = {
                key: None
                for key, spans in self._spans[dimension].items()
                if key not in hidden and (day is None or any(day in span for span in spans))
            }
        return self._in_force[request]

    def canonical(self, dimension: str, text: str) -> str:
        """The key that a text spells, as it would in a file, or the text itself if it spells none."""
        if text in self._spans[dimension]:
            return text
        return self._names[dimension].get(text) or text

    def is_in_force(self, at: Coordinates, axes: Axes) -> bool:
        """Whether the keys on these axes are in force on the day."""
        for name in axes:  # noqa: SIM110 - a generator would double the time of a very common call
            if name != DATE and at.keys[self.position[name]] not in self.keys(name, at.day):
                return False
        return True

    def is_published(self, keys: Mapping[str, str], day: date) -> bool:
        return all(key in self.keys(name, day, published=True) for name, key in keys.items())

    def at(self, day: date | None, keys: Mapping[str, str]) -> Coordinates:
        return Coordinates(day, tuple(map(keys.get, self.position)))

    def keys_at(self, at: Coordinates) -> dict[str, str]:
        """The keys that are set, by dimension."""
        return {name: key for name, key in zip(self.position, at.keys, strict=True) if key is not None}

    def only(self, at: Coordinates, axes: Axes) -> Coordinates:
        """The same coordinates on these axes, and none on the others."""
        return quick_coordinates((at.day if DATE in axes else None, self._keys_on(axes, at.keys), None))

    def without(self, at: Coordinates, dimensions: frozenset[str]) -> Coordinates:
        return self.only(at, frozenset({DATE, *self.position}) - dimensions)

    def projection(self, axes: Axes) -> Callable[[Coordinates], Hashable]:
        """A quick function that is equal for coordinates which are equal on these axes."""
        positions = [position for name, position in self.position.items() if name in axes]
        if not positions:
            return itemgetter(0) if DATE in axes else lambda at: None
        if len(positions) == len(self.position):
            return itemgetter(0, 1) if DATE in axes else itemgetter(1)
        keys = itemgetter(*positions)
        if DATE in axes:
            return lambda at: (at.day, keys(at.keys))
        return lambda at: keys(at.keys)

    def projected(self, axes: Axes, coordinates: Sequence[Coordinates]) -> list[Hashable]:
        """The `projection` of each, without a call of Python for each."""
        positions = [position for name, position in self.position.items() if name in axes]
        if not 0 < len(positions) < len(self.position):
            return list(map(self.projection(axes), coordinates))
        keys = map(itemgetter(*positions), map(itemgetter(1), coordinates))
        return list(zip(map(itemgetter(0), coordinates), keys, strict=True) if DATE in axes else keys)

    def grid(self, axes: Axes, batch: Batch) -> list[Coordinates]:
        """All the coordinates of a batch on these axes, day by day."""
        days: Sequence[date | None] = batch.days if DATE in axes and batch.days else [None]
        # By the dimensions' names, since the order of their declarations must not settle a tie.
        names = sorted(axes - {DATE})
        made: dict[tuple[tuple[str, ...], ...], list[Keys]] = {}
        found: list[Coordinates] = []
        for day in days:
            choices = tuple(self._keys_of_batch(name, batch, day) for name in names)
            if choices not in made:
                made[choices] = [self.at(None, dict(zip(names, each, strict=True))).keys for each in product(*choices)]
            found += [quick_coordinates((day, keys, None)) for keys in made[choices]]
        return found

    def holding_rows(self, dimension: str, batch: Batch, in_force_only: bool = True) -> Sequence[str]:
        """Those of a batch's keys that a row's own cell can place it at."""
        pinned = batch.pinned_keys(dimension)
        if pinned is None:
            return list(self.keys(dimension))
        possible = self.keys(dimension, batch.first_day if in_force_only else None)
        return [key for key in pinned if key in possible]

    def batch_of(self, at: Coordinates) -> Batch:
        """Just these coordinates. A dimension in which they have no key is left open."""
        days = () if at.day is None else (at.day,)
        return Batch(days, tuple((name, (key,)) for name, key in self.keys_at(at).items()))

    def batch_holding(self, wanted: Sequence[Coordinates], axes: Axes) -> Batch:
        """The narrowest batch that holds these coordinates, which are of one day."""
        pinned = []
        for name, position in self.position.items():
            if name in axes:
                keys, known = {at.keys[position] or "" for at in wanted}, self.keys(name)
                pinned.append((name, (*(key for key in known if key in keys), *sorted(keys - known.keys()))))
        return Batch(self.batch_of(wanted[0]).days, tuple(pinned))

    def are_in_batch(self, coordinates: Sequence[Coordinates], axes: Axes, batch: Batch) -> list[bool] | None:
        """For each, whether the batch has its keys on its day. None if it has them all."""
        changing = [name for name in axes - {DATE} if self.dimensions[name].varies and batch.pinned_keys(name) is None]
        if DATE not in axes or not changing:
            return None
        verdicts = None
        for name in changing:
            current: dict[date | None, dict[str, None]] = {day: self.keys(name, day) for day in batch.days}
            if all(len(keys) == len(self.keys(name)) for keys in current.values()):
                continue
            position, so_far = self.position[name], verdicts or [True] * len(coordinates)
            pairs = zip(so_far, coordinates, strict=True)
            verdicts = [is_in and at.keys[position] in current.get(at.day, ()) for is_in, at in pairs]
        return verdicts

    def start_of(self, batch: Batch) -> Coordinates:
        """Where to report a fault that is of the whole batch."""
        return self.at(batch.first_day, {name: keys[0] for name, keys in batch.pinned})

    def describe(self, at: Coordinates) -> str:
        words = []
        if at.day:
            words.append(f"on {at.day}")
        if keys := self.keys_at(at):
            words.append("for " + ", ".join(f"{name} {key}" for name, key in keys.items()))
        return " ".join(words)

    def _only_keys_on(self, axes: Axes, keys: Keys) -> Keys:
        return tuple(key if name in axes else None for name, key in zip(self.position, keys, strict=True))

    def _keys_of_batch(self, dimension: str, batch: Batch, day: date | None) -> tuple[str, ...]:
        pinned = batch.pinned_keys(dimension)
        return tuple(self.keys(dimension, day)) if pinned is None else pinned


def _aliases(dimension: Dimension) -> list[tuple[str, str]]:
    return [(alias, value.name) for value in dimension.values for alias in value.aliases]


def _spans(dimension: Dimension, tables: Mapping[str, Table]) -> dict[str, list[Span]]:
    """Each key with the spans in which it is in force."""
    if dimension.listed_in is None:
        return {value.name: [value.span] for value in dimension.values}
    table = tables[dimension.listed_in]
    rows = table.rows()
    blank: list[date | None] = [None] * rows.height
    firsts = values_in(rows["from"], date) if "from" in rows else blank
    lasts = values_in(rows["until"], date) if "until" in rows else blank
    spans: dict[str, list[Span]] = {}
    for row, (key, first, last) in enumerate(zip(values_in(rows[dimension.name], str), firsts, lasts, strict=True)):
        if first and last and last < first:
            message = f"`until` ({last}) is before `from` ({first})."
            raise refusal("bad-membership", message, table.place(row, "until"), "Correct one of the dates.")
        assert key is not None  # the column is required
        spans.setdefault(key, []).append(Span(first or date.min, last or date.max))
    return spans
