"""A fixing's working as lines and tables, which the text and the page both show."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from rulesdsl.auditing.explanation.listed import Reference, RowsOfInput, by_input
from rulesdsl.auditing.explanation.sections import Fixing, Section, filled_columns, where
from rulesdsl.auditing.explanation.showing import share_text
from rulesdsl.auditing.explanation.shown_rounds import round_sections
from rulesdsl.output.listing import Cell, Listing
from rulesdsl.output.units import UNIT_SIGNS
from rulesdsl.wording.voice import counted

ORIGINS = {
    "parameter": "A parameter.",
    "fixing": "A published fixing.",
    "link": "An earlier link of the chain, which that day's explanation works out.",
}


class Line(NamedTuple):
    """One step: a name that equals its formula, then that with the figures put in, and last its result."""

    name: str
    sums: list[str]
    remarks: list[str]


def step_name(step: Mapping[str, Any], fixing: Fixing, day: str) -> str:
    place = where(step, fixing, day)
    return f"{step['name']} for {place}" if place else str(step["name"])


def step_lines(fixing: Fixing, day: str) -> list[Line]:
    """None for a No Fix, or for an explanation of 1.0.0."""
    lines = []
    for step in (fixing.get("working") or {}).get("steps", ()):
        sums = list(dict.fromkeys(filter(None, (step["formula"], step["figures"], step["result"]))))
        remarks = [f"Here {choice}." for choice in step["choices"]]
        if step["kind"] in ORIGINS:
            remarks.append(ORIGINS[step["kind"]])
        if step["terms"]:
            remarks.append(f"From {counted(len(step['terms']['rows']), 'term')}.")
        lines.append(Line(step_name(step, fixing, day), sums, remarks))
    return lines


def working_sections(fixing: Fixing, day: str) -> list[Section]:
    """The groups that thresholds counted, rounds, the cuts of trims, and the terms of each aggregate."""
    lines = Lines(fixing)
    found = [*tally_sections(fixing, day), *round_sections(fixing, day), *cut_sections(fixing, day, lines)]
    if "working" not in fixing:
        return [*found, *stored_terms(fixing, day, lines)]
    for step in (fixing["working"] or {}).get("steps", ()):
        if terms := step["terms"]:
            title = f"The terms of `{step['name']}`{_at(step, fixing, day)}"
            found.append(_section(title, terms["columns"], term_remarks(terms), terms["rows"], lines))
    return found


def term_remarks(terms: Mapping[str, Any]) -> list[str]:
    derived = [each for each in terms["columns"] if each.get("formula") not in (None, each["name"])]
    remarks = [f"`{each['name']}` is `{each['formula']}`." for each in derived]
    return remarks + [f"{member} is left out, as {reason}." for member, reason in terms["left_out"]]


class Lines:
    """Names rows by their lines, and by their inputs and files where there are several."""

    def __init__(self, fixing: Fixing) -> None:
        inputs = by_input(fixing["rows"])
        self._has_one_file = len(inputs) == 1 and len(set(inputs[0].files)) == 1
        self._lines: dict[Reference, int] = {}
        self._sources: dict[Reference, str] = {}
        for own in inputs:
            self._lines.update(zip(own.ids, own.lines, strict=True))
            if not self._has_one_file:
                names = _names_of_files(own)
                self._sources.update(zip(own.ids, map(names.__getitem__, own.files), strict=True))

    def of(self, ids: Sequence[Reference]) -> str:
        if self._has_one_file and len(ids) == 1:
            return str(self._lines.get(ids[0], ""))
        lines: dict[str, set[int]] = {}
        for id in ids:
            if id in self._lines:
                lines.setdefault(self._sources.get(id, ""), set()).add(self._lines[id] or 0)
        return "; ".join(name + ", ".join(map(str, sorted(own))) for name, own in lines.items())


def _names_of_files(rows: RowsOfInput) -> dict[str, str]:
    """What goes before a line of each file: the input, and enough of the path to tell the file from its others."""
    files = set(rows.files)
    if len(files) == 1:
        return dict.fromkeys(files, f"{rows.input} ")
    short = {file: PureWindowsPath(file).name for file in files}  # a ledger may hold paths of either kind
    are_distinct = len(set(short.values())) == len(files)
    return {file: f"{rows.input} {short[file] if are_distinct else file}:" for file in files}


def tally_sections(fixing: Fixing, day: str) -> Iterator[Section]:
    for level in fixing["levels"]:
        for tally in level.get("tallies", ()):
            title = f"Level {level['id']}: the rows behind `{tally['formula']}`{_at(tally, fixing, day)}"
            remarks = [] if tally["columns"] and tally["columns"][0]["cells"] else ["There are none."]
            yield _section(title, tally["columns"], remarks)


def cut_sections(fixing: Fixing, day: str, lines: Lines) -> Iterator[Section]:
    for cut in (fixing.get("working") or {}).get("cuts", ()):
        group = f" ({', '.join(cut['group'])})" if cut["group"] else ""
        title = f"The trim of `{cut['set']}`{_at(cut, fixing, day)}{group}"
        yield _section(title, cut["columns"], [cut["summary"]], cut["rows"], lines)


def stored_terms(fixing: Fixing, day: str, lines: Lines) -> Iterator[Section]:
    """Those of an explanation of 1.0.0, which has values and weights but no working."""
    for aggregate in fixing["aggregates"]:
        if not (terms := aggregate["terms"]):
            continue
        columns = [{"name": "value", "cells": [term["value"] for term in terms]}]
        weights = [Fraction(term["weight"] or 0) for term in terms]
        if total := sum(weights):
            columns.append({"name": "share", "cells": [share_text(weight / total) for weight in weights]})
        title = f"The terms of `{aggregate['formula']}`{_at(aggregate, fixing, day)}"
        yield _section(title, columns, [], [term["rows"] for term in terms], lines)


def correction_sections(fixing: Fixing) -> list[Section]:
    """What a corrected fixing replaced, and what changed since."""
    if not (correction := fixing.get("correction")):
        return []
    old = "No Fix" if correction["replaces"] is None else correction["replaces"] + UNIT_SIGNS[correction["unit"]]
    level = f" by level {correction['level']}" if correction["level"] else ""
    remarks = [f"Record {correction['record']} corrected this fixing. It was {old}{level}.", *correction["changes"]]
    rows = []
    for each in correction["rows"]:
        cells = ", ".join(f"{name} {text}" for name, text in sorted(each["cells"].items()))
        rows.append((each["change"], each["input"], each["line"], each["fate"], cells, each["file"]))
    return [Section("The correction", Listing(["when", "input", "line", "fate", "cells", "file"], rows), remarks)]


def _at(entry: Mapping[str, Any], fixing: Fixing, day: str) -> str:
    place = where(entry, fixing, day)
    return f" for {place}" if place else ""


def _section(
    title: str,
    columns: Sequence[Mapping[str, Any]],
    remarks: Sequence[str],
    behind: Sequence[Sequence[Reference]] = (),
    lines: Lines | None = None,
) -> Section:
    names: list[str] = []
    cells: list[Sequence[Cell]] = []
    for column in columns:
        if column.get("figures", column["cells"]) != column["cells"]:
            names.append("working")
            cells.append(column["figures"])
        names.append(column["name"])
        cells.append(column["cells"])
    has_lines = lines is not None and any(behind)
    if lines is not None and has_lines:
        names.append("lines")
        cells.append(list(map(lines.of, behind)))
    return Section(title, filled_columns(names, cells), remarks, behind=behind if has_lines else ())
