"""How each sheet of an input was read, for whoever wants to check it."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from rulesdsl.graph.types import Kind
from rulesdsl.reading.cells.notation import Notation
from rulesdsl.reading.cells.parser import CellParser
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.sheet import NUMERIC


class ColumnReading(NamedTuple):
    """Where a declared column's cells came from. The figures of a wide sheet have one for each header."""

    name: str
    source: str  # cells, headers (of a wide sheet), constant, sheet (its date), or absent
    headers: tuple[tuple[int, str], ...] = ()  # each with its position, from 1
    constant: str = ""
    unit: str | None = None  # of a plain cell of a rate
    scale: Fraction | None = None  # what a plain number counts in, if the file or an option says
    zone: str | None = None  # of a time that has no offset
    habit: str | None = None  # the decimal mark or the order of dates, if the cells or an option settle it


class SheetReading(NamedTuple):
    file: str
    header_line: int  # 0 if the format names its columns apart from its rows
    separator: str
    rows: int
    columns: tuple[ColumnReading, ...]
    unread: tuple[str, ...]  # headers


class SheetRead(NamedTuple):
    """What is known once a sheet is read. A column's habit is known only after the last sheet."""

    layout: SheetLayout
    notations: Mapping[str, Mapping[int, Notation]]
    rows: int


def reading_of(read: SheetRead, parsers: Mapping[str, CellParser], time_zone: str) -> SheetReading:
    """`time_zone` is the rulebook's."""
    layout = read.layout
    columns = tuple(each for parser in parsers.values() for each in _column_readings(read, parser, time_zone))
    used = {position - 1 for column in columns for position, _ in column.headers}
    used |= {each.position for each in layout.filters}
    unread = [_header(layout, n)[1] for n, cell in enumerate(layout.header.cells) if cell.strip() and n not in used]
    file = layout.sheet.place(0).file
    return SheetReading(file, layout.header.line, layout.sheet.separator, read.rows, columns, tuple(unread))


def _column_readings(read: SheetRead, parser: CellParser, time_zone: str) -> Iterator[ColumnReading]:
    layout, name = read.layout, parser.column.name
    if name in read.notations:
        for position, notation in read.notations[name].items():
            headers = tuple(_header(layout, n) for n in layout.parts.get(name, [position]))
            yield _with_notation(ColumnReading(name, "cells", headers), notation, parser, time_zone)
    elif any(name in keys for keys in layout.wide.values()):
        yield ColumnReading(name, "headers")
    elif name in layout.constants:
        constant = ColumnReading(name, "constant", constant=layout.constants[name])
        yield _with_notation(constant, parser.notation_by_options, parser, time_zone)
    elif name == layout.dated_by_sheet:
        yield ColumnReading(name, "sheet")
    else:
        yield ColumnReading(name, "absent")


def _with_notation(reading: ColumnReading, notation: Notation, parser: CellParser, time_zone: str) -> ColumnReading:
    type, fitting = parser.column.type, parser.convention.fitting
    zone = str(notation.zone or time_zone) if type.kind in (Kind.TIME, Kind.TIMESTAMP) else None
    has_habit = len(fitting) == 1 and type.kind in (Kind.NUMBER, Kind.DATE, Kind.TIMESTAMP)
    habit = fitting[0] if has_habit else None
    return reading._replace(unit=notation.unit or type.unit, scale=notation.scale, zone=zone, habit=habit)


def _header(layout: SheetLayout, position: int) -> tuple[int, str]:
    cells = layout.header.cells
    text = cells[position] if position < len(cells) else ""
    return position + 1, text.removeprefix(NUMERIC).strip()
