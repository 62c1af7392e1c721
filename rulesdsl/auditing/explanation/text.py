"""An explanation as text for a terminal."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import compress
from typing import Any

from rulesdsl.auditing.explanation.sections import (
    ByColumn,
    Section,
    closing_sections,
    figure_labels,
    label,
    level_details,
    outcome,
    provenance,
    row_sections,
    sections,
)
from rulesdsl.auditing.explanation.shown_working import correction_sections, step_lines, working_sections
from rulesdsl.output.listing import Listing, as_table, indented_table
from rulesdsl.spelling import printable


class _Ready(str):
    """Lines that are safe to print as they are."""


def as_text(document: Mapping[str, Any]) -> str:
    lines = (line if isinstance(line, _Ready) else printable(line).rstrip() for line in _lines(document))
    return "\n".join([*lines, ""])


def _lines(document: Mapping[str, Any]) -> Iterator[str]:
    fixings = document["fixings"]
    yield f"{document['rulebook']['title']}, {document['date']}"
    yield ""
    yield _Ready("\n".join(_table(Listing(["fixing", "result"], [(label(each), outcome(each)) for each in fixings]))))
    for fixing in fixings:
        yield from _fixing(fixing, document["date"])
    for section in closing_sections(document):
        yield from _titled(section)
    yield from _rules(document.get("rules", ()))
    yield ""
    for name, text in provenance(document):
        yield f"{name}: {text}"


def _fixing(fixing: Mapping[str, Any], day: str) -> Iterator[str]:
    heading = f"{label(fixing)}: {outcome(fixing)}"
    yield from ("", heading, "=" * len(heading))
    if fixing["value"] is not None:
        yield from _wrapped(f"The unrounded value is {fixing['unrounded']}. {fixing['rounding']}", 0)
    for section in correction_sections(fixing):
        yield from _titled(section)
    yield from ("", "Levels")
    for level in fixing["levels"]:
        cite = f" ({level['cite']})" if level["cite"] else ""
        yield f"  {' '.join(filter(None, (level['id'], level['title'])))}{cite}: {level['result']}"
        for detail in level_details(level):
            yield from _wrapped(detail, 6)
        if level["result"] == "applied":
            yield from _wrapped(f"The value is {level['rule']}.", 6)
            yield from _wrapped(f"value: {level['formula']}", 6)
    if lines := step_lines(fixing, day):
        yield from ("", "Working")
        for line in lines:
            yield from _wrapped(f"{line.name} = {line.sums[0]}", 2)
            for part in line.sums[1:]:
                yield from _wrapped(f"= {part}", 6)
            for remark in line.remarks:
                yield from _wrapped(remark, 8)
    rows = row_sections(fixing["rows"], "Rows of", figure_labels(fixing, day))
    for section in (*working_sections(fixing, day), *sections(fixing, day), *rows):
        yield from _titled(section)


def _rules(rules: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    if rules:
        yield from ("", "The rules that the rows went through")
    for rule in rules:
        for entry in (rule, *rule["steps"]):
            cite = f" ({entry['cite']})" if entry["cite"] else ""
            yield from _wrapped(f"{entry['name']}{cite}: {entry['text']}", 2 if entry is rule else 6)


def _titled(section: Section) -> Iterator[str]:
    yield from ("", section.title)
    for remark in section.remarks:
        yield from _wrapped(remark, 2)
    if not section.listing.rows:
        return
    lines = _table(section.listing)
    for number, details in compress(enumerate(section.details, 2), section.details):
        lines[number] = "\n".join([lines[number], *(printable(f"        {each}").rstrip() for each in details)])
    yield _Ready("\n".join(lines))


def _table(listing: Listing) -> list[str]:
    if isinstance(listing.rows, ByColumn):
        return indented_table(listing.columns, listing.rows.columns)
    return [f"  {line}".rstrip() for line in as_table(listing).split("\n")[:-1]]


@lru_cache(maxsize=1024)  # most sentences recur from key to key
def _wrapped(text: str, indent: int) -> list[str]:
    hanging = indent + 2 if indent else 0
    return textwrap.wrap(
        text, 110, initial_indent=" " * indent, subsequent_indent=" " * hanging, break_on_hyphens=False
    )
