"""The rows that an explanation lists, by column. Only JSON and the ledger need a record for each."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

# What became of a row: the keys `fate`, `weight`, `share`, `rule`, `reason` and `fates` of its record.
Verdict: TypeAlias = Mapping[str, Any]


class RowsOfInput(NamedTuple):
    input: str
    ids: Sequence[str]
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
                "id": id,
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
    """Makes a draft plain data, by writing out its rows. A finished document is left as it is."""
    for holder, key in (*((fixing, "rows") for fixing in draft.get("fixings", ())), (draft, "other_rows")):
        if isinstance(rows := holder.get(key), ListedRows):
            holder[key] = [record for own in rows.inputs for record in own.records()]
