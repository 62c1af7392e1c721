"""Which cells around a header speak of one column, which of the whole table, and which are only remarks."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rulesdsl.reading.cells.names import narrowed
from rulesdsl.reading.layout.header_notes import ZONE, is_label, is_labelled, is_zone_label, starts_with_in
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.sheet import NUMERIC, Heading
from rulesdsl.spelling import fold

_FIGURE = re.compile(r"\W{0,2}[0-9][0-9.,' ]*(?:%|bps?|\))?")
_LIKE_A_HEADER = re.compile(r"[(\[【%]|\b(?:in|bps?|percent|basis points)\b", re.IGNORECASE)


class HeaderCell(NamedTuple):
    text: str
    line: int
    position: int


class HeaderCells:
    def __init__(self, layout: SheetLayout, below: Sequence[Heading]) -> None:
        """`below` are the first rows of data."""
        self._layout = layout
        self._below = below
        self.rows = [layout.header, *layout.other_headers]
        self.of_table: list[HeaderCell] = []  # these state the notation of every column
        self.titles: list[HeaderCell] = []  # these may hint at it
        self._of_no_column: set[HeaderCell] = set()
        for row in layout.other_headers:
            filled = [HeaderCell(text.strip(), row.line, n) for n, text in enumerate(row.cells) if text.strip()]
            if row.line < layout.header.line and [cell.position for cell in filled] == [0, 1]:
                self._sort_pair(*filled)
            if len(filled) <= 3:
                self._sort_few(filled)

    def over(self, position: int) -> list[HeaderCell]:
        """The cells that head the column at a position, in any row of the header."""
        wide = self._layout.wide
        keys = set(map(fold, wide.get(position, {}).values()))
        cells = []
        for row in self.rows:
            at = position
            # A header that spans wide columns is written over the first of them.
            while at in wide and at - 1 in wide and not text_at(row, at) and row is not self._layout.header:
                at -= 1
            cell = HeaderCell(text_at(row, at), row.line, at)
            if cell.text and fold(cell.text) not in keys and cell not in self._of_no_column:
                cells.append(cell)
        return cells

    def _sort_pair(self, name: HeaderCell, value: HeaderCell) -> None:
        """For a line such as `Unit,bp` or `Office,London`, whose value stands over the second column by chance."""
        if is_zone_label(name.text):
            self.of_table.append(value)
            return
        if is_label(name.text) and not ZONE.note(value.text):
            # Over figures, it may be a row of the header that has a unit for them alone.
            if self._holds_figures(1):
                self.titles.append(value)
            else:
                self.of_table.append(value)
            return
        header = self._layout.header
        if not (text_at(header, 0) and text_at(header, 1)):
            return  # the header needs this row to name its columns
        spans_the_rest = 1 in self._layout.wide or not "".join(header.cells[2:]).strip()
        if not (spans_the_rest and _LIKE_A_HEADER.search(narrowed(value.text[:500]))):
            self.titles.append(value)
            self._of_no_column.update((name, value))

    def _sort_few(self, filled: Sequence[HeaderCell]) -> None:
        for cell in filled:
            is_over_figures = cell.position > 0 and self._holds_figures(cell.position)
            if is_over_figures and cell.line > self._layout.header.line:
                continue  # below the header, it is its own column's
            if is_labelled(cell.text) or (starts_with_in(cell.text) and not is_over_figures):
                self.of_table.append(cell)
            elif len(filled) == 1:
                self.titles.append(cell)
            if len(filled) == 1 and cell.position == 0:
                self._of_no_column.add(cell)

    def _holds_figures(self, position: int) -> bool:
        texts = (text_at(row, position).removeprefix(NUMERIC) for row in self._below[:20])
        return any(_FIGURE.fullmatch(narrowed(text[:100])) for text in texts)


def text_at(row: Heading, position: int) -> str:
    return row.cells[position].strip() if position < len(row.cells) else ""
