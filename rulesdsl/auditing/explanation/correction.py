"""What changed between two explanations of one fixing."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from rulesdsl.auditing.explanation.sections import Fixing, label


def correction_of(old: Fixing | None, new: Fixing, record: int, replaces: str | None) -> dict[str, Any]:
    """`old` is None if no determination stood behind the value that `record` replaced."""
    correction: dict[str, Any] = {"record": record, "replaces": replaces, "level": None, "changes": [], "rows": []}
    if old is None:
        return correction
    rows = [*_only_in(old, new, "before"), *_only_in(new, old, "now")]
    changes = list(_other_changes(old, new))
    if rows:
        changes.append("These rows were read only before, or are read only now.")
    return correction | {"level": old["level"], "changes": changes, "rows": rows}


def _only_in(one: Fixing, other: Fixing, change: str) -> Iterator[dict[str, Any]]:
    """Rows are matched by their cells, since a corrected file may have them on other lines."""
    theirs = Counter(map(_content, other["rows"]))
    for row in one["rows"]:
        theirs[_content(row)] -= 1
        if theirs[_content(row)] < 0:
            yield {"change": change, **{name: row[name] for name in ("input", "file", "line", "fate", "cells")}}


def _content(row: Mapping[str, Any]) -> tuple[str, frozenset[tuple[str, str]]]:
    return row["input"], frozenset(row["cells"].items())


def _other_changes(old: Fixing, new: Fixing) -> Iterator[str]:
    before = _figures(old)
    for name, value in _figures(new).items():
        if before.get(name, value) != value:
            yield f"{name} was {before[name]}, and is now {value}."


def _figures(fixing: Fixing) -> dict[str, str]:
    """The parameters and the other fixings that it read."""
    found = {" ".join([f"`{each['name']}`", *each["key"].values()]): each["value"] for each in fixing["parameters"]}
    return found | {f"{label(each)} of {each['date']}": each["value"] or "missing" for each in fixing["fixings_read"]}
