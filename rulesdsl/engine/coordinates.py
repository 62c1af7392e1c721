"""Coordinates: the days and keys at which formulas and sets are worked out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from itertools import product
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from rulesdsl.data.table import Table
from rulesdsl.graph.formulas import Needs
from rulesdsl.graph.provenance import Span
from rulesdsl.graph.rulebook import Dimension, Rulebook
from rulesdsl.problems import refusal
from rulesdsl.reading.cells.names import Names

# The day, a key for each dimension of the rulebook, and the row at hand. A slot that is not set holds None.
At: TypeAlias = tuple[Any, ...]
Slots: TypeAlias = frozenset[int]
DAY_SLOT = 0


class Scope(NamedTuple):
    """The coordinates that a set is worked out for at once: these days, and in each dimension the keys in force.

    `pinned` narrows some slots to the keys given, which need not be in force. There is then one day at most.
    """

    days: tuple[date, ...]
    pinned: tuple[tuple[int, tuple[str, ...]], ...] = ()

    @classmethod
    def at(cls, place: At) -> "Scope":
        """Just these coordinates. A dimension in which they have no key is left open."""
        days = () if place[DAY_SLOT] is None else (place[DAY_SLOT],)
        return cls(days, tuple((slot, (key,)) for slot, key in enumerate(place[1:-1], 1) if key is not None))

    def over(self, slots: Slots) -> "Scope":
        """What matters of this scope to a set with these slots. Whether a pinned key is in force depends on the day."""
        pinned = tuple(pin for pin in self.pinned if pin[0] in slots)
        return Scope(self.days if DAY_SLOT in slots or pinned else (), pinned)

    def keys_of(self, slot: int) -> tuple[str, ...] | None:
        return next((keys for own, keys in self.pinned if own == slot), None)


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
        self._names = {
            name: Names(spans, ((alias, v.name) for v in self.dimensions[name].values for alias in v.aliases))
            for name, spans in self._spans.items()
        }
        # Places are listed in this order, and not in that of the declarations, which must not settle a tie.
        self._alphabetical = sorted(self.slot)
        self._in_force: dict[tuple[str, date | None, bool], dict[str, None]] = {}

    def slots(self, needs: Needs) -> Slots:
        return frozenset([self.slot[name] for name in needs.dimensions] + ([DAY_SLOT] if needs.by_day else []))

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
        """The key that a text spells, as it would in a file, or the text itself if it spells none."""
        return text if text in self._spans[dimension] else self._names[dimension].get(text) or text

    def grid(self, slots: Slots, scope: Scope) -> list[At]:
        """Every place of the scope, in these slots."""
        names = [name for name in self._alphabetical if self.slot[name] in slots]
        sources = [names.index(name) + 2 if name in names else 1 for name in self.slot]
        arrange = itemgetter(0, *sources, 1)
        places: list[At] = []
        for day in (scope.days or (None,)) if DAY_SLOT in slots else (None,):
            places += map(arrange, product([day], [None], *(self.within(name, scope, day) for name in names)))
        return places

    def within(self, dimension: str, scope: Scope, day: date | None = None) -> Sequence[str]:
        """The keys that the scope has on a day. With no day, those that it has on any."""
        pinned = scope.keys_of(self.slot[dimension])
        return list(self.keys(dimension, day)) if pinned is None else pinned

    def holding_rows(self, dimension: str, scope: Scope) -> Sequence[str]:
        """Those of the scope's keys that a row's own cell can place it at."""
        pinned = scope.keys_of(self.slot[dimension])
        if pinned is None:
            return list(self.keys(dimension))
        current = self.keys(dimension, scope.days[0] if scope.days else None)
        return [key for key in pinned if key in current]

    def pinned_to(self, places: Sequence[At], slots: Slots) -> Scope:
        """The narrowest scope that holds these places, which are of one day."""
        pinned = []
        for name, slot in self.slot.items():
            if slot in slots:
                wanted, known = {place[slot] for place in places}, self.keys(name)
                pinned.append((slot, (*(key for key in known if key in wanted), *sorted(wanted - known.keys()))))
        return Scope(Scope.at(places[0]).days, tuple(pinned))

    def is_in_force(self, place: At, slots: Slots) -> bool:
        """Whether the place's keys in these slots are in force on its day."""
        day = place[DAY_SLOT]
        return all(place[slot] in self.keys(name, day) for name, slot in self.slot.items() if slot in slots)

    def in_scope(self, places: Iterable[At], slots: Slots, scope: Scope) -> list[bool] | None:
        """Whether the scope has each place's keys on its day; None if it must have them all."""
        varying = [
            (name, slot)
            for name, slot in self.slot.items()
            if slot in slots and self.dimensions[name].varies and scope.keys_of(slot) is None
        ]
        if DAY_SLOT not in slots or not varying:
            return None
        places = list(places)
        verdicts = [True] * len(places)
        for name, slot in varying:
            current = {day: self.keys(name, day) for day in {at[DAY_SLOT] for at in places}}
            verdicts = [so_far and at[slot] in current[at[0]] for so_far, at in zip(verdicts, places, strict=True)]
        return None if all(verdicts) else verdicts

    def first_place(self, scope: Scope) -> At:
        """Where to report a fault that is of the whole scope."""
        keys = [(scope.keys_of(slot) or (None,))[0] for slot in self.slot.values()]
        return (scope.days[0] if scope.days else None, *keys, None)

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
