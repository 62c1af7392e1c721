"""CSV and its kin as a sheet."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, takewhile

from rulesdsl.problems import Place
from rulesdsl.reading import limits
from rulesdsl.reading.formats.footnotes import FootnoteCutter
from rulesdsl.reading.formats.line_checks import LineChecks
from rulesdsl.reading.formats.records import Record, cell_column, split_in_bulk, split_records
from rulesdsl.reading.formats.text_files import Piece, TextFile
from rulesdsl.reading.options import SEPARATORS, Options
from rulesdsl.reading.problem_log import Log
from rulesdsl.reading.sheet import Block, Cells, Footnotes, Heading, Sheet
from rulesdsl.spelling import printable

_Split = dict[int, Cells] | None
_WORKERS = 2
_SHARE_OF_A_SHORT_FILE = 0.5  # that its first piece holds


def delimited_sheets(file: TextFile, head: str, options: Options) -> list[Sheet]:
    """The file under each separator that it might have, the likeliest first. `head` is its first lines."""
    if options.separator:
        return [DelimitedSheet(file, head, options.separator)]
    start = head[:10_000]
    possible = sorted((each for each in SEPARATORS.values() if each in start), key=start.count, reverse=True)
    return [DelimitedSheet(file, head, each) for each in possible or [","]]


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
        if position is None and not (line and self._quotable):
            return Place(self._file.name, line)
        row = self._file.line(line)
        column = 0 if position is None or not row else cell_column(row, self.separator, position)
        return Place(self._file.name, line, column, printable(row))

    def blocks(self, header: Heading, wanted: Sequence[int], log: Log, footnotes: Footnotes) -> Iterator[Block]:
        head, self._head = self._head, ""
        named = [n for n, cell in enumerate(header.cells) if cell.strip() or not header.line]
        width = max([*named, *wanted]) + 1
        checks = LineChecks(self, header, width, log)
        # The notes below the header are skipped with it, but a line with broken quotes may be a row.
        for record in takewhile(lambda each: each.line <= header.last_line, split_records(head, self.separator, 1)):
            if record.broken_at is not None and record.line > header.line:
                checks.is_row(record)
        cutter = FootnoteCutter(self.separator, footnotes)
        pieces = cutter.rows_of(_below(self._file.pieces(), header.last_line))

        def in_bulk(content: bytes) -> _Split:
            worthwhile = len(content) >= limits.BULK_BYTES and content.endswith(b"\n")
            return split_in_bulk(content, self.separator, width, wanted) if worthwhile else None

        line = header.last_line + 1
        open_record = ""  # the start of a record whose quoted cell runs on into the next piece
        before = b""  # the previous piece
        size = 0
        for (content, share_read), split in _ahead(in_bulk, pieces):
            size += len(content)
            if split and not open_record:
                height = len(split[wanted[0]].codes)
                yield Block(split, range(line, line + height), share_read)
                line += height
                before = content
                continue
            text = open_record + content.decode()
            ended = text.endswith("\n")
            open_record = ""
            records = []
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
        cutter.report(line)
        self._quotable = size <= limits.PIECE_BYTES


def _below(pieces: Iterator[Piece], lines: int) -> Iterator[Piece]:
    """The pieces without their first lines."""
    for content, share_read in pieces:
        start = 0
        while lines and start < len(content):
            line_end = content.find(b"\n", start)
            start = len(content) if line_end < 0 else line_end + 1
            lines -= 1
        if content := content[start:]:
            # Blank lines at the end are common, and would keep the whole piece from being read in bulk.
            end = len(content.rstrip(b"\n")) + 1 if content.endswith(b"\n\n") else len(content)
            yield Piece(content[:end], share_read)
            if end < len(content):
                yield Piece(content[end:], share_read)


def _ahead(split: Callable[[bytes], _Split], pieces: Iterator[Piece]) -> Iterator[tuple[Piece, _Split]]:
    """Each piece with its split. A long file's next pieces are split meanwhile, on other threads."""
    first = list(islice(pieces, 1))
    if not first or first[0].share_read > _SHARE_OF_A_SHORT_FILE:
        for piece in chain(first, pieces):
            yield piece, split(piece.content)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    waiting: deque[tuple[Piece, Future[_Split]]] = deque()
    with ThreadPoolExecutor(_WORKERS) as pool:
        for piece in chain(first, pieces):
            waiting.append((piece, pool.submit(split, piece.content)))
            if len(waiting) > _WORKERS + 1:
                done, future = waiting.popleft()
                yield done, future.result()
        for done, future in waiting:
            yield done, future.result()
