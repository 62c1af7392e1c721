"""The input rows that an explanation lists."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple, cast

import polars as pl

from rulesdsl.auditing.explanation.listed import ListedRows, References, RowsOfInput, Verdict
from rulesdsl.auditing.explanation.showing import Shower, picked, share_text
from rulesdsl.data.column import INDEX, Column, Scaled
from rulesdsl.data.rows import ROW, Rows, concatenate
from rulesdsl.data.table import Table
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.engine.run import Run
from rulesdsl.functions.showing import exact_text, show
from rulesdsl.graph.formulas import Aggregate, Call, Cell
from rulesdsl.graph.types import Kind, Number, Scalar, Type
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Place
from rulesdsl.tracing.accounts import Account
from rulesdsl.tracing.fates import Fate, Met
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT

FATES = ("used", "counted", "consulted", "trimmed", "superseded", "excluded")


class InputRow(NamedTuple):
    input: str
    place: Place
    cells: dict[str, Scalar]


class _Fetched(NamedTuple):
    """Some rows of one input, in order."""

    ids: list[RowId]
    files: list[str]
    lines: list[int]
    columns: dict[str, Column]


def fetch(tables: Mapping[str, Table], ids: Iterable[RowId]) -> dict[RowId, InputRow]:
    """The input rows that have these ids, in order."""
    found = {}
    for name, (own, files, lines, columns) in _by_column(tables, ids).items():
        values = map(Column.to_list, columns.values())
        for id, file, line, *cells in zip(own, files, lines, *values, strict=True):
            found[id] = InputRow(name, Place(file, line), dict(zip(columns, cells, strict=True)))
    return found


def _by_column(tables: Mapping[str, Table], ids: Iterable[RowId]) -> dict[str, _Fetched]:
    found = {}
    for name, own in _of_each_input(tables, ids):
        numbers = pl.Series(own, dtype=pl.Int64) % ROWS_OF_AN_INPUT
        rows = concatenate(list(_taken(tables[name], numbers)))
        columns = {column: rows[column] for column in rows.names if column != ROW}
        found[name] = _Fetched(own, *tables[name].lines(numbers), columns)
    return found


def _of_each_input(names: Iterable[str], ids: Iterable[RowId]) -> Iterator[tuple[str, list[RowId]]]:
    """Each input that has some of these ids, with those in order."""
    ordered, start = sorted(ids), 0
    for number, name in enumerate(names, 1):
        end = bisect_left(ordered, number * ROWS_OF_AN_INPUT)
        if end > start:
            yield name, ordered[start:end]
        start = end


def _taken(table: Table, numbers: pl.Series) -> Iterator[Rows]:
    first = 0
    for part in table.parts():
        own = numbers.filter((numbers >= first) & (numbers < first + part.height))
        if len(own):
            rows = part.take((own - first).cast(INDEX))
            # Read now, so that the rest of the part can be freed.
            yield Rows(rows.height, {name: rows[name] for name in rows.names})
        first += part.height


class InputRows:
    def __init__(self, run: Run, ids: Iterable[RowId]) -> None:
        self._book, self._tables = run.rulebook, run.job.inputs.tables
        self._fetched = _by_column(self._tables, ids)
        self.shower = Shower(run.evaluator.clock.zone)
        self._positions: dict[RowId, int] = {}  # among those fetched of its input
        self.references = References(list(self._tables))
        self._texts: dict[str, dict[str, list[str | None]]] = {}
        for name, (own, _, _, columns) in self._fetched.items():
            self._positions.update(zip(own, range(len(own)), strict=True))
            self.references.prepare(own)
            declared = self._book.inputs[name].columns
            self._texts[name] = {each: self.shower.cells(columns[each], declared[each].type) for each in columns}
        # A number that is tested for equality is a code, and has no total.
        tests = (n for n in descendants(self._book) if isinstance(n, Call) and n.function == "=")
        self._codes = {side.column for test in tests for side in test.arguments if isinstance(side, Cell)}
        self._worded = cache(_worded)
        self._integers = cache(lambda column: column.series.to_list())
        self._cells_read = cache(_cells_read)
        self.number_columns = {
            name: [column.name for column in spec.columns.values() if column.type.kind == Kind.NUMBER]
            for name, spec in self._book.inputs.items()
        }

    def summary(self) -> list[dict[str, Any]]:
        listed = Counter({name: len(fetched.ids) for name, fetched in self._fetched.items()})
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
        self, fates: Mapping[RowId, Fate], plotted: Mapping[str, list[str]], met: Mapping[RowId, Met]
    ) -> ListedRows:
        """`met` leads to the fates in each of the fixing's `figures`."""
        verdict = cache(self._verdict)
        inputs = []
        for name, ids in _of_each_input(self._tables, fates):
            fetched, positions = self._fetched[name], picked(self._positions, ids)
            inputs.append(
                RowsOfInput(
                    input=name,
                    ids=picked(self.references, ids),
                    files=picked(fetched.files, positions),
                    lines=picked(fetched.lines, positions),
                    verdicts=list(map(verdict, picked(fates, ids), map(met.get, ids))),
                    cells={column: picked(texts, positions) for column, texts in self._texts[name].items()},
                    plotted=plotted.get(name, []),
                )
            )
        return ListedRows(inputs)

    def _verdict(self, overall: Fate, last: Met | None) -> Verdict:
        seen: dict[tuple[str, str, str], list[int]] = {}
        for met in last.from_the_first() if last else ():
            seen.setdefault((met.fate.fate, met.fate.rule, self._worded(met.fate.reason)), []).append(met.look)
        return {
            "fate": overall.fate,
            "weight": None if overall.weight is None else exact_text(overall.weight),
            "share": None if overall.share is None else share_text(overall.share),
            "rule": overall.rule,
            "reason": self._worded(overall.reason),
            "fates": [
                {"fate": fate, "rule": rule, "reason": reason, "figures": figures}
                for (fate, rule, reason), figures in seen.items()
            ],
        }

    def statistics(self, fates: Mapping[RowId, Fate]) -> list[dict[str, Any]]:
        """For each input, how many rows met each fate, and the range and total of the figures in those used."""
        found = []
        for name, ids in _of_each_input(self._tables, fates):
            words = list(map(attrgetter("fate"), picked(fates, ids)))
            counts = Counter(words)
            used = [self._positions[id] for id, word in zip(ids, words, strict=True) if word == "used"]
            by_fate = {fate: counts[fate] for fate in FATES if counts[fate]}
            found.append({"input": name, "fates": by_fate, "used": list(self._figures(name, used)) if used else []})
        return found

    def _figures(self, name: str, positions: list[int]) -> Iterator[dict[str, Any]]:
        for each in self.number_columns[name]:
            type, column = self._book.inputs[name].columns[each].type, self._fetched[name].columns[each]
            integers = [integer for integer in picked(self._integers(column), positions) if integer is not None]
            if not integers:
                continue
            total = None if type.unit or each in self._codes else show(_total(column, integers), type)
            lowest, highest = map(self.shower.of(type), column.decode([min(integers), max(integers)]))
            yield {"column": each, "lowest": lowest, "highest": highest, "total": total}

    def _plotted(self, name: str, account: Account, published: Type) -> list[str]:
        """The columns whose mean stands for a row beside the fixing."""
        numbers = [column for column in self._book.inputs[name].columns.values() if column.type.kind == Kind.NUMBER]
        alike = [column.name for column in numbers if column.type.unit == published.unit]
        if published.unit:
            return alike
        read = {cell for node in {node for node, _ in account.reads.aggregates} for cell in self._cells_read(node)}
        return [column for column in alike if column in read][:1] or alike[:1]


def _worded(reason: Callable[[], str]) -> str:
    return reason()


def _cells_read(node: Aggregate) -> set[str]:
    return {cell.column for cell in descendants(node.value) if isinstance(cell, Cell)} if node.value else set()


def _total(column: Column, integers: list[int]) -> Number:
    """Of the numbers that these integers of the column stand for."""
    if isinstance(column.codec, Scaled):
        return Fraction(sum(integers), column.codec.denominator)
    return sum(cast(list[Number], column.decode(integers)))
