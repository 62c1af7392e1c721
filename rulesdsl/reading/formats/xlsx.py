"""xlsx workbooks.

Calamine gives the values. It does not tell a percentage from a number or a failed formula from a blank,
and it allocates whatever area a sheet claims, so the XML is surveyed first.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from itertools import pairwise
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rulesdsl.reading import limits
from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.formats.typed_cells import digits_of, spell
from rulesdsl.reading.formats.workbooks import Contents, Tab, check_size, display_of, refuse_entities, shown_as
from rulesdsl.reading.sheet import NUMERIC, Display

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "22": "m/d/yy h:mm"}
_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
_OnElement = Callable[[str, dict[str, str]], None]


def tabs_of(file: DataFile) -> list[Tab]:
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        book = _Book(file, archive)
    with file.open() as stream, CalamineWorkbook.from_filelike(stream) as workbook:
        return [
            Tab(each.name, each.visible == SheetVisibleEnum.Visible, partial(book.contents, each.name))
            for each in workbook.sheets_metadata
            if each.typ == SheetTypeEnum.WorkSheet
        ]


class _Book:
    def __init__(self, file: DataFile, archive: zipfile.ZipFile) -> None:
        self._file = file
        self._cells = 0
        check_size(file, unpacked_bytes=sum(member.file_size for member in archive.infolist()))
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        if "xl/workbook.xml" not in self._members or len(self._members) < len(archive.namelist()):
            raise ValueError("it is not xlsx")
        # Python stops at a member's stated size and checks its sum, so this proves that the sizes are true.
        if archive.testzip():
            raise ValueError("a checksum is wrong")
        targets = {
            link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/").lower()
            for _, link in self._elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        }
        sheets = self._elements(archive, "xl/workbook.xml", "sheet")
        self._parts = {sheet["name"]: targets[sheet["id"]] for _, sheet in sheets}
        formats = self._number_formats(archive)
        self._styles = {style: shown for style, code in formats.items() if (shown := shown_as(code))}
        self._displays = {style: display for style, code in formats.items() if (display := display_of(code))}
        if "xl/sharedstrings.xml" in self._members:
            with archive.open(self._members["xl/sharedstrings.xml"]) as strings:
                claimed = re.search(rb"uniqueCount\s*=\s*.([0-9]{1,30})", strings.read(4096))
            check_size(file, cells=int(claimed[1]) if claimed else 0)

    def contents(self, name: str) -> Contents:
        survey = _Survey(self._styles, self._displays, lambda cells: check_size(self._file, self._cells + cells))
        with self._file.open() as stream, zipfile.ZipFile(stream) as archive:
            self._walk(archive, self._parts[name], survey.visit, survey.read)
            survey.visit("c", {})  # closes the last cell, whose formula may have no result
            self._check_shared_strings(archive, survey.shared)
        self._cells += survey.height * survey.width
        if not survey.height:
            return Contents([], [], set())
        with self._file.open() as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            values = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        grid = [[spell(value) for value in row] + [""] * (survey.width - len(row)) for row in values]
        grid += [[""] * survey.width for _ in range(survey.height - len(grid))]
        for (row, column), note in survey.notes.items():
            value = values[row][column] if row < len(values) and column < len(values[row]) else ""
            if note == "failed":
                grid[row][column] = "#error"
            elif note == "unavailable":
                grid[row][column] = "#N/A"
            elif note == "percent" and isinstance(value, int | float) and not isinstance(value, bool):
                grid[row][column] = f"{NUMERIC}{digits_of(float(value), shift=2)}%"
            elif note == "clock" and isinstance(value, date) and not isinstance(value, datetime):
                grid[row][column] += "T00:00:00"
        return Contents(grid, survey.merges, survey.hidden, survey.displays)

    def _number_formats(self, archive: zipfile.ZipFile) -> dict[str, str]:
        """The format of each style, by its number, where that matters."""
        if "xl/styles.xml" not in self._members:
            return {}
        formats = dict(_BUILT_IN_FORMATS)
        styles = []
        section = ""
        sections = ("numFmts", "cellStyleXfs", "cellXfs", "dxfs")
        for tag, attributes in self._elements(archive, "xl/styles.xml", "numFmt", "xf", *sections):
            if tag in sections:
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                formats[attributes["numFmtId"]] = attributes.get("formatCode", "")
            elif (section, tag) == ("cellXfs", "xf"):
                styles.append(attributes.get("numFmtId", "0"))
        return {str(n): formats[number] for n, number in enumerate(styles) if number in formats}

    def _check_shared_strings(self, archive: zipfile.ZipFile, uses: int) -> None:
        """One long text used in many cells is copied for each."""
        if not uses or "xl/sharedstrings.xml" not in self._members:
            return
        content = archive.read(self._members["xl/sharedstrings.xml"])
        ends = [0, *(end.end() for end in re.finditer(rb"</(?:\w+:)?si\s*>", content))]
        longest = max((after - before for before, after in pairwise(ends)), default=0)
        check_size(self._file, unpacked_bytes=longest * uses // 8)

    def _elements(self, archive: zipfile.ZipFile, part: str, *tags: str) -> list[tuple[str, dict[str, str]]]:
        found: list[tuple[str, dict[str, str]]] = []

        def note(tag: str, attributes: dict[str, str]) -> None:
            if tag in tags:
                found.append((tag, {key.rpartition(":")[2]: text for key, text in attributes.items()}))
                check_size(self._file, cells=50 * len(found))

        self._walk(archive, part, note)
        return found

    def _walk(
        self, archive: zipfile.ZipFile, part: str, visit: _OnElement, read: Callable[[str], None] | None = None
    ) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.CharacterDataHandler = read
        parser.StartDoctypeDeclHandler = refuse_entities
        parser.StartElementHandler = lambda tag, attributes: visit(tag.rpartition(":")[2], attributes)
        with archive.open(self._members[part]) as member:
            while chunk := member.read(limits.MEGABYTE):
                parser.Parse(chunk)
            parser.Parse(b"", True)


class _Survey:
    """A sheet's area, and the cells whose value alone would mislead."""

    def __init__(self, styles: dict[str, str], displays: dict[str, Display], check_area: Callable[[int], None]) -> None:
        self.height = self.width = self.shared = 0
        self.notes: dict[tuple[int, int], str] = {}
        self.merges: list[tuple[int, int, int]] = []
        self.hidden: set[int] = set()
        self.displays: dict[int, dict[Display, int]] = {}
        self._styles = styles
        self._style_displays = displays
        self._check_area = check_area
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._awaits_result = False
        self._in_result = False

    def visit(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("c", "row") and self._awaits_result:
            self._use("failed")
        if tag == "c":
            self._cell = attributes
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            else:
                self._column += 1
        elif tag in ("v", "is"):
            self._visit_value()
        elif tag == "f" and self._cell:
            self._awaits_result = True
            self._in_result = False
        elif tag == "row":
            self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
            self._column = -1
            if attributes.get("hidden") in ("1", "true"):
                self.hidden.add(self._row)
        elif tag == "mergeCell":
            (first, column), (last, _) = map(_position, attributes["ref"].split(":"))
            self.merges.append((first, last, column))
        if tag in ("mergeCell", "extLst"):
            self._cell = {}

    def _visit_value(self) -> None:
        kind, style = self._cell.get("t", "n"), self._cell.get("s", "0")
        is_result = self._awaits_result
        if kind == "s":
            self.shared += 1
        elif kind == "n" and style in self._style_displays:
            self.displays.setdefault(self._column, {})[self._style_displays[style]] = self._row + 1
        self._use("failed" if kind == "e" else self._styles.get(style))
        # A program that cannot work out a formula leaves the result's element empty. Only a text may be empty.
        self._awaits_result = self._in_result = is_result and kind == "n"

    def read(self, text: str) -> None:
        if self._in_result and text.strip():
            self._awaits_result = self._in_result = False
        # Of all errors, only this one may stand for a blank.
        if text == "#N/A" and self.notes.get((self._row, self._column)) == "failed":
            self.notes[self._row, self._column] = "unavailable"

    def _use(self, note: str | None) -> None:
        self._awaits_result = False
        if self._row >= self.height or self._column >= self.width:
            self.height, self.width = max(self.height, self._row + 1), max(self.width, self._column + 1)
            self._check_area(self.height * self.width)
        if note:
            self.notes[self._row, self._column] = note


def _position(reference: str) -> tuple[int, int]:
    """The row and column, from 0, of an address such as `B7`."""
    parts = _REFERENCE.fullmatch(reference)
    if not parts or int(parts[2]) == 0:
        raise ValueError("a cell's address is not valid")
    column = 0
    for letter in parts[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(parts[2]) - 1, column - 1
