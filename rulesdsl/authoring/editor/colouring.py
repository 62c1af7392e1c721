"""The words of a file's formulas, each with its sort. Only the compiler knows which texts are formulas."""

import re
from collections.abc import Iterator
from pathlib import Path

from rulesdsl.authoring.editor.analysis import Analysis
from rulesdsl.authoring.editor.mentions import mentions_in
from rulesdsl.authoring.editor.positions import Spot
from rulesdsl.compiler.context import RESERVED

# Each sort has the name by which editors' themes know it.
SORTS = ("string", "number", "function", "variable", "operator", "keyword", "property", "enumMember", "type", "macro")
_WORD = re.compile(
    r'(?P<string>"[^"\n]*"?)'
    r"|(?P<number>\d{4}-\d\d-\d\d|\d+ +(?:day|week|month|year)s?\b|\d[\w.:]*%?)"
    r"|(?P<function>\w+(?=\())"
    r"|(?P<variable>\w+)"
    r"|(?P<operator>[^\w\s\"])"
)
_SORT_OF_KIND = {
    "column": "property",
    "input column": "property",
    "attribute": "property",
    "parameters": "enumMember",
    "inputs": "type",
    "sets": "type",
}


def colours(analysis: Analysis, path: Path) -> list[tuple[Spot, str]]:
    """In order, with none overlapping another or passing the end of a line."""
    found: list[tuple[Spot, str]] = []
    for spot, sort in sorted(set(_words(analysis))):
        if spot.path == path and (not found or found[-1][0].end <= spot.start):
            found.append((spot, sort))
    return found


def _words(analysis: Analysis) -> Iterator[tuple[Spot, str]]:
    kinds = {mention.spot: mention.symbol.kind for mention in mentions_in(analysis)}
    yield from ((spot, "macro") for spot, kind in kinds.items() if kind == "template argument")
    for node in analysis.book.parsed if analysis.book else ():
        for word in _WORD.finditer(node.text):
            if (spot := analysis.spot_of(node, *word.span())) is None:
                continue
            if word[0] in RESERVED:
                yield spot, "keyword"
            else:
                yield spot, _SORT_OF_KIND.get(kinds.get(spot, ""), word.lastgroup or "")
