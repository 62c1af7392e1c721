"""xls workbooks, through xlrd, which unlike calamine tells which cells are percentages."""

import io
from functools import partial
from typing import Any

import xlrd

from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.formats.typed_cells import digits_of, spell
from rulesdsl.reading.formats.workbooks import Contents, Tab, check_size, display_of, shown_as
from rulesdsl.reading.sheet import NUMERIC, Display, Displays

# A workbook counts days from 1900 or from 1904. These counts reach the end of the year 9999, where dates stop.
_DAYS_FROM_1900 = 2_958_466
_DAYS_FROM_1904 = 2_957_000


def tabs_of(file: DataFile) -> list[Tab]:
    check_size(file, unpacked_bytes=file.size)
    with file.open() as stream:
        content = stream.read()
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    check_size(file, cells=sum(sheet.nrows * sheet.ncols for sheet in book.sheets()))
    return [Tab(sheet.name, not sheet.visibility, partial(_contents, book, sheet)) for sheet in book.sheets()]


def _contents(book: Any, sheet: Any) -> Contents:
    formats = {key: shown_as(each.format_str or "") for key, each in book.format_map.items()}
    styles = [formats.get(style.format_key) for style in book.xf_list]
    grid = [[_text(cell, styles, book.datemode) for cell in sheet.row(n)] for n in range(sheet.nrows)]
    grid = [row + [""] * (sheet.ncols - len(row)) for row in grid]
    merges = [(first, after - 1, column) for first, after, column, _ in sheet.merged_cells]
    hidden = {n for n, row in sheet.rowinfo_map.items() if row.hidden}
    return Contents(grid, merges, hidden, _displays(book, sheet))


def _displays(book: Any, sheet: Any) -> Displays:
    formats = {key: display_of(each.format_str or "") for key, each in book.format_map.items()}
    styles = [formats.get(style.format_key) for style in book.xf_list]
    displays: dict[int, dict[Display, int]] = {}
    for row in range(sheet.nrows) if any(styles) else ():
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_NUMBER and (display := styles[sheet.cell_xf_index(row, column)]):
                displays.setdefault(column, {})[display] = row + 1
    return displays


def _text(cell: Any, styles: list[str | None], date_mode: int) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return "#N/A" if xlrd.error_text_from_code.get(cell.value) == "#N/A" else "#error"
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return spell(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_NUMBER and styles[cell.xf_index] == "percent":
        return f"{NUMERIC}{digits_of(cell.value, shift=2)}%"
    days_limit = _DAYS_FROM_1904 if date_mode else _DAYS_FROM_1900
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < days_limit:
        moment = xlrd.xldate_as_datetime(cell.value, date_mode)
        if cell.value < 1:
            return spell(moment.time())
        return spell(moment if cell.value % 1 or styles[cell.xf_index] == "clock" else moment.date())
    return spell(cell.value)
