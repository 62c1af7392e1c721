"""CSV and its kin as a sheet."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice

from rulesdsl.problems import Place
from rulesdsl.reading import limits
from rulesdsl.reading.formats.records import Record, cell_column, split_in_bulk, split_records
from rulesdsl.reading.formats.sheet import Block, Cells, Heading, Sheet
from rulesdsl.reading.formats.text_files import Piece, TextFile
from rulesdsl.reading.layout.options import SEPARATORS
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.spelling import printable

_Split = dict[int, Cells] | None
_WORKERS = 2


def delimited_sheets(file: TextFile, head: str, separator: str | None) -> list[Sheet]:
    """The file under each separator that it might have, the likeliest first. `head` is its first lines."""
    start = head[:10_000]
    possible = sorted((each for each in SEPARATORS.values() if each in start), key=start.count, reverse=True)
    return [DelimitedSheet(file, head, each) for each in ([separator] if separator else possible or [","])]


class DelimitedSheet:
    tab = ""

    def __init__(self, file: TextFile, head: str, separator: str) -> None:
        self.separator = separator
        self._file = file
        self._head = head
        self._quotable = True  # quoting a line means reading the file again

    def headings(self) -> Iterator[Heading]:
        for record in split_records(self._head, self.separator, 1):
            if record.broken_at is None and "".join(record.cells).strip():
                yield Heading(record.line, record.cells, record.last_line)

    def place(self, line: int, position: int | None = None) -> Place:
        if position is None and not self._quotable:
            return Place(self._file.name, line)
        row = self._file.line(line)
        column = 0 if position is None or not row else cell_column(row, self.separator, position)
        return Place(self._file.name, line, column, printable(row))

    def blocks(self, header: Heading, wanted: Sequence[int], log: Log) -> Iterator[Block]:
        self._head = ""
        named = [n for n, cell in enumerate(header.cells) if cell.strip() or not header.line]
        width = max([*named, *wanted]) + 1
        checks = _Checks(self, header, width, log)

        def in_bulk(content: bytes) -> _Split:
            worthwhile = len(content) >= limits.BULK_BYTES and content.endswith(b"\n")
            return split_in_bulk(content, self.separator, width, wanted) if worthwhile else None

        line, open_record, before, size = header.last_line + 1, "", b"", 0
        for (content, share_read), split in _ahead(in_bulk, _below(self._file.pieces(), header.last_line)):
            size += len(content)
            if split and not open_record:
                height = len(split[wanted[0]].codes)
                yield Block(split, range(line, line + height), share_read)
                line, before = line + height, content
                continue
            text = open_record + content.decode()
            ended, open_record, records = text.endswith("\n"), "", []
            for record in split_records(text if ended else text + "\n", self.separator, line):
                if record.unfinished and len(text) - (record.broken_at or 0) <= limits.LINE_BYTES:
                    open_record = text[record.broken_at :]
                    break
                line = record.last_line + 1
                if (ended or checks.is_whole(record, before)) and checks.is_row(record):
                    records.append(record)
                if log.full:
                    break
            before = content
            if records:
                checks.note_uneven(records)
                yield Block.of_rows([r.cells for r in records], [r.line for r in records], wanted, share_read)
            if log.full:
                return
        if open_record:
            checks.is_row(Record(line, line, [], broken_at=0))
        self._quotable = size <= limits.PIECE_BYTES


class _Checks:
    """Faults in the shape of lines."""

    def __init__(self, sheet: DelimitedSheet, header: Heading, width: int, log: Log) -> None:
        self._sheet = sheet
        self._header = header
        self._width = width
        self._log = log
        self._warned = False

    def is_row(self, record: Record) -> bool:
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
        lines = before[-8192:].decode(errors="ignore").split("\n")[len(before) > 8192 : -1]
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


def _below(pieces: Iterator[Piece], lines: int) -> Iterator[Piece]:
    """The pieces without their first lines."""
    for content, share_read in pieces:
        start = 0
        while lines and start < len(content):
            start, lines = content.find(b"\n", start) + 1 or len(content), lines - 1
        if content := content[start:]:
            # Blank lines at the end are common, and would keep the whole piece from being read in bulk.
            end = len(content.rstrip(b"\n")) + 1 if content.endswith(b"\n\n") else len(content)
            yield from (Piece(part, share_read) for part in (content[:end], content[end:]) if part)


def _ahead(split: Callable[[bytes], _Split], pieces: Iterator[Piece]) -> Iterator[tuple[Piece, _Split]]:
    """Each piece with its split. A long file's next pieces are split meanwhile, on other threads."""
    first = list(islice(pieces, 4))
    if len(first) < 4:
        yield from ((piece, split(piece.content)) for piece in first)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    waiting: deque[tuple[Piece, Future[_Split]]] = deque()
    with ThreadPoolExecutor(_WORKERS) as pool:
        for piece in chain(first, pieces):
            waiting.append((piece, pool.submit(split, piece.content)))
            if len(waiting) > _WORKERS + 1:
                done, future = waiting.popleft()
                yield done, future.result()
        yield from ((done, future.result()) for done, future in waiting)
