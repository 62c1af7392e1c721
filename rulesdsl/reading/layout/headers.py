"""Which header is which."""

import re
from collections.abc import Sequence
from typing import Any

from rulesdsl.graph.rulebook import InputColumn
from rulesdsl.graph.types import Kind
from rulesdsl.reading.cells.names import narrowed, trimmed
from rulesdsl.reading.layout.header_notes import CURRENCY_NOTE, SCALE_NOTE, UNIT, ZONE, Topic
from rulesdsl.reading.sheet import NUMERIC
from rulesdsl.spelling import fold

_UNIT_NOTES = {"percent": r"\(%\)|\[%\]|%", "bp": r"\(bps?\)|\[bps?\]"}
_LONGEST = 500


def header_key(text: str) -> str:
    """`bid_size`, `Bid Size` and `bid-size` are one header."""
    return fold(trimmed(text[:_LONGEST])).replace("_", "").replace("-", "")


def cell_key(text: str) -> str:
    """What a cell is compared by, with an option's text or with its header."""
    return fold(trimmed(text.removeprefix(NUMERIC)))


def without_note(text: str, column: InputColumn) -> str:
    """The header without a unit, scale or zone that such a column can be converted from."""
    topics: tuple[Topic[Any], ...] = ()
    if column.type.kind == Kind.NUMBER:
        topics = (UNIT,) if column.type.unit else (SCALE_NOTE, CURRENCY_NOTE)
    elif column.type.kind in (Kind.TIMESTAMP, Kind.TIME):
        topics = (ZONE,)
    for topic in topics:
        if note := topic.note(text):
            return note.rest
    return text


def without_unit(text: str, column: InputColumn) -> str:
    """The header without the column's own unit. Such a header is preferred to one with another unit."""
    note = _UNIT_NOTES.get(column.type.unit or "")
    return re.sub(rf" ?(?:{note})$", "", narrowed(text[:_LONGEST]), flags=re.IGNORECASE) if note else text


class Headers:
    def __init__(self, cells: Sequence[str], above: Sequence["Headers"] = ()) -> None:
        """`above` are further rows of the header, the nearest first."""
        self.cells = cells
        self.above = above
        self._keys = [header_key(cell) for cell in cells]

    def of_column(self, column: InputColumn) -> list[int]:
        """The positions headed by the column's own name, or else by its aliases."""
        for bare in (without_unit, without_note):
            keys = [header_key(bare(cell, column)) for cell in self.cells]
            for names in ((column.name,), column.aliases):
                wanted = set(map(header_key, names))
                if found := [n for n, key in enumerate(keys) if key and (key in wanted or self._keys[n] in wanted)]:
                    return found
        for row in self.above:
            if found := [n for n in row.of_column(column) if n < len(self.cells) and not self._keys[n]]:
                return found
        return []

    def referred_to(self, reference: str) -> list[int]:
        """The positions that an option names: in the first row where it names one, or else where it names any."""
        fits = [[n for n in row._named(reference) if n < len(self.cells)] for row in (self, *self.above)]
        return min(filter(None, fits), key=lambda found: len(found) > 1, default=[])

    def _named(self, reference: str) -> list[int]:
        """An option names a header in full, by its number from 1, or by whole words that only it contains."""
        key = header_key(reference)
        if found := [n for n, own in enumerate(self._keys) if own == key]:
            return found
        if key.isdecimal():
            return [int(key) - 1] if 1 <= int(key) <= len(self.cells) else self.holding_number(key)
        words = re.compile(rf"(?<![0-9a-z]){re.escape(narrowed(reference).casefold())}(?![0-9a-z])")
        return [n for n, cell in enumerate(self.cells) if key and words.search(narrowed(cell[:_LONGEST]).casefold())]

    def holding_number(self, digits: str) -> list[int]:
        """The positions whose header a workbook holds as this number."""
        return [n for n, own in enumerate(self._keys) if own == NUMERIC + digits]

    def resembling(self, column: InputColumn, among: Sequence[int]) -> int | None:
        """A header that may be a slip for the column's name."""
        from difflib import SequenceMatcher

        name = header_key(column.name)
        for n in among:
            bare = re.sub(r"[(\[].*", "", self._keys[n])
            if bare == name or (len(bare) < 40 and SequenceMatcher(None, bare, name).ratio() >= 0.75):
                return n
        return None
