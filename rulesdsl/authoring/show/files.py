"""How an input's files were read, in words and as data."""

from collections.abc import Iterator, Sequence

from rulesdsl.functions.showing import exact_text, show_number
from rulesdsl.output.listing import Listing
from rulesdsl.reading.options import SEPARATORS
from rulesdsl.reading.readings import ColumnReading, SheetReading
from rulesdsl.wording.voice import counted

_UNITS = {"percent": "percent", "share": "percent", "bp": "basis points", "number": "decimals, so 0.05 is 5%"}
_HABITS = {"point": "decimal point", "comma": "decimal comma"}
_SOURCES = {"headers": "the figures' headers", "sheet": "the sheet's date", "absent": "not in the file"}


def described(readings: Sequence[SheetReading]) -> Iterator[tuple[str, Listing]]:
    """A title and a table for each way in which a sheet was read. Daily files mostly share one."""
    alike: dict[SheetReading, list[SheetReading]] = {}
    for reading in readings:
        alike.setdefault(reading._replace(file="", rows=0), []).append(reading)
    for way, (first, *others) in alike.items():
        files = f"{first.file} and {len(others):,} more" if others else first.file
        facts = [counted(first.rows + sum(other.rows for other in others), "row")]
        if way.header_line:
            facts.append(f"header on line {way.header_line}")
        facts += [f"{name}-separated" for name, mark in SEPARATORS.items() if mark == way.separator]
        rows = [[column.name, _source(column), _notation(column)] for column in way.columns]
        if way.unread:
            rows.append(["(not read)", ", ".join(f'"{header}"' for header in way.unread), ""])
        yield f"Read from {files}: {', '.join(facts)}", Listing(["column", "from", "read as"], rows)


def _source(column: ColumnReading) -> str:
    if column.source == "cells":
        return " + ".join(f'"{header}" (column {position})' for position, header in column.headers)
    if column.source == "constant":
        return f'the constant "{column.constant}"'
    return _SOURCES[column.source]


def _notation(column: ColumnReading) -> str:
    said = []
    if column.unit:
        said.append(_UNITS[column.unit])
    if column.scale:
        said.append(f"units of {show_number(column.scale)}")
    if column.zone:
        said.append(f"{column.zone} time")
    if column.habit:
        said.append(_HABITS.get(column.habit, column.habit))
    return "; ".join(said)


def record_of(reading: SheetReading) -> dict[str, object]:
    """For JSON."""
    columns = [
        {
            "name": column.name,
            "source": column.source,
            "headers": [header for _, header in column.headers],
            "unit": column.unit,
            "scale": exact_text(column.scale) if column.scale else None,
            "zone": column.zone,
        }
        for column in reading.columns
    ]
    return {
        "file": reading.file,
        "header_line": reading.header_line or None,
        "rows": reading.rows,
        "columns": columns,
        "unread": list(reading.unread),
    }
