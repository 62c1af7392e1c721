"""A sheet's rows as an input's rows: the unwanted ones left out, and wide ones made long."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import INDEX
from rulesdsl.problems import Place
from rulesdsl.reading.cells.names import trimmed
from rulesdsl.reading.cells.parser import is_blank
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.sheet import NUMERIC, Block, Cells, Sheet, lines_at
from rulesdsl.spelling import fold


class RowOrigins(NamedTuple):
    """Where a run of rows came from."""

    sheet: Sheet
    lines: range | pl.Series
    positions: Mapping[str, int | pl.Series]  # of each column's cells in their lines

    def place(self, row: int, column: str | None = None) -> Place:
        position = self.positions.get(column or "")
        return self.sheet.place(self.lines[row], position[row] if isinstance(position, pl.Series) else position)


class Shaped(NamedTuple):
    cells: Mapping[str, Cells]  # lacks the columns that the sheet lacks
    origin: RowOrigins


def shape(block: Block, layout: SheetLayout, matched: set[tuple[str, str]]) -> Shaped | None:
    """None if no row is left. `matched` gathers each option and text of a filter that met a row."""
    keep = _wanted_rows(block, layout, matched)
    if keep is not None and not keep.all():
        if not keep.any():
            return None
        block = block.take(keep.arg_true())
    cells = {name: block.cells[n] for name, n in layout.positions.items()}
    shaped: Shaped | None = Shaped(cells, RowOrigins(layout.sheet, block.lines, layout.positions))
    if layout.wide_column:
        shaped = _lengthened(block, layout, layout.wide_column)
    if shaped is None:
        return None
    constants = {name: Cells.repeat(text, len(shaped.origin.lines)) for name, text in layout.constants.items()}
    return shaped._replace(cells={**constants, **shaped.cells})


def _key(text: str) -> str:
    return fold(trimmed(text.removeprefix(NUMERIC)))


def _wanted_rows(block: Block, layout: SheetLayout, matched: set[tuple[str, str]]) -> pl.Series | None:
    """For each row, whether to keep it. None keeps all."""
    headers = {n: _key(layout.header.cells[n]) for n in block.cells}
    # Files that were joined end to end repeat their header.
    repeated_headers = _rows_where(block, lambda n, key: key == headers[n])
    blank_rows = _rows_where(block, lambda n, key: not key)
    unwanted = [blank_rows, repeated_headers]
    for option, position, texts, keeps in layout.filters:
        cells = block.cells[position]
        keys = list(map(_key, cells.texts.to_list()))
        matched.update((option, text) for text in texts if _key(text) in keys)
        listed = set(map(_key, texts))
        unwanted.append(cells.spread([(key in listed) != keeps for key in keys]))
    keep = None
    for rows in unwanted:
        if rows is not None:
            keep = ~rows if keep is None else keep & ~rows
    return keep


def _rows_where(block: Block, holds: Callable[[int, str], bool]) -> pl.Series | None:
    """The rows in which it holds of every cell. The column with the fewest texts usually shows that none does."""
    rows = None
    for n, cells in sorted(block.cells.items(), key=lambda entry: len(entry[1].texts)):
        verdicts = [holds(n, _key(text)) for text in cells.texts.to_list()]
        if not any(verdicts):
            return None
        if not all(verdicts):
            rows = cells.spread(verdicts) if rows is None else rows & cells.spread(verdicts)
            if not rows.any():
                return None
    return pl.repeat(True, len(block.lines), eager=True) if rows is None else rows


def _lengthened(block: Block, layout: SheetLayout, wide_column: str) -> Shaped | None:
    """A row for each wide cell that is not blank, line by line and from left to right."""
    height = len(block.lines)
    positions = sorted(layout.wide)
    counter = pl.int_range(height * len(positions), dtype=INDEX, eager=True)
    rows, keys = counter // len(positions), counter % len(positions)
    values = Cells.of_series(pl.concat([block.cells[n].expanded() for n in positions])[keys * height + rows])
    if any(blanks := [is_blank(text) for text in values.texts.to_list()]):
        filled = (~values.spread(blanks)).arg_true()
        if filled.is_empty():
            return None
        rows, keys, values = rows[filled], keys[filled], values.take(filled)
    cells = {name: block.cells[n].take(rows) for name, n in layout.positions.items()} | {wide_column: values}
    places: dict[str, int | pl.Series] = dict(layout.positions)
    places[wide_column] = pl.Series(positions, dtype=pl.UInt16)[keys]
    for name in {name for stated in layout.wide.values() for name in stated}:
        texts = [layout.wide[n].get(name, layout.constants.get(name, "")) for n in positions]
        cells[name] = Cells.of_series(pl.Series(texts, dtype=pl.String)[keys])
        places[name] = places[wide_column]
    return Shaped(cells, RowOrigins(layout.sheet, lines_at(block.lines, rows), places))
