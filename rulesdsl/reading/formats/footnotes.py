"""The notes at the end of a delimited file, taken off before its lines are checked."""

import re
from collections.abc import Iterator

from rulesdsl.reading.formats.records import Record, split_records
from rulesdsl.reading.formats.text_files import Piece
from rulesdsl.reading.sheet import Footnotes, count_footnotes

_TAIL_BYTES = 64 << 10


class FootnoteCutter:
    def __init__(self, separator: str, footnotes: Footnotes) -> None:
        self._separator = separator
        self._footnotes = footnotes
        self._notes: list[Record] = []

    def rows_of(self, pieces: Iterator[Piece]) -> Iterator[Piece]:
        """The pieces without the notes at their end. The last few are held back until the end is known."""
        held: list[Piece] = []
        for piece in pieces:
            if len(piece.content) >= _TAIL_BYTES:
                yield from held
                held = []
            held.append(piece)
        if held and self._may_end_in_a_note(held[-1].content):
            held = self._cut(held)
        yield from held

    def report(self, first_line: int) -> None:
        """Tells of the notes, which start on this line."""
        for record in self._notes:
            if "".join(record.cells).strip():
                self._footnotes.skip(first_line + record.line - self._notes[0].line, record.cells)

    def _may_end_in_a_note(self, content: bytes) -> bool:
        last_line = content[-_TAIL_BYTES:].rstrip(b"\n").rpartition(b"\n")[2].decode(errors="ignore")
        record = next(split_records(last_line + "\n", self._separator, 1))
        return record.broken_at is not None or not last_line.strip() or self._footnotes.is_note(record.cells)

    def _cut(self, held: list[Piece]) -> list[Piece]:
        content = b"".join(piece.content for piece in held)
        start = content.rfind(b"\n", 0, max(0, len(content) - _TAIL_BYTES)) + 1
        tail = content[start:].decode()
        records = list(split_records(tail.removesuffix("\n") + "\n", self._separator, 0))
        # A line whose quotes are broken is an error, so only what follows the last such line can be a note.
        whole = records[max((n for n, record in enumerate(records) if record.broken_at is not None), default=-1) + 1 :]
        count = count_footnotes([record.cells for record in whole], self._footnotes.is_note)
        lines = tail.split("\n")
        if not count or _is_cut_row(lines):
            return held
        self._notes = whole[-count:]
        rows = content[:start] + "".join(f"{line}\n" for line in lines[: self._notes[0].line]).encode()
        return [Piece(rows, held[-1].share_read)] if rows else []


def _is_cut_row(lines: list[str]) -> bool:
    """Whether a last line with no line end starts as a row above does, or is only an identifier."""
    *above, last = lines
    if not last.strip():
        return False
    return any(line.startswith(last) for line in above) or re.fullmatch(r"[!-~]*[0-9][!-~]*", last) is not None
