"""Rows of results as a terminal table, CSV, JSON, a workbook or Parquet. Users' text stays text in each."""

import io
import json
import textwrap
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from itertools import compress, repeat
from operator import itemgetter
from pathlib import Path
from types import NoneType
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from rulesdsl.output.files import write_file
from rulesdsl.problems import Place, refusal
from rulesdsl.spelling import printable, width

if TYPE_CHECKING:
    import polars as pl

Cell: TypeAlias = str | int | Decimal | date | datetime | bool | None
FILE_FORMATS = (".csv", ".json", ".xlsx", ".parquet")
_WORKBOOK_DIGITS, _WORKBOOK_ROWS, _PARQUET_DIGITS = 15, 1_048_575, 38
_LONG_LIST = 100
_CSV_ROWS = 20_000  # made into text at a time
_BLANK = (None, "")
_compact = json.JSONEncoder(ensure_ascii=False).encode


class Listing(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def without_blank_columns(self) -> "Listing":
        used = [not all(map(_BLANK.__contains__, cells)) for cells in zip(*self.rows, strict=True)]
        if all(used):
            return self
        return Listing(list(compress(self.columns, used)), [list(compress(row, used)) for row in self.rows])

    def records(self) -> list[dict[str, str | int | None]]:
        """For JSON. A decimal is text, since most readers would make a float of a number."""
        return [
            {
                name: cell if cell is None or isinstance(cell, int) else text_of(cell)
                for name, cell in zip(self.columns, row, strict=True)
            }
            for row in self.rows
        ]


def apart_from(taken: Collection[str], names: Iterable[str], prefix: str) -> list[str]:
    """The names of a command's own columns. One that a rulebook has `taken` for its own gets the prefix."""
    return [f"{prefix}_{name}" if name in taken else name for name in names]


def text_of(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, bool):
        return str(cell).lower()
    return "" if cell is None else str(cell)


def as_json(document: object) -> str:
    """Indented JSON, in which nothing can act on a terminal."""
    lines = _indented(document, "\n").split("\n")
    return "".join(f"{line if line.isprintable() else ''.join(map(_escaped, line))}\n" for line in lines)


def _escaped(character: str) -> str:
    return character if character.isprintable() else json.dumps(character)[1:-1].replace("\x7f", "\\u007f")


def _indented(part: object, line: str) -> str:
    """A long list has an item to a line, which is also many times quicker than `indent`."""
    inner = f"{line}  "
    if isinstance(part, dict) and part:
        items = (f"{_compact(key)}: {_indented(value, inner)}" for key, value in part.items())
        return f"{{{inner}{f',{inner}'.join(items)}{line}}}"
    if isinstance(part, list) and part:
        items = (_compact(item) if len(part) > _LONG_LIST else _indented(item, inner) for item in part)
        return f"[{inner}{f',{inner}'.join(items)}{line}]"
    return _compact(part)


def _inert(text: str) -> str:
    """Text as a CSV cell. The mark keeps a spreadsheet from taking it for a formula; the readers take it off again."""
    text = printable(text)
    if text.lstrip().startswith(("=", "+", "-", "@")):
        text = "'" + text.lstrip()
    # A spreadsheet may split at semicolons, and what follows one must not start a cell.
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',";') else text


def as_csv(listing: Listing) -> str:
    parts = [",".join(map(_inert, listing.columns))]
    for start in range(0, len(listing.rows), _CSV_ROWS):
        columns = map(_csv_cells, zip(*listing.rows[start : start + _CSV_ROWS], strict=True))
        parts.append("\n".join(map(",".join, zip(*columns, strict=True))))
    return "\n".join([*parts, ""])


def _csv_cells(cells: Sequence[Cell]) -> Iterator[str]:
    # Most cells of a column are the very same objects. Equal numbers, flags or times may yet be written differently.
    is_plain = set(map(type, cells)) <= {str, date, NoneType}
    identities: Sequence[object] = cells if is_plain else list(map(id, cells))
    distinct = dict(zip(identities, cells, strict=True))
    texts = {key: _inert(cell) if isinstance(cell, str) else text_of(cell) for key, cell in distinct.items()}
    return map(texts.__getitem__, identities)


def as_table(listing: Listing, note: str = "") -> str:
    """Aligned columns for a terminal, without the blank ones. The column `note` is prose, and goes under its row."""
    names, rows = listing.without_blank_columns()
    columns = list(zip(names, zip(*rows, strict=True) if rows else repeat(()), strict=False))
    padded = [_padded(name, cells) for name, cells in columns if name != note]
    lines = list(map(str.rstrip, map("  ".join, zip(*padded, strict=True))))
    for index, text in enumerate(dict(columns).get(note, ()), 2):
        if not text:
            continue
        for line in textwrap.wrap(printable(str(text)), 106, break_on_hyphens=False):
            lines[index] += f"\n    {line}"
    return "\n".join(lines) + "\n"


def indented_table(names: Sequence[str], columns: Sequence[Sequence[Cell]]) -> list[str]:
    """The lines that `as_table` gives for these columns, of which there is at least one, each after two spaces."""
    padded = map(_padded, names, columns)
    return list(map(str.rstrip, map("  ".join, zip(repeat(""), *padded, strict=False))))


def _padded(name: str, cells: Sequence[Cell]) -> list[str]:
    """A column's header, rule and cells, all of one width."""
    distinct = list(set(cells))
    types = set(map(type, distinct))
    # Figures that are equal may be written differently, so only texts are padded once for all their rows.
    if len(distinct) < len(cells) / 2 and types <= {str, NoneType}:
        header, rule, *once = _padded(name, distinct)
        return [header, rule, *itemgetter(*cells)(dict(zip(distinct, once, strict=True)))]
    if len(distinct) < len(cells):
        types = set(map(type, cells))
    texts = [name, "", *map(str if types <= {str, int} else _readable, cells)]
    whole = "".join(texts)
    if not whole.isprintable():
        texts = list(map(printable, texts))
    if whole.isascii():
        widest = max(map(len, texts))
        lengths = [widest] * len(texts)
    else:
        # A character may take two columns of the terminal, or none.
        widths = list(map(width, texts))
        widest = max(widths)
        lengths = [widest - own + len(text) for text, own in zip(texts, widths, strict=True)]
    pad = str.rjust if types & {int, Decimal} else str.ljust
    padded = list(map(pad, texts, lengths))
    return [padded[0], "-" * widest, *padded[2:]]


def _readable(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if cell is None:
        return ""
    return f"{cell:%Y-%m-%d %H:%M:%S}".removesuffix(":00") if isinstance(cell, datetime) else text_of(cell)


def as_frame(listing: Listing) -> "pl.DataFrame":
    """A Polars table. A column of mixed kinds, or of decimals too long for Parquet, becomes text."""
    import polars as pl

    series = []
    for index, name in enumerate(listing.columns):
        cells = [row[index] for row in listing.rows]
        kinds = {type(cell) for cell in cells} - {type(None)}
        decimals = [cell for cell in cells if isinstance(cell, Decimal)]
        places = max((-int(cell.as_tuple().exponent) for cell in decimals), default=0)
        if len(kinds) > 1 or any(max(cell.adjusted(), 0) + places >= _PARQUET_DIGITS for cell in decimals):
            series.append(pl.Series(name, [None if cell is None else text_of(cell) for cell in cells], dtype=pl.String))
        elif decimals or (not kinds and name == "value"):
            series.append(pl.Series(name, cells, dtype=pl.Decimal(_PARQUET_DIGITS, places)))
        else:
            series.append(pl.Series(name, cells, dtype=None if kinds else pl.String))
    return pl.DataFrame(series)


def as_workbook(listing: Listing) -> bytes:
    """An .xlsx file. A decimal with more digits than a spreadsheet keeps is written as text."""
    import xlsxwriter

    if len(listing.rows) > _WORKBOOK_ROWS:
        raise refusal("too-large", f"A sheet holds {_WORKBOOK_ROWS:,} rows at most.", None, "Write CSV or Parquet.")
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("results")
        style = lru_cache(lambda code: workbook.add_format({"num_format": code}))
        for row, cells in enumerate((listing.columns, *listing.rows)):
            for column, cell in enumerate(cells):
                if isinstance(cell, Decimal) and len(cell.as_tuple().digits) <= _WORKBOOK_DIGITS:
                    sheet.write_number(row, column, cell, style(f"{0:.{-int(cell.as_tuple().exponent)}f}"))
                elif type(cell) is date and cell.year > 1900:
                    sheet.write_datetime(row, column, cell, style("yyyy-mm-dd"))
                elif cell not in (None, ""):
                    sheet.write_string(row, column, printable(text_of(cell)))
        sheet.set_column(0, len(listing.columns), 14)
        sheet.freeze_panes(1, 0)
    return buffer.getvalue()


def write_listing(listing: Listing, path: Path) -> None:
    """In the format that the file's name ends with."""
    match path.suffix.lower():
        case ".csv":
            write_file(path, as_csv(listing))
        case ".json":
            write_file(path, as_json(listing.records()))
        case ".xlsx":
            write_file(path, as_workbook(listing))
        case ".parquet":
            buffer = io.BytesIO()
            as_frame(listing).write_parquet(buffer)
            write_file(path, buffer.getvalue())
        case _:
            remedy = f"End the name with one of: {', '.join(FILE_FORMATS)}."
            raise refusal("bad-usage", "The file's format is not clear from its name.", Place(str(path)), remedy)
