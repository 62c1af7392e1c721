"""Cutting lines into cells. `split_records` is the definition; `split_in_bulk` takes only lines that it agrees on."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import polars as pl

from rulesdsl.reading.sheet import Cells


class Record(NamedTuple):
    line: int
    last_line: int
    cells: list[str]
    # Where in the text a record starts whose quotes do not pair up, and whether more text could mend it.
    broken_at: int | None = None
    unfinished: bool = False


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    return re.compile(rf' *+"((?:[^"]++|"")*+)" *+([{separator}\n])|(?! *+")([^{separator}\n]*+)([{separator}\n])')


_OPEN_QUOTE = re.compile(r' *+"(?:[^"]++|"")*+\Z')


def split_records(text: str, separator: str, line: int) -> Iterator[Record]:
    """`text` ends with a line end, and `line` is the number of its first line."""
    match_cell = _cell_pattern(separator).match
    start = 0
    while start < len(text):
        end = text.index("\n", start)
        row = text[start:end]
        if '"' not in row:
            yield Record(line, line, row.split(separator))
            start, line = end + 1, line + 1
            continue
        cells = []
        at = start
        while cell := match_cell(text, at):
            inside, after_quote, bare, after_bare = cell.groups()
            cells.append(bare if inside is None else inside.replace('""', '"'))
            at = cell.end()
            if "\n" in (after_quote, after_bare):
                following = line + text.count("\n", start, at)
                yield Record(line, following - 1, cells)
                start, line = at, following
                break
        else:
            yield Record(line, line, cells, broken_at=start, unfinished=bool(_OPEN_QUOTE.match(text, at)))
            start, line = end + 1, line + 1


def cell_column(row: str, separator: str, position: int) -> int:
    """The character, from 1, at which a cell starts."""
    row += "\n"
    at = 0
    for _ in range(position):
        if not (cell := _cell_pattern(separator).match(row, at)):
            break
        at = cell.end()
    return min(at + 1, len(row))


def split_in_bulk(content: bytes, separator: str, width: int, wanted: Sequence[int]) -> dict[int, Cells] | None:
    """The wanted columns, if the lines are records of one length, with `width` cells and then only empty ones."""
    first = next(split_records(content[: content.index(b"\n") + 1].decode(), separator, 1))
    count = len(first.cells)
    has_quotes = b'"' in content
    if not width <= count <= width + 100 or content.startswith("\N{BYTE ORDER MARK}".encode()):
        return None
    # Polars would unpack a piece that starts as a packed file does.
    if content.startswith((b"x\x01", b"x^", b"\x1f")) or first.cells == [""]:
        return None
    try:
        quoted = _quoted_cells(content, separator) if has_quotes else pl.Series(dtype=pl.String)
        if quoted is None:
            return None
        frame = pl.read_csv(
            content,
            has_header=False,
            separator=separator,
            quote_char='"' if has_quotes else None,
            schema={str(n): pl.String for n in range(count)},
            empty_string_is_null=False,
        )
    except pl.exceptions.PolarsError:
        return None
    columns = frame.get_columns()
    if any((surplus != "").any() for surplus in columns[width:]) or any(column.has_nulls() for column in columns):
        return None
    cells = {n: Cells.of_series(columns[n]) for n in wanted}
    # Polars refuses a long line but fills up a short one, whose last cell is then empty.
    last_texts = cells[count - 1].texts if count - 1 in cells else columns[-1]
    if (last_texts == "").any():
        within_quotes = quoted.str.count_matches(separator, literal=True).sum()
        if content.count(separator.encode()) - within_quotes != frame.height * (count - 1):
            return None
    return cells


def _quoted_cells(content: bytes, separator: str) -> pl.Series | None:
    """What stands within quotes, if they only wrap whole cells within a line, as every reader of CSV understands."""
    parts = pl.Series([content], dtype=pl.Binary).cast(pl.String).str.split('"').explode()
    inside, outside = parts.gather_every(2, 1), parts.gather_every(2)
    if len(inside) == len(outside) or inside.str.contains("\n", literal=True).any():
        return None
    # Nothing stands between the two quotes that mean one.
    edges = pl.concat([outside.head(-1).str.tail(1), outside.tail(-1).str.head(1)])
    return inside if edges.is_in([separator, "\n", ""]).all() else None
