"""Things that stand at days and keys, found without going through them all."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import compress
from operator import and_
from typing import Generic, TypeAlias, TypeVar

from rulesdsl.engine.coordinates import Coordinates

T = TypeVar("T")
# Whether the day, and each key, is set.
_Pattern: TypeAlias = tuple[bool, ...]
# By the axes that stored coordinates share with those asked about, and then by what they have there: their numbers.
_Index: TypeAlias = dict[_Pattern, dict[Hashable, list[int]]]


class ByPlace(Generic[T]):
    def __init__(self, entries: Iterable[tuple[Coordinates, T]] = ()) -> None:
        self._numbers: dict[Coordinates, int] = {}
        self._entries: list[tuple[Coordinates, T]] = []
        self._indexes: dict[_Pattern, _Index] = {}
        for at, item in entries:
            self.put(at, item)

    def put(self, at: Coordinates, item: T) -> None:
        """Replaces what stood there."""
        if at in self._numbers:
            self._entries[self._numbers[at]] = at, item
            return
        self._numbers[at] = len(self._entries)
        self._entries.append((at, item))
        for asked, index in self._indexes.items():
            _enter(index, asked, at, self._numbers[at])

    def agreeing(self, at: Coordinates) -> list[tuple[Coordinates, T]]:
        """The entries whose coordinates agree with these, in the order in which they came."""
        if not self._entries:
            return []
        asked = _pattern(at)
        if asked not in self._indexes:
            self._indexes[asked] = defaultdict(dict)
            for there, number in self._numbers.items():
                _enter(self._indexes[asked], asked, there, number)
        numbers: list[int] = []
        for shared, groups in self._indexes[asked].items():
            numbers += groups.get(_on(at, shared), ())
        return [self._entries[number] for number in sorted(numbers)]


def _enter(index: _Index, asked: _Pattern, at: Coordinates, number: int) -> None:
    shared = tuple(map(and_, asked, _pattern(at)))
    index[shared].setdefault(_on(at, shared), []).append(number)


def _pattern(at: Coordinates) -> _Pattern:
    return tuple([part is not None for part in (at.day, *at.keys)])


def _on(at: Coordinates, axes: _Pattern) -> Hashable:
    return tuple(compress((at.day, *at.keys), axes))
