"""OpenDocument spreadsheets.

Calamine does not tell a percentage from a number, or which rows are hidden. The XML says both beside each value,
so it is read directly.
"""

import re
import zipfile
from datetime import datetime, timedelta
from functools import partial
from xml.parsers import expat

from rulesdsl.reading import limits
from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.formats.ods_styles import Styles
from rulesdsl.reading.formats.typed_cells import clean, digits_of
from rulesdsl.reading.formats.workbooks import Contents, Tab, check_size, refuse_entities
from rulesdsl.reading.sheet import NUMERIC, Display

_DURATION = re.compile(r"PT([0-9]+)H([0-9]+)M([0-9]+)(\.[0-9]+)?S")
_CELLS = ("table-cell", "covered-table-cell")
# These hold text that is no cell's: a comment, a drawing, the reading of a kanji, or a copy of linked data.
_ASIDES = ("annotation", "frame", "shapes", "ruby-text", "dde-links")
_ERROR = re.compile("#[^#0-9].*|Err:[0-9]+")  # in any language


def tabs_of(file: DataFile) -> list[Tab]:
    document = _Document(file)
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        parts = ["styles.xml", "content.xml"] if "styles.xml" in archive.namelist() else ["content.xml"]
        check_size(file, unpacked_bytes=sum(archive.getinfo(part).file_size for part in parts))
        for part in parts:
            document.has_sheets = part == "content.xml"
            _walk(archive, part, document)
    return [Tab(name, visible, partial(_padded, contents)) for name, visible, contents in document.tables]


def _walk(archive: zipfile.ZipFile, part: str, document: "_Document") -> None:
    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.StartElementHandler = document.start
    parser.EndElementHandler = document.end
    parser.CharacterDataHandler = document.text
    with archive.open(part) as member:
        while chunk := member.read(limits.MEGABYTE):
            parser.Parse(chunk)
        parser.Parse(b"", True)


def _padded(contents: Contents) -> Contents:
    width = max(map(len, contents.grid), default=0)
    return contents._replace(grid=[row + [""] * (width - len(row)) for row in contents.grid])


class _Document:
    """Gathers the tables. Empty rows and cells are repeated by the million, so they are only counted."""

    def __init__(self, file: DataFile) -> None:
        self.tables: list[tuple[str, bool, Contents]] = []
        self.has_sheets = False  # whether the part that is being read does; a page's header may hold a table too
        self._file = file
        self._styles = Styles()
        self._column_styles: list[str] = []
        self._displays: dict[int, dict[Display, int]] = {}
        self._table = Contents([], [], set())
        self._earlier_cells = self._width = 0
        self._row: list[str] = []
        self._row_number = self._column = 0
        self._row_attributes: dict[str, str] = {}
        self._cell: dict[str, str] = {}
        self._paragraphs: list[list[str]] = []
        self._in_paragraph = False
        self._in_cell = False
        self._aside_depth = 0  # how many elements of an aside enclose this point

    def start(self, qualified: str, written: dict[str, str]) -> None:
        tag = qualified.rpartition(":")[2]
        attributes = {key.rpartition(":")[2]: text for key, text in written.items() if not key.startswith("calcext")}
        is_drawn_over_cell = self._in_cell and not self._in_paragraph and tag not in ("p", "list", "list-item")
        if tag in _ASIDES or is_drawn_over_cell or self._aside_depth:
            self._aside_depth += 1
        elif not (self.has_sheets and (self.tables or tag == "table")):
            self._styles.start(tag, attributes)
        elif tag == "table":
            self._earlier_cells += len(self._table.grid) * self._width
            self._column_styles, self._displays = [], {}
            self._table = Contents([], [], set(), self._displays)
            self._row_number = self._width = 0
            is_visible = not self._styles.hides_table(attributes.get("style-name", ""))
            self.tables.append((clean(attributes.get("name", "Sheet")), is_visible, self._table))
        elif tag == "table-column":
            count = min(_count(attributes, "number-columns-repeated"), limits.COLUMNS - len(self._column_styles))
            self._column_styles += [attributes.get("default-cell-style-name", "")] * count
        elif tag == "table-row":
            self._row, self._column, self._row_attributes = [], 0, attributes
        elif tag in _CELLS:
            self._cell, self._paragraphs = attributes, []
            self._in_cell = True
            if written.get("calcext:value-type") == "error":
                self._cell["value-type"] = "error"
        elif tag == "p":
            self._paragraphs.append([])
            self._in_paragraph = True
        elif tag in ("s", "tab", "line-break"):
            self.text(" ")

    def text(self, text: str) -> None:
        if not self.tables:
            self._styles.text(text)
        elif self._in_paragraph and not self._aside_depth:
            self._paragraphs[-1].append(text)

    def end(self, qualified: str) -> None:
        tag = qualified.rpartition(":")[2]
        if self._aside_depth:
            self._aside_depth -= 1
        elif not self.tables:
            self._styles.end()
        elif tag == "p":
            self._in_paragraph = False
        elif tag in _CELLS:
            self._in_cell = False
            shown = "\n".join(map("".join, self._paragraphs))
            self._end_cell(self._styled(_value(self._cell, shown)) if tag == "table-cell" else "")
        elif tag == "table-row":
            self._end_row()

    def _styled(self, text: str) -> str:
        """A timestamp at midnight is stored as a date, and only its style tells."""
        if self._cell.get("value-type") == "date" and "T" not in text and self._styles.shows_clock(self._cell_style()):
            return f"{text}T00:00:00"
        return text

    def _cell_style(self) -> str:
        own = self._cell.get("style-name") or self._row_attributes.get("default-cell-style-name")
        return own or "".join(self._column_styles[self._column : self._column + 1])

    def _end_cell(self, text: str) -> None:
        count = _count(self._cell, "number-columns-repeated")
        if text:
            self._check_area(self._row_number + 1, self._column + count)
            self._row += [""] * (self._column - len(self._row)) + [text] * count
            if text.startswith(NUMERIC) and (display := self._styles.display(self._cell_style())):
                for column in range(self._column, self._column + count):
                    self._displays.setdefault(column, {})[display] = self._row_number + 1
            if (rows := _count(self._cell, "number-rows-spanned")) > 1:
                self._table.merges.append((self._row_number, self._row_number + rows - 1, self._column))
        self._column += count

    def _end_row(self) -> None:
        count, grid = _count(self._row_attributes, "number-rows-repeated"), self._table.grid
        if self._row:
            self._check_area(self._row_number + count, len(self._row))
            grid.extend([] for _ in range(self._row_number - len(grid)))
            grid.extend([self._row] * count)
            if self._row_attributes.get("visibility", "visible") != "visible":
                self._table.hidden.update(range(self._row_number, self._row_number + count))
        self._row_number += count

    def _check_area(self, height: int, width: int) -> None:
        self._width = max(self._width, width)
        check_size(self._file, cells=self._earlier_cells + height * self._width)


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, "1")))


def _to_the_millisecond(stamp: str) -> str:
    """As xlsx and xls are read. A time is a binary fraction of a day, so 11:00 may be stored as 10:59:59.9999."""
    if not re.search(r"\.[0-9]{4}", stamp):
        return stamp
    try:
        return (datetime.fromisoformat(stamp) + timedelta(microseconds=500)).isoformat(timespec="milliseconds")
    except (ValueError, OverflowError):
        return stamp


def _value(cell: dict[str, str], shown: str) -> str:
    """A cell's text for the parsers, from its attributes and what it shows."""
    kind = cell.get("value-type")
    # The standard has no type for an error, so a program may store a failed formula as the number 0.
    if "formula" in cell and not cell.get("string-value") and _ERROR.fullmatch(shown):
        kind = "error"
    match kind:
        case "string" if cell.get("string-value"):
            return clean(cell["string-value"])
        case "float" | "currency":
            return NUMERIC + digits_of(float(cell["value"]))
        case "percentage":
            return f"{NUMERIC}{digits_of(float(cell['value']), shift=2)}%"
        case "date":
            return _to_the_millisecond(cell["date-value"])
        case "time" if parts := _DURATION.fullmatch(cell["time-value"]):
            clock = f"{parts[1]:0>2}:{parts[2]:0>2}:{parts[3]:0>2}{parts[4] or ''}"
            return _to_the_millisecond(f"2000-01-01T{clock}").partition("T")[2]
        case "boolean":
            return cell["boolean-value"]
        case "error":
            return "#N/A" if shown == "#N/A" else "#error"
        case None if "formula" in cell and not shown:
            return "#error"
    return clean(shown)
