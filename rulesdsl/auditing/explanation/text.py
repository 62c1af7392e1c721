"""An explanation as text for a terminal."""

import textwrap
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from rulesdsl.auditing.explanation.sections import (
    closing_sections,
    label,
    level_details,
    outcome,
    provenance,
    row_sections,
    sections,
)
from rulesdsl.output.listing import Listing, as_table
from rulesdsl.spelling import printable


def as_text(document: Mapping[str, Any]) -> str:
    return "\n".join(printable(line).rstrip() for line in _lines(document)) + "\n"


def _lines(document: Mapping[str, Any]) -> Iterator[str]:
    fixings = document["fixings"]
    yield f"{document['rulebook']['title']}, {document['date']}"
    yield ""
    yield from _table(Listing(["fixing", "result"], [(label(each), outcome(each)) for each in fixings]))
    for fixing in fixings:
        yield from _fixing(fixing, document["date"])
    for section in closing_sections(document):
        yield from _titled(*section)
    yield ""
    for name, text in provenance(document):
        yield f"{name}: {text}"


def _fixing(fixing: Mapping[str, Any], day: str) -> Iterator[str]:
    heading = f"{label(fixing)}: {outcome(fixing)}"
    yield from ("", heading, "=" * len(heading))
    if fixing["value"] is not None:
        yield from _wrapped(f"The unrounded value is {fixing['unrounded']}. {fixing['rounding']}", 0)
    yield from ("", "Levels")
    for level in fixing["levels"]:
        cite = f" ({level['cite']})" if level["cite"] else ""
        yield f"  {' '.join(filter(None, (level['id'], level['title'])))}{cite}: {level['result']}"
        for detail in level_details(level):
            yield from _wrapped(detail, 6)
        if level["result"] == "applied":
            yield from _wrapped(f"value: {level['formula']}", 6)
    for section in sections(fixing, day):
        yield from _titled(*section)
    for section in row_sections(fixing["rows"], "Rows of"):
        yield from _titled(*section)


def _titled(title: str, listing: Listing) -> Iterator[str]:
    yield from ("", title)
    yield from _table(listing)


def _table(listing: Listing) -> Iterator[str]:
    return (f"  {line}" for line in as_table(listing).split("\n")[:-1])


@lru_cache  # most sentences recur from key to key
def _wrapped(text: str, indent: int) -> list[str]:
    hanging = indent + 2 if indent else 0
    return textwrap.wrap(
        text, 110, initial_indent=" " * indent, subsequent_indent=" " * hanging, break_on_hyphens=False
    )
