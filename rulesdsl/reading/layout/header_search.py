"""Which row of a sheet is the header, and which rows around it are notes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rulesdsl.graph.rulebook import Input
from rulesdsl.problems import Place, refusal
from rulesdsl.reading import limits
from rulesdsl.reading.cells.parser import CellParser
from rulesdsl.reading.layout.headers import Headers
from rulesdsl.reading.layout.margins import Margins
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.options import Options
from rulesdsl.reading.sheet import Cells, Heading, Sheet


class Found(NamedTuple):
    """A sheet's best layout, which may have faults."""

    layout: SheetLayout
    margins: Margins
    below: Sequence[Heading]  # the first lines after the header and its notes

    @property
    def merit(self) -> tuple[bool, int, int, int]:
        return _merit(self.layout)

    def first_cells(self, position: int) -> Cells:
        return Cells.of_list(row.cells[position] for row in self.below if position < len(row.cells))


class HeaderSearch:
    def __init__(self, spec: Input, options: Options, parsers: Mapping[str, CellParser]) -> None:
        self.spec = spec
        self.options = options
        self._parsers = parsers

    def best_on(self, sheet: Sheet) -> Found | None:
        """The header row that best fits the input; None if the sheet has no row to try."""
        rows = self._first_rows(sheet)
        tried: list[SheetLayout] = []
        for header in self._candidates(sheet, rows):
            tried.append(SheetLayout(self.spec, self.options, self._parsers, sheet, header))
            # A title may well be one column's name.
            if tried[-1].complete and tried[-1].matches >= min(2, len(self.spec.columns)):
                break
        if not any(layout.complete for layout in tried):
            tried += self._stacked(sheet, rows, [layout.header for layout in tried])
        return self._with_notes(max(tried, key=_merit), rows) if tried else None

    def _first_rows(self, sheet: Sheet) -> list[Heading]:
        """The rows that may be the header, with those that may be notes around it."""
        line = self.options.header or 0
        rows: list[Heading] = []
        count_below = 0
        for row in sheet.headings():
            if row.line and row.line < line:
                del rows[: -limits.HEADER_ROWS]
            else:
                count_below += 1
            rows.append(row)
            if count_below >= limits.HEADER_ROWS + limits.STACKED_HEADER_ROWS:
                break
        return rows

    def _candidates(self, sheet: Sheet, rows: Sequence[Heading]) -> Iterator[Heading]:
        """The rows to try as the header. The option `header` is a line number, 0 for none, or None to search."""
        line = self.options.header
        for header in rows if line else rows[: limits.HEADER_ROWS]:
            if line and header.line not in (line, 0):
                continue
            used = next((n for n in range(len(header.cells), 0, -1) if header.cells[n - 1]), 0)
            if used > limits.COLUMNS:
                message = f"A table may have {limits.COLUMNS:,} columns, and this has {used:,}."
                raise refusal("too-many-columns", message, Place(sheet.place(0).file, header.line), "Remove some.")
            header = header._replace(cells=header.cells[: limits.COLUMNS])
            if line == 0 and header.line:
                yield header._replace(line=0, cells=[""] * len(header.cells), last_line=0)
            else:
                yield header
            if line is not None and header.line:
                return

    def _stacked(self, sheet: Sheet, rows: Sequence[Heading], candidates: Sequence[Heading]) -> Iterator[SheetLayout]:
        """Layouts in which the rows above a header name columns too."""
        # A cell that is alone at the start of its line is a title, and heads no column.
        upper = [(row, Headers(row.cells[: limits.COLUMNS])) for row in rows if "".join(row.cells[1:]).strip()]
        for header in candidates[: limits.STACKED_HEADER_ROWS]:
            above = [(row, headers) for row, headers in upper if row.line <= header.line and row != header]
            above = above[-limits.STACKED_HEADER_ROWS :]
            if not above:
                continue
            nearest_first = [headers for _, headers in reversed(above)]
            layout = SheetLayout(self.spec, self.options, self._parsers, sheet, header, nearest_first)
            if self.options.header is None and header.line:
                margins = Margins(layout, self._parsers, self.options.blank)
                checked = [header, *(row for row, _ in above)]
                is_data = margins.is_row if layout.complete else margins.is_dated
                if any(is_data(row.cells) for row in checked):
                    return
            yield layout
            if layout.complete:
                return

    def _with_notes(self, layout: SheetLayout, rows: Sequence[Heading]) -> Found:
        """Tells the layout the other rows of its header, and where its own rows start."""
        margins = Margins(layout, self._parsers, self.options.blank)
        header = layout.header
        below = [row for row in rows if row.line > header.last_line]
        if not layout.complete:
            return Found(layout, margins, below)
        for row in reversed([row for row in rows if row.line <= header.line and row != header]):
            # What stands above a row belongs to another table.
            if row.line and margins.ends_a_table(row.cells):
                if self.options.header is None:
                    margins.watch(row)
                break
            layout.other_headers.append(row)
        if header.line and self.options.header is None:
            margins.watch(header)
        notes = margins.leading(below)
        for row in notes:
            margins.skip(row.line, row.cells)
        layout.other_headers += notes
        if notes:
            layout.header = header._replace(last_line=notes[-1].last_line)
        return Found(layout, margins, below[len(notes) :])


def _merit(layout: SheetLayout) -> tuple[bool, int, int, int]:
    filled = [cell for cell in layout.header.cells if cell.strip()]
    return layout.complete, layout.matches, layout.ambiguities, min(2, len(filled))
