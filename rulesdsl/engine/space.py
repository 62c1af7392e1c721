"""Coordinates: the days and keys at which formulas and sets are worked out."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from itertools import product
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from rulesdsl.data.table import Table
from rulesdsl.graph.formulas import Needs
from rulesdsl.graph.provenance import Span
from rulesdsl.graph.rulebook import Dimension, Rulebook
from rulesdsl.problems import refusal
from rulesdsl.spelling import fold

# The day, a key for each dimension of the rulebook, and the row at hand. A slot that is not set holds None.
At: TypeAlias = tuple[Any, ...]
Slots: TypeAlias = frozenset[int]
DAY_SLOT = 0


class Scope(NamedTuple):
    """The coordinates that a set is worked out for at once. Where `keys` has None, that is every key."""

    days: tuple[date, ...]
    keys: At

    def over(self, slots: Slots) -> "Scope":
        return Scope(self.days if DAY_SLOT in slots else (), kept(self.keys, slots))


def kept(at: At, slots: Slots) -> At:
    return tuple(value if slot in slots else None for slot, value in enumerate(at))


def projection(slots: Iterable[int]) -> Callable[[At], Any]:
    """What tells coordinates apart in these slots."""
    ordered = sorted(slots)
    return itemgetter(*ordered) if ordered else lambda at: ()


class Space:
    def __init__(self, rulebook: Rulebook, tables: Mapping[str, Table]) -> None:
        self.dimensions = rulebook.dimensions
        self.slot = {name: slot for slot, name in enumerate(rulebook.dimensions, 1)}
        self.nowhere: At = (None,) * (len(self.slot) + 2)
        self._spans = {name: _spans(dimension, tables) for name, dimension in rulebook.dimensions.items()}
        self._spellings = {name: {fold(key): key for key in spans} for name, spans in self._spans.items()}
        self._in_force: dict[tuple[str, date | None, bool], dict[str, None]] = {}

    def slots(self, needs: Needs) -> Slots:
        return frozenset([self.slot[name] for name in needs.dimensions] + [DAY_SLOT] * needs.date)

    def at(self, day: date | None, keys: Mapping[str, str]) -> At:
        return (day, *map(keys.get, self.slot), None)

    def keys_at(self, at: At) -> dict[str, str]:
        return {name: at[slot] for name, slot in self.slot.items() if at[slot] is not None}

    def keys(self, dimension: str, day: date | None = None, published: bool = False) -> dict[str, None]:
        """The values in force, in order. With no day, those of any day."""
        declared = self.dimensions[dimension]
        request = dimension, day if declared.varies else None, published
        if request not in self._in_force:
            hidden = {value.name for value in declared.values if published and not value.published}
            self._in_force[request] = {
                key: None
                for key, spans in self._spans[dimension].items()
                if key not in hidden and (day is None or any(day in span for span in spans))
            }
        return self._in_force[request]

    def canonical(self, dimension: str, text: str) -> str:
        """The key that a text spells, or the text itself if it spells none."""
        return text if text in self._spans[dimension] else self._spellings[dimension].get(fold(text), text)

    def grid(self, slots: Slots, scope: Scope) -> list[At]:
        """Every place in force within the scope, in these slots."""
        places: list[At] = []
        for day in scope.days if DAY_SLOT in slots else (None,):
            axes = [self.within(name, scope, day) if slot in slots else [None] for name, slot in self.slot.items()]
            places += product([day], *axes, [None])
        return places

    def within(self, dimension: str, scope: Scope, day: date | None = None) -> list[str]:
        only = scope.keys[self.slot[dimension]]
        return [key for key in self.keys(dimension, day) if only in (None, key)]

    def in_force(self, places: Iterable[At], slots: Slots) -> list[bool] | None:
        """Whether each place's keys are in force on its day; None if they must all be."""
        varying = [(n, slot) for n, slot in self.slot.items() if slot in slots and self.dimensions[n].varies]
        if DAY_SLOT not in slots or not varying:
            return None
        places = list(places)
        verdicts = [True] * len(places)
        for name, slot in varying:
            current = {day: self.keys(name, day) for day in {at[DAY_SLOT] for at in places}}
            verdicts = [so_far and at[slot] in current[at[0]] for so_far, at in zip(verdicts, places, strict=True)]
        return None if all(verdicts) else verdicts

    def describe(self, at: At) -> str:
        keys = ", ".join(f"{name} {key}" for name, key in self.keys_at(at).items())
        return " ".join([f"on {at[DAY_SLOT]}"] * bool(at[DAY_SLOT]) + [f"for {keys}"] * bool(keys))


def _spans(dimension: Dimension, tables: Mapping[str, Table]) -> dict[str, list[Span]]:
    if dimension.listed_in is None:
        return {value.name: [value.span] for value in dimension.values}
    table = tables[dimension.listed_in]
    rows = table.rows()
    firsts, lasts = (rows[end].to_list() if end in rows else [None] * rows.height for end in ("from", "until"))
    spans: dict[str, list[Span]] = {}
    for row, (key, first, last) in enumerate(zip(rows[dimension.name].to_list(), firsts, lasts, strict=True)):
        if first and last and last < first:
            message = f"`until` ({last}) is before `from` ({first})."
            raise refusal("bad-membership", message, table.place(row, "until"), "Correct one of the dates.")
        spans.setdefault(key, []).append(Span(first or date.min, last or date.max))
    return spans
