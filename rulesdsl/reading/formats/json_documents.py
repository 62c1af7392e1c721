"""A JSON document as sheets: one for each place in it that holds a table.

A table is a list of objects or of lists, an object of lists of one length, or an object whose keys are dates.
Its rows also have the plain members of the objects around it. A row's line is its number, from 1.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from rulesdsl.problems import Place, refusal
from rulesdsl.reading import limits
from rulesdsl.reading.formats.delimited import delimited_sheets
from rulesdsl.reading.formats.json_lines import DECODER, JsonSheet, Number, text_of
from rulesdsl.reading.formats.text_files import TextFile
from rulesdsl.reading.formats.typed_cells import clean
from rulesdsl.reading.formats.workbooks import Contents, Tab, WorkbookSheet, stated_tabs
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import Block, Cells, Footnotes, Heading, Sheet
from rulesdsl.spelling import printable

_Path = tuple[str, ...]
_Members = dict[_Path, object]
_TOP = "document"
_NAMES_OF_COLUMNS = ("columns", "column_names", "fields", "headers", "header")


class _Row(NamedTuple):
    own: _Members
    around: _Members


def document_sheets(file: TextFile, head: str, options: Options) -> Sequence[Sheet]:
    """The document's tables, or the sheets of a file that turns out to be JSON Lines or CSV."""
    if not head.lstrip().startswith(("{", "[")):
        return delimited_sheets(file, head, options)
    if _is_json_lines(head):
        return [JsonSheet(file)]
    tables = _Tables(file.name)
    tables.visit(_parsed(file), (), {})
    alone = len(tables.rows) + len(tables.grids) == 1
    sheets: list[Sheet] = []
    for path, rows in tables.rows.items():
        sheets.append(_TableSheet(file.name, _tab(path), rows, alone, options.column.values()))
    for path, grid in tables.grids.items():
        sheets.append(WorkbookSheet(file.name, Tab(_tab(path), True, partial(Contents, grid, [], set())), alone))
    chosen = stated_tabs(file.name, [sheet.tab for sheet in sheets], options)
    return sheets if chosen is None else [sheet for sheet in sheets if sheet.tab in chosen]


def _is_json_lines(head: str) -> bool:
    first, _, rest = head.strip().partition("\n")
    return first.startswith("{") and first.rstrip().endswith("}") and rest.lstrip().startswith("{")


def _parsed(file: TextFile) -> object:
    content = bytearray()
    for piece in file.pieces():
        content += piece.content
        if len(content) > limits.DOCUMENT_BYTES:
            message = f"A JSON document may hold {limits.DOCUMENT_BYTES // limits.MEGABYTE} MiB."
            raise refusal("file-too-large", message, Place(file.name), "Save it as JSON Lines or CSV.")
    try:
        return DECODER.decode(content.decode())
    except (ValueError, RecursionError) as error:
        reason = "it nests too deeply" if isinstance(error, RecursionError) else getattr(error, "msg", error)
        place = Place(file.name, getattr(error, "lineno", 0), getattr(error, "colno", 0))
        raise refusal("bad-json", f"The file is not JSON: {reason}.", place, "Check that it arrived whole.") from None


def _tab(path: _Path) -> str:
    return clean(".".join(path)) or _TOP


class _Tables:
    """Gathers a document's tables. Those at the same path, as in each object of a list, are one table."""

    def __init__(self, file: str) -> None:
        self.rows: dict[_Path, list[_Row]] = {}
        self.grids: dict[_Path, list[list[str]]] = {}  # lists of lists that name no columns
        self._file = file

    def visit(self, value: object, path: _Path, around: _Members, names: Sequence[str] = ()) -> None:
        """`names` are the names of columns that stand beside the value."""
        if len(path) > limits.DOCUMENT_DEPTH or len(self.rows) > limits.COLUMNS:
            message = f"A JSON document may nest {limits.DOCUMENT_DEPTH} deep, and hold {limits.COLUMNS:,} tables."
            raise refusal("file-too-large", message, Place(self._file), "Save the table by itself.")
        if isinstance(value, dict):
            self._visit_object(value, path, around)
        elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
            for number, item in enumerate(value, 1):
                if not isinstance(item, dict):
                    raise self._uneven(path, number, "is not an object, as the others are")
                self._add(item, path, around)
        elif isinstance(value, list) and value and all(isinstance(item, list) for item in value):
            self._visit_lists(value, path, around, names)

    def _visit_object(self, members: dict[str, object], path: _Path, around: _Members) -> None:
        if columns := _numbered_columns(members):
            for number in dict.fromkeys(number for column in columns.values() for number in column):
                self._add({name: column.get(number) for name, column in columns.items()}, path, around)
            return
        if _is_keyed_by_date(members):
            for key, value in members.items():
                self._add({"date": key, **(value if isinstance(value, dict) else {"value": value})}, path, around)
            return
        lists = {key: value for key, value in members.items() if isinstance(value, list) and _is_plain(value)}
        if len(lists) > 1 and len(set(map(len, lists.values()))) == 1:
            plain = {(key,): value for key, value in members.items() if not isinstance(value, list | dict)}
            for cells in zip(*lists.values(), strict=True):
                self._add(dict(zip(lists, cells, strict=True)), path, around | plain)
        elif not path:
            self._add(members, path, around)
            return
        self._descend(members, path, around)

    def _visit_lists(self, rows: list[list[object]], path: _Path, around: _Members, names: Sequence[str]) -> None:
        for number, cells in enumerate(rows, 1):
            if len(cells) != len(names or rows[0]):
                raise self._uneven(path, number, f"has {len(cells)} cells, and not {len(names or rows[0])}")
            if names:
                self._add(dict(zip(names, cells, strict=True)), path, around)
            else:
                self.grids.setdefault(path, []).append(list(map(text_of, cells)))

    def _add(self, members: dict[str, object], path: _Path, around: _Members) -> None:
        self.rows.setdefault(path, []).append(_Row(dict(_flattened(members, ())), around))
        self._descend(members, path, around)

    def _descend(self, members: dict[str, object], path: _Path, around: _Members) -> None:
        nested = {key: value for key, value in members.items() if isinstance(value, list | dict)}
        if nested:
            around = around | {(key,): value for key, value in members.items() if key not in nested}
            names = _column_names(members)
            for key, value in nested.items():
                self.visit(value, (*path, key), around, names)

    def _uneven(self, path: _Path, number: int, complaint: str) -> Exception:
        message = f"Item {number} of `{printable(_tab(path)[:100])}` {complaint}."
        return refusal("bad-json", message, Place(self._file), "Correct or remove it.")


def _is_keyed_by_date(members: dict[str, object]) -> bool:
    return bool(members) and all(re.match(r"[0-9]{4}-[0-9]{2}", key) for key in members)


def _numbered_columns(members: dict[str, object]) -> dict[str, dict[str, object]]:
    """The members, if each is an object of cells by row number, as pandas writes a table."""
    columns = {key: value for key, value in members.items() if isinstance(value, dict) and value}
    is_table = len(columns) == len(members) and all(key.isdecimal() for column in columns.values() for key in column)
    return columns if is_table else {}


def _is_plain(items: list[object]) -> bool:
    return not any(isinstance(item, list | dict) for item in items)


def _column_names(members: dict[str, object]) -> list[str]:
    for key in _NAMES_OF_COLUMNS:
        if isinstance(listed := members.get(key), list):
            names = [item.get("name") if isinstance(item, dict) else item for item in listed]
            texts = [name for name in names if isinstance(name, str) and not isinstance(name, Number)]
            if len(set(texts)) == len(names):
                return texts
    return []


def _flattened(members: dict[str, object], path: _Path) -> Iterator[tuple[_Path, object]]:
    for key, value in members.items():
        if isinstance(value, dict) and len(path) < limits.DOCUMENT_DEPTH:
            if not _is_keyed_by_date(value):
                yield from _flattened(value, (*path, key))
        elif not isinstance(value, list) or _is_plain(value):
            yield (*path, key), value


class _TableSheet:
    separator = ""

    def __init__(self, file: str, tab: str, rows: list[_Row], alone: bool, stated: Collection[str]) -> None:
        """`stated` are the headers that options name."""
        self.tab = tab
        self._stated = stated
        self._name = file if alone else f"{file}[{printable(tab)}]"
        self._rows = rows
        self._own = list(dict.fromkeys(path for row in rows for path in row.own))
        arounds = {id(row.around): row.around for row in rows}.values()
        self._paths = list(dict.fromkeys([*self._own, *(path for around in arounds for path in around)]))

    def headings(self) -> Iterator[Heading]:
        """A nested member is headed by its whole path, and on a second row by its own name."""
        yield Heading(0, [clean(".".join(path)) for path in self._paths], 0, own=len(self._own))
        if any(len(path) > 1 for path in self._paths):
            yield Heading(0, [clean(path[-1]) for path in self._paths], 0, own=len(self._own))

    def blocks(self, header: Heading, wanted: Sequence[int], log: Log, footnotes: Footnotes) -> Iterator[Block]:
        self._warn_of_hidden_members(wanted, log)
        rows, self._rows = self._rows, []
        cells = {}
        for n in wanted:
            members = [row.own if n < len(self._own) else row.around for row in rows]
            cells[n] = Cells.of_list(text_of(each.get(self._paths[n])) for each in members)
        yield Block(cells, range(1, len(rows) + 1))

    def _warn_of_hidden_members(self, wanted: Sequence[int], log: Log) -> None:
        """A document's own `date` is found before each row's `observation.date`."""
        unread = {path[-1]: path for n, path in enumerate(self._own) if n not in wanted}
        for n in wanted:
            name = self._paths[n][-1]
            if n >= len(self._own) and name in unread and name not in self._stated:
                own = quoted(".".join(unread[name]))
                message = f"{quoted(name)} is read from the object around the rows, though each has its own {own}."
                remedy = "Name the one to read with the option `column.NAME`."
                log.warn("unread-column", message, self.place(0), remedy)

    def place(self, line: int, position: int | None = None) -> Place:
        return Place(self._name, line, 0 if position is None or not line else position + 1)
