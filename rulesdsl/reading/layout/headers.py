"""Which header is which."""

import re
from collections.abc import Sequence

from rulesdsl.graph.rulebook import InputColumn
from rulesdsl.reading.cells.names import narrowed, trimmed
from rulesdsl.spelling import fold

_UNIT_NOTES = {"percent": r"\(%\)|\[%\]|%", "bp": r"\(bps?\)|\[bps?\]"}
_LONGEST = 500


def header_key(text: str) -> str:
    """`bid_size`, `Bid Size` and `bid-size` are one header."""
    return fold(trimmed(text[:_LONGEST])).replace("_", "").replace("-", "")


def without_unit(text: str, column: InputColumn) -> str:
    """`Rate (%)` heads `rate`, but only if that is the column's unit."""
    note = _UNIT_NOTES.get(column.type.unit or "")
    return re.sub(rf" ?(?:{note})$", "", narrowed(text[:_LONGEST]), flags=re.IGNORECASE) if note else text


class Headers:
    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        self._keys = [header_key(cell) for cell in cells]

    def of_column(self, column: InputColumn) -> list[int]:
        """The positions headed by the column's own name, or else by its aliases."""
        keys = self._keys
        if column.type.unit:
            keys = [header_key(without_unit(cell, column)) for cell in self.cells]
        for names in ((column.name,), column.aliases):
            wanted = set(map(header_key, names))
            if found := [n for n, key in enumerate(keys) if key and (key in wanted or self._keys[n] in wanted)]:
                return found
        return []

    def referred_to(self, reference: str) -> list[int]:
        """An option names a header in full, by its number from 1, or by whole words that only it contains."""
        key = header_key(reference)
        if found := [n for n, own in enumerate(self._keys) if own == key]:
            return found
        if key.isdecimal():
            return [int(key) - 1] if 1 <= int(key) <= len(self.cells) else []
        words = re.compile(rf"(?<![0-9a-z]){re.escape(narrowed(reference).casefold())}(?![0-9a-z])")
        return [n for n, cell in enumerate(self.cells) if key and words.search(narrowed(cell[:_LONGEST]).casefold())]

    def resembling(self, column: InputColumn, among: Sequence[int]) -> int | None:
        """A header that may be a slip for the column's name."""
        from difflib import SequenceMatcher

        name = header_key(column.name)
        for n in among:
            bare = re.sub(r"[(\[].*", "", self._keys[n])
            if bare == name or (len(bare) < 40 and SequenceMatcher(None, bare, name).ratio() >= 0.75):
                return n
        return None
