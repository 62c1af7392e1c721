"""The input rows that an explanation lists."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import polars as pl

from rulesdsl.data.column import INDEX
from rulesdsl.data.rows import ROW
from rulesdsl.data.table import Table
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.engine.run import Run
from rulesdsl.functions.showing import as_decimal, exact_text, show
from rulesdsl.graph.formulas import Call, Cell
from rulesdsl.graph.types import Kind, Number, Scalar, Type
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Place
from rulesdsl.tracing.accounts import Account
from rulesdsl.tracing.fates import Fate
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT

FATES = ("used", "counted", "consulted", "trimmed", "superseded", "excluded")


class InputRow(NamedTuple):
    input: str
    place: Place
    cells: dict[str, Scalar]


def fetch(tables: Mapping[str, Table], ids: Iterable[RowId]) -> dict[RowId, InputRow]:
    """The input rows that have these ids, in order."""
    found = {}
    ordered = sorted(ids)
    for index, (name, table) in enumerate(tables.items()):
        numbers = [id % ROWS_OF_AN_INPUT for id in ordered if id // ROWS_OF_AN_INPUT == index]
        if numbers:
            for number, cells in _cells_of(table, pl.Series(numbers, dtype=pl.Int64)):
                found[index * ROWS_OF_AN_INPUT + number] = InputRow(name, table.place(number), cells)
    return found


def _cells_of(table: Table, numbers: pl.Series) -> Iterator[tuple[int, dict[str, Scalar]]]:
    for part in table.parts():
        first = part[ROW].series[0]
        own = numbers.filter((numbers >= first) & (numbers < first + part.height))
        if len(own):
            rows = part.take((own - first).cast(INDEX))
            names = [column for column in rows.names if column != ROW]
            for number, *cells in zip(own.to_list(), *(rows[column].to_list() for column in names), strict=True):
                yield number, dict(zip(names, cells, strict=True))


def share_text(share: Number) -> str:
    """In percent, cut after four places."""
    whole, rest = divmod(abs(share.numerator) * 10**6, share.denominator)
    shown = as_decimal(whole, 4)
    sign = "-" if share < 0 else ""
    return f"{sign}{shown:f}…%" if rest else f"{sign}{shown.normalize():f}%"


def _remembering(type: Type, zone: ZoneInfo) -> Callable[[Scalar], str]:
    """A fraction is looked up by its parts, since its hash is slow."""
    texts: dict[object, str] = {}

    def shown(value: Scalar) -> str:
        # `isinstance` is slow to refuse a class that has an abstract base, as Fraction has.
        key = value if isinstance(value, str | int) or not isinstance(value, Fraction) else value.as_integer_ratio()
        return texts.get(key) or texts.setdefault(key, show(value, type, zone))

    return shown


def _worded(reason: Callable[[], str]) -> str:
    return reason()


class InputRows:
    def __init__(self, run: Run, ids: Iterable[RowId]) -> None:
        self._book, self._tables = run.rulebook, run.job.inputs.tables
        self._rows = fetch(self._tables, ids)
        # A number that is tested for equality is a code, and has no total.
        tests = (n for n in descendants(self._book) if isinstance(n, Call) and n.function == "=")
        self._codes = {side.column for test in tests for side in test.arguments if isinstance(side, Cell)}
        zone = run.evaluator.clock.zone
        self.showing = cache(lambda type: _remembering(type, zone))
        names = list(self._tables)
        self.reference = cache(lambda id: f"{names[id // ROWS_OF_AN_INPUT]} {id % ROWS_OF_AN_INPUT + 1}")
        self.number_columns = {
            name: [column.name for column in spec.columns.values() if column.type.kind == Kind.NUMBER]
            for name, spec in self._book.inputs.items()
        }
        self._columns = {
            name: {column.name: self.showing(column.type) for column in spec.columns.values()}
            for name, spec in self._book.inputs.items()
        }

    def summary(self) -> list[dict[str, Any]]:
        listed = Counter(row.input for row in self._rows.values())
        return [
            {
                "input": name,
                "rows": table.height,
                "listed": listed[name],
                "of_other_days_or_keys": table.height - listed[name],
            }
            for name, table in self._tables.items()
        ]

    def plotted(self, account: Account, published: Type) -> dict[str, list[str]]:
        return {name: self._plotted(name, account, published) for name in self._tables}

    def listed(
        self,
        fates: Mapping[RowId, Fate],
        plotted: Mapping[str, list[str]],
        by_look: Sequence[Mapping[RowId, Fate]] = (),
    ) -> list[dict[str, Any]]:
        """`by_look` has the fates in each of the fixing's `figures`."""
        listed, worded = [], cache(_worded)
        seen: dict[RowId, dict[tuple[str, str, str], list[int]]] = {id: {} for id in fates}
        for number, own in enumerate(by_look):
            for id, fate in own.items():
                seen[id].setdefault((fate.fate, fate.rule, worded(fate.reason)), []).append(number)
        for id, fate in sorted(fates.items()):
            name, place, cells = self._rows[id]
            shown = self._columns[name]
            listed.append(
                {
                    "id": self.reference(id),
                    "input": name,
                    "file": place.file,
                    "line": place.line,
                    "fate": fate.fate,
                    "weight": None if fate.weight is None else exact_text(fate.weight),
                    "share": None if fate.share is None else share_text(fate.share),
                    "rule": fate.rule,
                    "reason": worded(fate.reason),
                    "fates": [
                        {"fate": own, "rule": rule, "reason": reason, "figures": figures}
                        for (own, rule, reason), figures in seen[id].items()
                    ],
                    "cells": {column: shown[column](value) for column, value in cells.items() if value is not None},
                    "plotted": plotted.get(name, []),
                }
            )
        return listed

    def statistics(self, fates: Mapping[RowId, Fate]) -> list[dict[str, Any]]:
        """For each input, how many rows met each fate, and the range and total of the figures in those used."""
        found = []
        for index, name in enumerate(self._tables):
            own = {id: fate.fate for id, fate in fates.items() if id // ROWS_OF_AN_INPUT == index}
            if own:
                counts = Counter(own.values())
                used = [self._rows[id].cells for id, fate in own.items() if fate == "used"]
                by_fate = {fate: counts[fate] for fate in FATES if counts[fate]}
                found.append({"input": name, "fates": by_fate, "used": list(self._figures(name, used))})
        return found

    def _figures(self, name: str, rows: list[dict[str, Scalar]]) -> Iterator[dict[str, Any]]:
        for column in self._book.inputs[name].columns.values():
            if column.type.kind != Kind.NUMBER:
                continue
            counts = Counter(cells[column.name] for cells in rows)
            values = {value: count for value, count in counts.items() if isinstance(value, int | Fraction)}
            if not values:
                continue
            total = None
            if not column.type.unit and column.name not in self._codes:
                total = show(sum(value * count for value, count in values.items()), column.type)
            lowest, highest = show(min(values), column.type), show(max(values), column.type)
            yield {"column": column.name, "lowest": lowest, "highest": highest, "total": total}

    def _plotted(self, name: str, account: Account, published: Type) -> list[str]:
        """The columns whose mean stands for a row beside the fixing."""
        numbers = [column for column in self._book.inputs[name].columns.values() if column.type.kind == Kind.NUMBER]
        alike = [column.name for column in numbers if column.type.unit == published.unit]
        if published.unit:
            return alike
        read = {
            cell.column
            for node, _ in account.reads.aggregates
            if node.value
            for cell in descendants(node.value)
            if isinstance(cell, Cell)
        }
        return [column for column in alike if column in read][:1] or alike[:1]
