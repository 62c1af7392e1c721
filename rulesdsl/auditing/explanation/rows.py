"""The input rows that an explanation lists."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import count
from operator import attrgetter
from typing import Any, NamedTuple, cast

import polars as pl

from rulesdsl.auditing.explanation.listed import ListedRows, RowsOfInput, Verdict
from rulesdsl.auditing.explanation.showing import Shower, picked, share_text
from rulesdsl.data.column import INDEX, Column, Scaled
from rulesdsl.data.rows import ROW, Rows, concatenate
from rulesdsl.data.table import Table
from rulesdsl.engine.narrowing import numbers_in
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
        for fetched in self._fetched.values():
            self._positions.update(zip(fetched.ids, count()))
        # A number that is tested for equality is a code, and has no total.
        tests = (n for n in descendants(self._book) if isinstance(n, Call) and n.function == "=")
        self._codes = {side.column for test in tests for side in test.arguments if isinstance(side, Cell)}
        self._worded = cache(_worded)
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

    def of_fixing(self, account: Account, published: Type) -> tuple[ListedRows, list[dict[str, Any]]]:
        """Its rows. And for each input how many met each fate, with the range and total of the figures used."""
        verdict = cache(self._verdict)
        inputs, statistics = [], []
        for name, ids in _of_each_input(self._tables, account.fates):
            fates, positions = picked(account.fates, ids), picked(self._positions, ids)
            verdicts = list(map(verdict, fates, map(account.last_met.get, ids)))
            inputs.append(self._listed(name, ids, positions, verdicts, self._plotted(name, account, published)))
            statistics.append(self._statistics(name, positions, fates))
        return ListedRows(inputs), statistics

    def of_no_fixing(self, fates: Mapping[RowId, Fate]) -> ListedRows:
        inputs = []
        for name, ids in _of_each_input(self._tables, fates):
            verdicts = [self._verdict(fates[id], None) for id in ids]
            inputs.append(self._listed(name, ids, picked(self._positions, ids), verdicts, []))
        return ListedRows(inputs)

    def _listed(
        self, name: str, ids: list[RowId], positions: Sequence[int], verdicts: list[Verdict], plotted: list[str]
    ) -> RowsOfInput:
        fetched, declared = self._fetched[name], self._book.inputs[name].columns
        chosen = pl.Series(positions, dtype=INDEX)
        cells = {
            each: self.shower.cells(column.take(chosen), declared[each].type)
            for each, column in fetched.columns.items()
        }
        files, lines = picked(fetched.files, positions), picked(fetched.lines, positions)
        return RowsOfInput(name, ids, files, lines, verdicts, cells, plotted)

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

    def _statistics(self, name: str, positions: Sequence[int], fates: Sequence[Fate]) -> dict[str, Any]:
        words = list(map(attrgetter("fate"), fates))
        by_fate = {fate: words.count(fate) for fate in FATES if fate in words}
        used = pl.Series([each for each, word in zip(positions, words, strict=True) if word == "used"], dtype=INDEX)
        return {"input": name, "fates": by_fate, "used": list(self._figures(name, used)) if len(used) else []}

    def _figures(self, name: str, positions: pl.Series) -> Iterator[dict[str, Any]]:
        for each in self.number_columns[name]:
            type, column = self._book.inputs[name].columns[each].type, self._fetched[name].columns[each].take(positions)
            if column.series.null_count() == len(column):
                continue
            total = None if type.unit or each in self._codes else show(_total(column), type)
            extent = cast(list[int], [column.series.min(), column.series.max()])
            lowest, highest = map(self.shower.of(type), column.decode(extent))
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


def _total(column: Column) -> Number:
    """Of the numbers that are not missing. Polars' own sum could wrap."""
    if isinstance(column.codec, Scaled):
        return Fraction(sum(filter(None, column.series.to_list())), column.codec.denominator)
    return sum(filter(None, numbers_in(column)))
