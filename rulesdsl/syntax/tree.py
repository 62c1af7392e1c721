"""A YAML document as texts, lists and mappings that remember where they were written."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from rulesdsl.problems import Place

_LABEL = re.compile(r"&\S+ *")  # YAML's anchor, which stands before the text that it labels


class Text:
    """A scalar. YAML never gives it a type."""

    def __init__(self, text: str, place: Place, lines: Sequence[str] = (), style: str = "") -> None:
        self.text = text
        self.place = place
        self._lines = lines
        self._style = style

    def place_at(self, offset: int) -> Place:
        """Where the character at this offset stands in the file."""
        if not self._lines or not self.text:
            return self.place
        line, column = self._positions[min(offset, len(self.text) - 1)]
        if offset >= len(self.text):
            column += 1  # just past the end
        return Place(self.place.file, line + 1, column + 1, self._lines[line])

    @cached_property
    def _positions(self) -> list[tuple[int, int]]:
        """The line and column in the file of each character, counted from 0."""
        # Folding and quoting only add or remove characters, so each one is the next of its kind in the file.
        line, column = self.place.line - 1, self.place.column - 1
        if label := _LABEL.match(self._lines[line], column):
            column = label.end()
        if self._style in ("|", ">"):
            line, column = min(line + 1, len(self._lines) - 1), 0
        elif self._style:
            column += 1
        positions = []
        for character in self.text:
            if not character.isspace():
                for later in range(line, min(line + 50, len(self._lines))):
                    if (found := self._lines[later].find(character, column if later == line else 0)) >= 0:
                        line, column = later, found
                        break
            positions.append((line, column))
            if not character.isspace():
                column += 1
        return positions


class Spliced(Text):
    """A template's text with its arguments put in. Each piece keeps its own position."""

    def __init__(self, pieces: Sequence[tuple[str, Text, int]], place: Place) -> None:
        """Each piece is its text, the scalar that it came from and its offset there."""
        super().__init__("".join(piece[0] for piece in pieces), place)
        self._pieces = pieces

    def place_at(self, offset: int) -> Place:
        starts = [0]
        for text, _, _ in self._pieces[:-1]:
            starts.append(starts[-1] + len(text))
        index = bisect_right(starts, offset) - 1
        _, origin, start = self._pieces[index]
        return origin.place_at(start + offset - starts[index])


class Items:
    """A list."""

    def __init__(self, place: Place, items: Sequence["Node"] = ()) -> None:
        self.place = place
        self.items = list(items)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.items)


class Entries:
    """A mapping. Values are typed `Any`, because the schema has vouched for their shapes."""

    def __init__(self, place: Place) -> None:
        self.place = place
        self.values: dict[str, Any] = {}
        self.keys: dict[str, Text] = {}

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    def __iter__(self) -> Iterator[tuple[Text, Any]]:
        return iter([(self.keys[key], value) for key, value in self.values.items()])

    def get(self, key: str) -> Any:
        return self.values.get(key)

    def put(self, key: Text, value: "Node") -> None:
        self.keys[key.text] = key
        self.values[key.text] = value

    def remove(self, key: str) -> Any:
        self.keys.pop(key, None)
        return self.values.pop(key, None)

    def text(self, key: str, default: str = "") -> str:
        value = self.values.get(key)
        return value.text.strip() if isinstance(value, Text) else default

    def flag(self, key: str, default: bool = False) -> bool:
        return self.text(key, str(default).lower()) == "true"

    def section(self, key: str) -> "Entries":
        """The mapping under a key, or an empty one."""
        value = self.values.get(key)
        return value if isinstance(value, Entries) else Entries(self.place)

    def listed(self, key: str) -> list[Any]:
        """What stands under a key, as a list: a single item needs no brackets."""
        value = self.values.get(key)
        if value is None:
            return []
        return value.items if isinstance(value, Items) else [value]


Node: TypeAlias = Text | Items | Entries


def long_form(node: Node, key: str) -> Entries:
    """A mapping as it is, and any other node as the mapping `{key: node}` that it abbreviates."""
    if isinstance(node, Entries):
        return node
    entries = Entries(node.place)
    entries.put(Text(key, node.place), node)
    return entries


def plain(node: Node) -> Any:
    """The node as strings, lists and dicts."""
    if isinstance(node, Text):
        return node.text
    if isinstance(node, Items):
        return [plain(item) for item in node.items]
    return {key: plain(value) for key, value in node.values.items()}
