"""A sheet's rows as an input's rows: the unwanted ones left out, and wide ones made long."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import INDEX
from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import Kind
from rulesdsl.problems import Place
from rulesdsl.reading.cells.parser import is_blank
from rulesdsl.reading.layout.headers import cell_key
from rulesdsl.reading.layout.label_columns import LabelColumns
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.layout.split_dates import holds_clocks, joined_date, joined_timestamp
from rulesdsl.reading.layout.workbook_rows import merged_once, shown_rows
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import Log
from rulesdsl.reading.sheet import Block, Cells, Sheet, lines_at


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


class Shaper:
    """Shapes the blocks of one sheet."""

    def __init__(
        self, spec: Input, options: Options, layout: SheetLayout, zoned: Collection[str], labels: LabelColumns, log: Log
    ) -> None:
        """`zoned` are the columns whose times are in another zone than the rulebook's."""
        self._spec = spec
        self._options = options
        self._layout = layout
        self._zoned = zoned
        self._labels = labels
        self._log = log
        self._blanks = set(map(cell_key, options.blank))

    def shape(self, block: Block, matched: set[tuple[str, str]]) -> Shaped | None:
        """None if no row is left. `matched` gathers each option and text of a filter that met a row."""
        layout = self._layout
        if (kept := self._wanted_rows(block, matched)) is None:
            return None
        self._labels.check(kept, self._log)
        cells = {name: self._column(name, kept) for name in layout.positions}
        shaped: Shaped | None = Shaped(cells, RowOrigins(layout.sheet, kept.lines, layout.positions))
        if layout.wide_column:
            shaped = _lengthened(kept, cells, layout, layout.wide_column)
        if shaped is None:
            return None
        texts = dict(layout.constants)
        if layout.dated_by_sheet and layout.sheet_date:
            texts[layout.dated_by_sheet] = layout.sheet_date
        constants = {name: Cells.repeat(text, len(shaped.origin.lines)) for name, text in texts.items()}
        return shaped._replace(cells={**constants, **shaped.cells})

    def _wanted_rows(self, block: Block, matched: set[tuple[str, str]]) -> Block | None:
        """The rows to read, with the texts of the option `blank` made empty."""
        keep = self._passing(block, matched)
        if self._blanks:
            block = block._replace(cells={n: self._blanked(cells) for n, cells in block.cells.items()})
        if keep is not None and not keep.all():
            if not keep.any():
                return None
            block = block.take(keep.arg_true())
        shown = shown_rows(block, self._layout, self._options.hidden_rows, self._log)
        return shown and merged_once(shown, self._layout, self._spec, self._log)

    def _passing(self, block: Block, matched: set[tuple[str, str]]) -> pl.Series | None:
        """For each row, whether it holds something and passes the filters. None keeps all."""
        layout = self._layout
        read = block._replace(cells={n: block.cells[n] for n in layout.wanted})
        headers = {n: cell_key(layout.header.cells[n]) for n in read.cells}
        # Files that were joined end to end repeat their header.
        repeated_headers = _rows_where(read, lambda n, key: key == headers[n])
        blank_rows = _rows_where(read, lambda n, key: not key or key in self._blanks)
        unwanted = [blank_rows, repeated_headers]
        for option, position, texts, keeps in layout.filters:
            cells = block.cells[position]
            keys = list(map(cell_key, cells.texts.to_list()))
            listed = set(map(cell_key, texts))
            if "" in listed:
                listed |= self._blanks
                keys = ["" if key in self._blanks else key for key in keys]
            matched.update((option, text) for text in texts if cell_key(text) in keys)
            unwanted.append(cells.spread([(key in listed) != keeps for key in keys]))
        keep = None
        for rows in unwanted:
            if rows is not None:
                keep = ~rows if keep is None else keep & ~rows
        return keep

    def _blanked(self, cells: Cells) -> Cells:
        texts = cells.texts.to_list()
        marked = {text for text in texts if cell_key(text) in self._blanks}
        return Cells.of_series(cells.expanded().replace(dict.fromkeys(marked, ""))) if marked else cells

    def _column(self, name: str, block: Block) -> Cells:
        """A column's cells, with the parts of a date or timestamp put together."""
        layout, kind = self._layout, self._spec.columns[name].type.kind
        if parts := [block.cells[n] for n in layout.parts.get(name, ())]:
            return joined_date(parts) if kind == Kind.DATE else joined_timestamp(joined_date(parts[:-1]), parts[-1])
        cells = block.cells[layout.positions[name]]
        needs_day = name in self._zoned if kind == Kind.TIME else kind == Kind.TIMESTAMP
        if not (needs_day and layout.has_day_for(name) and holds_clocks(cells)):
            return cells
        if name in layout.days_beside:
            return joined_timestamp(joined_date([block.cells[n] for n in layout.days_beside[name]]), cells)
        return joined_timestamp(Cells.repeat(layout.sheet_date or layout.constants["date"], len(block.lines)), cells)


def _rows_where(block: Block, holds: Callable[[int, str], bool]) -> pl.Series | None:
    """The rows in which it holds of every cell. The column with the fewest texts usually shows that none does."""
    rows = None
    for n, cells in sorted(block.cells.items(), key=lambda entry: len(entry[1].texts)):
        verdicts = [holds(n, cell_key(text)) for text in cells.texts.to_list()]
        if not any(verdicts):
            return None
        if not all(verdicts):
            rows = cells.spread(verdicts) if rows is None else rows & cells.spread(verdicts)
            if not rows.any():
                return None
    return pl.repeat(True, len(block.lines), eager=True) if rows is None else rows


def _lengthened(block: Block, narrow: Mapping[str, Cells], layout: SheetLayout, wide_column: str) -> Shaped | None:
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
    cells = {name: column.take(rows) for name, column in narrow.items()} | {wide_column: values}
    places: dict[str, int | pl.Series] = dict(layout.positions)
    places[wide_column] = pl.Series(positions, dtype=pl.UInt16)[keys]
    for name in {name for stated in layout.wide.values() for name in stated}:
        texts = [layout.wide[n].get(name, layout.constants.get(name, "")) for n in positions]
        cells[name] = Cells.of_series(pl.Series(texts, dtype=pl.String)[keys])
        places[name] = places[wide_column]
    return Shaped(cells, RowOrigins(layout.sheet, lines_at(block.lines, rows), places))
