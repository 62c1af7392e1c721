"""The notes that stand between a header and its rows, or after the last row."""

import re
from collections.abc import Mapping, Sequence

from rulesdsl.graph.types import Kind
from rulesdsl.reading.cells.names import narrowed
from rulesdsl.reading.cells.parser import CellParser, is_blank, may_be_blank
from rulesdsl.reading.layout.headers import cell_key
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import NUMERIC, Heading

# The start of a date or time, or only the characters of a number: a damaged cell, and not a note.
_DAMAGED = re.compile(r"[0-9]{1,4}[-/.:年][0-9]|[0-9]{4}[-/]|[0-9]{1,2}[- ][A-Za-z]{3}[- ][0-9]|[0-9][0-9.,]*$")
# The labels of header rows whose cells may be numbers.
_FIGURES_OF_A_HEADER = re.compile(r"(?:(?:unit)?multiplier|units?|decimals|dezimalstellen|単位):?")


class Margins:
    """Tells a sheet's notes from its rows, and keeps those that are skipped."""

    def __init__(self, layout: SheetLayout, parsers: Mapping[str, CellParser], blanks: Sequence[str]) -> None:
        self._layout = layout
        self._blanks = set(map(cell_key, blanks))
        self._parsers = {n: parsers[name] for name, n in layout.positions.items()}
        self._needs_typed = any(_is_typed(each) and not may_be_blank(each.column) for each in self._parsers.values())
        if layout.wide_column:
            self._parsers |= dict.fromkeys(layout.wide, parsers[layout.wide_column])
        kinds = {n: parser.column.type.kind for n, parser in self._parsers.items()}
        self._dates = [n for n, kind in kinds.items() if kind in (Kind.DATE, Kind.TIMESTAMP)]
        self._dates = [n for n in self._dates if not may_be_blank(self._parsers[n].column)]
        self.skipped: list[Heading] = []
        self._lost_row: Heading | None = None

    def is_note(self, cells: Sequence[str]) -> bool:
        """Whether no typed cell of a line parses or looks damaged, so that it cannot be a row."""
        filled = self._filled(cells)
        if self.is_dated(cells) or any(self._parsers[n].recognises(text) for n, text in filled.items()):
            return False
        typed = [text for n, text in filled.items() if _is_typed(self._parsers[n])]
        if not typed:
            return self._needs_typed or not filled
        if self._is_labelled(cells):
            return True
        # Where rows have no date, one that has its name and then only words is a row with bad cells.
        has_name = not self._dates and len(filled) > len(typed)
        return not has_name and not any(map(_looks_damaged, typed))

    def is_dated(self, cells: Sequence[str]) -> bool:
        """Whether a line has a date, whole or damaged, where rows have theirs."""
        filled = self._filled(cells)
        return any(
            _looks_damaged(filled[n]) or self._parsers[n].recognises(filled[n]) for n in self._dates if n in filled
        )

    def is_row(self, cells: Sequence[str]) -> bool:
        """Whether a line above the header is a row, of this table or of one like it."""
        return self.is_dated(cells) if self._dates else not (self.is_note(cells) or _has_figures_of_a_header(cells))

    def ends_a_table(self, cells: Sequence[str]) -> bool:
        """Whether a line above the header is a row with a figure, unlike a date in the corner or `Count,25`."""
        is_pair = not "".join(cells[2:]).strip() and "".join(self._layout.header.cells[2:]).strip()
        if not self.is_row(cells) or (is_pair and not self._dates):
            return False
        numbers = {
            n: text for n, text in self._filled(cells).items() if self._parsers[n].column.type.kind == Kind.NUMBER
        }
        return any(self._parsers[n].recognises(text) for n, text in numbers.items())

    def leading(self, below: Sequence[Heading]) -> Sequence[Heading]:
        """The notes among the first lines below the header, if a row follows them."""
        count = 0
        for n, row in enumerate(below):
            if self.is_note(row.cells) or (_has_figures_of_a_header(row.cells) and not self.is_dated(row.cells)):
                count = n + 1
            # A labelled line with figures is part of the header only if a further note follows it.
            elif self.is_dated(row.cells) or not self._is_labelled(row.cells):
                return below[:count]
        return []

    def skip(self, line: int, cells: Sequence[str]) -> None:
        self.skipped.append(Heading(line, cells, line))

    def watch(self, row: Heading) -> None:
        """Notes the header, or a line above it, for a warning if it would pass for a row of this table."""
        filled = self._filled(row.cells)
        required = [n for n in self._layout.positions.values() if not may_be_blank(self._parsers[n].column)]
        typed = [n for n in filled if _is_typed(self._parsers[n])]
        if typed and set(required) <= set(filled) and all(self._parsers[n].recognises(filled[n]) for n in typed):
            self._lost_row = row

    def report(self, log: Log, matched: set[tuple[str, str]]) -> None:
        """Warns once of the skipped notes. `matched` gathers each option and text of a filter that met one."""
        if self._lost_row:
            self._report_lost_row(self._lost_row.line, log)
        notes = [row for row in self.skipped if not self._is_left_out_anyway(row.cells, matched)]
        if not notes:
            return
        first = next(cell for cell in notes[0].cells if cell.strip()).removeprefix(NUMERIC)
        lines = ", ".join(str(row.line) for row in notes[:8]) + (", ..." if len(notes) > 8 else "")
        message = f"Notes around the rows are skipped, starting with {quoted(first)}."
        remedy = f"Check that no row is among the lines skipped: {lines}."
        log.warn("skipped-notes", message, self._layout.sheet.place(notes[0].line), remedy)

    def _report_lost_row(self, line: int, log: Log) -> None:
        header_line = self._layout.header.line
        if line == header_line:
            message = "This line is taken for the header, but it looks like a row."
            remedy = f"If the file has no header, give the option `header=0`. If this is one, `header={line}`."
        else:
            message = "This line looks like a row, but it stands above the header and is not read."
            remedy = f"Move the header to the top. If this is another table, give the option `header={header_line}`."
        log.warn("skipped-notes", message, self._layout.sheet.place(line), remedy)

    def _is_left_out_anyway(self, cells: Sequence[str], matched: set[tuple[str, str]]) -> bool:
        """Whether a filter drops the line, or it is empty where it is read, or repeats the header."""
        layout = self._layout
        keys = {n: cell_key(cells[n]) if n < len(cells) else "" for n in layout.wanted}
        is_filtered = False
        for option, position, texts, keeps in layout.filters:
            met = [text for text in texts if cell_key(text) == keys[position]]
            matched.update((option, text) for text in met)
            is_filtered = is_filtered or bool(met) != keeps
        if is_filtered:
            return True
        if not any(keys.values()):
            return len(cells) > max(keys) or not "".join(cells).strip()
        header = dict(enumerate(layout.header.cells))
        return all(key in ("", cell_key(header.get(n, ""))) for n, key in keys.items())

    def _filled(self, cells: Sequence[str]) -> dict[int, str]:
        read = {n: cells[n] for n in self._parsers if n < len(cells)}
        return {n: text for n, text in read.items() if not is_blank(text) and cell_key(text) not in self._blanks}

    def _is_labelled(self, cells: Sequence[str]) -> bool:
        """Whether words stand where a row has its date."""
        filled = self._filled(cells)
        return any(n in filled and not _looks_damaged(filled[n]) for n in self._dates)


def _is_typed(parser: CellParser) -> bool:
    return parser.column.type.kind not in (Kind.TEXT, Kind.LIST)


def _looks_damaged(text: str) -> bool:
    return text.startswith(NUMERIC) or _DAMAGED.match(narrowed(text[:100])) is not None


def _has_figures_of_a_header(cells: Sequence[str]) -> bool:
    return _FIGURES_OF_A_HEADER.fullmatch(cell_key(cells[0][:100])) is not None
