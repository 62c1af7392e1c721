"""Rows that share a key which the input declares unique."""

from collections.abc import Iterator
from math import ceil

import polars as pl

from rulesdsl.data.rows import ROW, Rows, concatenate
from rulesdsl.data.table import Table
from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import Kind
from rulesdsl.reading import limits
from rulesdsl.reading.cells.parser import may_be_blank
from rulesdsl.reading.problem_log import Log, quoted


def check_unique(spec: Input, table: Table, log: Log) -> None:
    """Logs an error for each of the first few rows that repeat a key."""
    if not spec.unique or table.height < 2:
        return
    repeats = sorted(repeat for lot in _lots(spec, table) for repeat in _repeats(spec, lot))
    for row, first_row, key in repeats[: limits.PROBLEMS_REPORTED]:
        place, first = table.place(row, spec.unique[0]), table.place(first_row)
        where = f"line {first.line}" if first.file == place.file else f"{first.file}:{first.line}"
        log.error("duplicate-key", f"This row has the same {key} as {where}.", place, "Remove or correct one of them.")


def _lots(spec: Input, table: Table) -> Iterator[Rows]:
    """The rows in lots that fit in memory, with equal keys in the same lot."""
    # A number's integer depends on its segment, so only the other columns choose the lot.
    steady = [name for name in spec.unique if spec.columns[name].type.kind != Kind.NUMBER]
    lots = ceil(table.height / limits.UNIQUE_ROWS)
    if lots == 1 or not steady:
        yield table.rows()
        return
    for lot in range(lots):
        parts = []
        for part in table.parts():
            hashes = pl.DataFrame({name: part[name].series for name in steady}).hash_rows()
            kept = part.filter(hashes % lots == lot)
            parts.append(Rows(kept.height, {name: kept[name] for name in (*spec.unique, ROW)}))
        yield concatenate(parts)


def _repeats(spec: Input, rows: Rows) -> Iterator[tuple[int, int, str]]:
    """The first few repeated rows, each with the row that it repeats and their key in words."""
    keys = [rows[name].series.alias(name) for name in spec.unique]
    if rows.height < limits.BULK_TEXTS:
        if len(set(zip(*(key.to_list() for key in keys), strict=True))) == rows.height:
            return
    elif pl.DataFrame(keys).hash_rows().n_unique() == rows.height:
        return
    # A required cell is missing only where it is at fault, which is reported already.
    required = [name for name in spec.unique if not may_be_blank(spec.columns[name])]
    frame = pl.DataFrame([*keys, rows[ROW].series.alias(ROW)]).drop_nulls(required)
    frame = frame.with_columns(pl.col(ROW).min().over(spec.unique).alias("@first"))
    for found in frame.filter(pl.col(ROW) != pl.col("@first")).head(limits.PROBLEMS_REPORTED).iter_rows(named=True):
        words = []
        for name in spec.unique:
            value = rows[name].decode([found[name]])[0]
            shown = value is not None and rows[name].kind in (Kind.TEXT, Kind.DATE)
            words.append(f"{name} {quoted(str(value))}" if shown else name)
        yield found[ROW], found["@first"], ", ".join(words)
