"""A draft of an explanation holds its rows and terms by column, and knows input rows by their ids.

Text is written from the draft. The finished document has a record for each, and names them, as in "quotes 12".
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT

# What became of a row: the keys `fate`, `weight`, `share`, `rule`, `reason` and `fates` of its record.
Verdict: TypeAlias = Mapping[str, Any]

Reference: TypeAlias = RowId | str  # in a draft, or in a document


class RowsOfInput(NamedTuple):
    input: str
    ids: Sequence[Reference]
    files: Sequence[str]
    lines: Sequence[int]
    verdicts: Sequence[Verdict]  # rows that fared alike may share one
    cells: Mapping[str, Sequence[str | None]]  # by column
    plotted: list[str]

    def records(self) -> Iterator[dict[str, Any]]:
        names = list(self.cells)
        for id, file, line, verdict, *cells in zip(
            self.ids, self.files, self.lines, self.verdicts, *self.cells.values(), strict=True
        ):
            yield {
                "id": id if isinstance(id, str) else _name(self.input, id),
                "input": self.input,
                "file": file,
                "line": line,
                **verdict,
                "cells": {name: cell for name, cell in zip(names, cells, strict=True) if cell is not None},
                "plotted": self.plotted,
            }


class ListedRows:
    """Stands in a draft of the document for a list of records."""

    def __init__(self, inputs: list[RowsOfInput]) -> None:
        self.inputs = inputs  # each has rows

    def records(self) -> list[dict[str, Any]]:
        return [record for own in self.inputs for record in own.records()]


class ListedTerms(NamedTuple):
    """Stands in a draft for the records of an aggregate's terms."""

    positions: list[int]  # of its own among the values and weights
    values: Sequence[str | None]
    weights: Sequence[str | None]
    behind: list[Sequence[RowId]]  # for each of its own

    def records(self, inputs: Sequence[str]) -> list[dict[str, Any]]:
        return [
            {"value": self.values[position], "weight": self.weights[position], "rows": rows}
            for position, rows in zip(self.positions, _named(self.behind, inputs), strict=True)
        ]


Rows: TypeAlias = ListedRows | Sequence[Mapping[str, Any]]


def by_input(rows: Rows) -> list[RowsOfInput]:
    """The rows of a draft, or those of a document, by column."""
    if isinstance(rows, ListedRows):
        return rows.inputs
    found = []
    for name in dict.fromkeys(row["input"] for row in rows):
        own = [row for row in rows if row["input"] == name]
        ids, files, lines = ([row[key] for row in own] for key in ("id", "file", "line"))
        columns = dict.fromkeys(column for row in own for column in row["cells"])
        cells = {column: [row["cells"].get(column) for row in own] for column in columns}
        found.append(RowsOfInput(name, ids, files, lines, own, cells, own[0]["plotted"]))
    return found


def finish(draft: Any) -> None:
    """Makes a draft plain data. A finished document is left as it is."""
    if not isinstance(draft.get("other_rows"), ListedRows):
        return
    inputs = [each["input"] for each in draft["inputs"]]
    draft["other_rows"] = draft["other_rows"].records()
    tables = {}  # by id, since fixings may share a cut
    for fixing in draft["fixings"]:
        fixing["rows"] = fixing["rows"].records()
        for aggregate in fixing["aggregates"]:
            if isinstance(aggregate["terms"], ListedTerms):
                aggregate["terms"] = aggregate["terms"].records(inputs)
        if working := fixing["working"]:
            for table in (*working["cuts"], *filter(None, (step["terms"] for step in working["steps"]))):
                tables[id(table)] = table
    for table in tables.values():
        table["rows"] = _named(table["rows"], inputs)


def _named(behind: Iterable[Sequence[RowId]], inputs: Sequence[str]) -> list[list[str]]:
    return [[_name(inputs[id // ROWS_OF_AN_INPUT], id) for id in ids] for ids in behind]


def _name(input: str, id: RowId) -> str:
    return f"{input} {id % ROWS_OF_AN_INPUT + 1}"
