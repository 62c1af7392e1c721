"""The rows and terms that an explanation lists, by column. Only JSON and the ledger need a record for each."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT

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

    def records(self) -> list[dict[str, Any]]:
        return [record for own in self.inputs for record in own.records()]


class ListedTerms(NamedTuple):
    """Stands in a draft for the records of an aggregate's terms."""

    positions: list[int]  # of its own among the values and weights
    values: Sequence[str | None]
    weights: Sequence[str | None]
    behind: list[Sequence[RowId]]  # for each of its own
    references: "References"

    def records(self) -> list[dict[str, Any]]:
        return [
            {"value": self.values[position], "weight": self.weights[position], "rows": rows}
            for position, rows in zip(self.positions, self.references.of_each(self.behind), strict=True)
        ]


class References(dict[RowId, str]):
    """What the document calls each input row."""

    def __init__(self, inputs: Sequence[str] = ()) -> None:
        self._inputs = inputs

    def __missing__(self, id: RowId) -> str:
        self.prepare([id])
        return self[id]

    def prepare(self, ids: Sequence[RowId]) -> None:
        """Names these rows of one input at once, which is quicker than one by one."""
        input = ids[0] // ROWS_OF_AN_INPUT
        name, before_the_first = self._inputs[input], input * ROWS_OF_AN_INPUT - 1
        self.update({id: f"{name} {id - before_the_first}" for id in ids})

    def of_each(self, behind: Iterable[Sequence[RowId]]) -> list[list[str]]:
        return [[self[ids[0]]] if len(ids) == 1 else [self[id] for id in ids] for ids in behind]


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
    """Makes a draft plain data, by writing out its rows and terms. A finished document is left as it is."""
    lists = [(draft, "other_rows")]
    for fixing in draft.get("fixings", ()):
        lists += [(fixing, "rows"), *((aggregate, "terms") for aggregate in fixing.get("aggregates", ()))]
    for holder, key in lists:
        if isinstance(listed := holder.get(key), ListedRows | ListedTerms):
            holder[key] = listed.records()
