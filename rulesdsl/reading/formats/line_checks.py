"""Faults in the shape of a delimited file's lines: broken quotes, stray cells and a file cut short."""

from collections.abc import Sequence

from rulesdsl.reading.formats.records import Record, split_records
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import Heading, Sheet


class LineChecks:
    """Logs the faults of one sheet's records. `width` is the number of cells that a record should have."""

    def __init__(self, sheet: Sheet, header: Heading, width: int, log: Log) -> None:
        self._sheet = sheet
        self._header = header
        self._width = width
        self._log = log
        self._warned = False

    def is_row(self, record: Record) -> bool:
        """Whether a record is a row of data: neither blank nor, which is logged, misshapen."""
        if record.broken_at is not None:
            remedy = 'Close the quote at the end of its cell, and write a quote inside a cell as "".'
            place = self._sheet.place(record.line, len(record.cells))
            self._log.error("broken-quote", "A quoted cell does not end properly.", place, remedy)
            return False
        for n in range(self._width, len(record.cells)):
            if record.cells[n].strip():
                message = f"{quoted(record.cells[n])} stands beyond the header's {self._width} columns."
                remedy = "Put quotes around a cell that holds the separator, or give the column a header."
                self._log.error("extra-cells", message, self._sheet.place(record.line, n), remedy)
                return False
        return len(record.cells) > 1 or bool(record.cells[0].strip())

    def note_uneven(self, records: Sequence[Record]) -> None:
        """A lost or stray separator shifts cells into their neighbours' columns."""
        lengths = {len(record.cells) for record in records}
        if self._warned or (len(lengths) == 1 and min(lengths) >= self._width):
            return
        for record in records:
            count = len(record.cells)
            if not self._width <= count <= len(self._header.cells) and "".join(record.cells).strip():
                message = f"This line has {count} cells and the header {self._width}. Later lines may differ too."
                remedy = "Cells are read from the left, and missing ones as blank: check that none has shifted."
                self._log.warn("uneven-line", message, self._sheet.place(record.line), remedy)
                self._warned = True
                return

    def is_whole(self, last: Record, before: bytes) -> bool:
        """Whether a last line that has no line end looks complete beside the lines `before` it."""
        if last.broken_at is not None or not "".join(last.cells).strip():
            return True
        lines = before[-8192:].decode(errors="ignore").split("\n")[:-1]
        if len(before) > 8192:
            lines = lines[1:]  # the first may have lost its start
        earlier = [record.cells for record in split_records("\n".join([*lines, ""]), self._sheet.separator, 1)]
        earlier = [cells for cells in earlier if len(cells) > 1]
        remedy = "Check that the file arrived whole. If it did, end it with a line break."
        if len(last.cells) < min([self._width, *map(len, earlier)]):
            message = f"The file ends after {len(last.cells)} of this line's {self._width} cells."
            self._log.error("truncated-line", message, self._sheet.place(last.line, len(last.cells) - 1), remedy)
            return False
        above = [cells[-1] for cells in earlier if len(cells) == len(last.cells)]
        if len(above) >= 3 and _looks_cut(last.cells[-1], above):
            message = "The file's last cell is shorter than those above it, and may have been cut off."
            self._log.warn("truncated-line", message, self._sheet.place(last.line, len(last.cells) - 1), remedy)
        return True


def _looks_cut(cell: str, above: Sequence[str]) -> bool:
    places = {len(text.partition(".")[2]) for text in above if text}
    if len(places) == 1 and len(cell.partition(".")[2]) < min(places) and (cell or all(above)):
        return True
    return cell not in above and not cell[-1:].isdigit() and any(text.startswith(cell) for text in above)
