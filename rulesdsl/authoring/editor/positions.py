"""Where something stands in a text: as an offset, as the compiler's place, and as an editor's position."""

import re
from bisect import bisect_right
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

from attrs import frozen

from rulesdsl.problems import Place

# How long a text is in the editor's units: mostly those of UTF-16, where a rare kanji or an emoji takes two.
Measure: TypeAlias = Callable[[str], int]

# YAML ends a line at three characters that an editor does not.
_YAML_LINE_END = re.compile("\r\n|[\n\r\x85\u2028\u2029]")
_EDITOR_LINE_END = re.compile("\r\n|[\n\r]")


@frozen(order=True)
class Spot:
    """A stretch of a file, in characters from its start. `end` is excluded."""

    path: Path
    start: int
    end: int

    def touches(self, path: Path, offset: int) -> bool:
        """Whether a cursor is in it, or at either end."""
        return self.start <= offset <= self.end and self.path == path


class Lines:
    def __init__(self, text: str) -> None:
        self.text = text
        after_byte_order_mark = len(text) - len(text.removeprefix("\ufeff"))
        self._yaml_starts = [after_byte_order_mark, *(end.end() for end in _YAML_LINE_END.finditer(text))]
        self._editor_starts = [0, *(end.end() for end in _EDITOR_LINE_END.finditer(text))]

    def offset_of(self, place: Place) -> int:
        """The offset of a place. One with no line is the start of the file."""
        line = min(max(place.line, 1), len(self._yaml_starts))
        return min(self._yaml_starts[line - 1] + max(place.column, 1) - 1, len(self.text))

    def line_around(self, offset: int) -> tuple[int, int]:
        """The offsets at which the editor's line starts and ends, without its line break."""
        start = self._editor_starts[bisect_right(self._editor_starts, offset) - 1]
        end = _EDITOR_LINE_END.search(self.text, start)
        return start, end.start() if end else len(self.text)

    def position_of(self, offset: int, measure: Measure) -> tuple[int, int]:
        """The editor's line and character, both from 0."""
        line = bisect_right(self._editor_starts, offset) - 1
        return line, measure(self.text[self._editor_starts[line] : offset])

    def offset_at(self, line: int, character: int, measure: Measure) -> int:
        """The offset of an editor's position. One past the end of its line means that end."""
        if line >= len(self._editor_starts):
            return len(self.text)
        offset, end = self.line_around(self._editor_starts[line])
        while character > 0 and offset < end:
            character -= measure(self.text[offset])
            offset += 1
        return offset


@lru_cache(maxsize=128)
def lines_of(text: str) -> Lines:
    return Lines(text)
