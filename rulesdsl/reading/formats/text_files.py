"""A text file as pieces of whole lines, in UTF-8 with `\\n` line ends, however it was saved."""

import codecs
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from rulesdsl.problems import Place, RulesError, refusal
from rulesdsl.reading import limits
from rulesdsl.reading.formats.encodings import marked_encoding, unmarked_encoding

_STATE_ENCODING = "State the encoding with the option `encoding`, or save the file as UTF-8."


class Piece(NamedTuple):
    """Consecutive whole lines of a text file."""

    content: bytes  # ends with a line end, unless the file does not
    share_read: float


class _Fault(Exception):
    """Its arguments are a code, a message, a remedy and the number of lines in the piece before the fault."""


class TextFile:
    def __init__(self, name: str, origin: Path | bytes, encoding: str | None, is_document: bool = False) -> None:
        """A document is read whole, so its lines may be as long as it is."""
        self.name = name
        self._longest = limits.DOCUMENT_BYTES if is_document else limits.LINE_BYTES
        self._origin = origin
        self._encoding = encoding

    def pieces(self) -> Iterator[Piece]:
        """The whole file, from its start. Raises RulesError where it is not text that can be read."""
        done = 0
        try:
            for piece in self._pieces():
                yield piece
                done += 1
        except _Fault as fault:
            code, message, remedy, within = fault.args
            # Counting lines is slow, so it waits until a fault needs it.
            before = sum(piece.content.count(b"\n") for _, piece in zip(range(done), self._pieces(), strict=False))
            raise refusal(code, message, Place(self.name, before + within + 1), remedy) from None
        except (EOFError, zlib.error, OSError) as error:
            reason = getattr(error, "strerror", None) or "its packing is damaged or cut short"
            raise refusal("unreadable-file", f"The file cannot be read: {reason}.", Place(self.name)) from None

    def head(self) -> str:
        """The first lines, enough to tell the format and find the header. It ends with a line end."""
        enough = limits.LINE_BYTES // 4
        head = b""
        for piece in self.pieces():
            line_end = piece.content.find(b"\n", enough)
            head += piece.content if line_end < 0 else piece.content[: line_end + 1]
            if len(head) >= enough:
                break
        return head.decode().removesuffix("\n") + "\n"

    def line(self, number: int) -> str:
        """A line's text, read again from the file; empty if the file no longer gives it."""
        for first, lines in _last_read(self):
            if 0 <= number - first < len(lines):
                return lines[number - first].decode()
        first = 1
        try:
            for piece in self.pieces():
                count = piece.content.count(b"\n")
                if not piece.content.endswith(b"\n"):
                    count += 1
                if first <= number < first + count:
                    _last_read(self)[:] = [(first, piece.content.split(b"\n")[:count])]
                    return self.line(number)
                first += count
        except RulesError:
            pass
        return ""

    def _pieces(self) -> Iterator[Piece]:
        with self._opened() as (stream, packed, size):
            start = stream.read(4096)
            marked, mark_length = marked_encoding(start)
            stream.seek(mark_length)
            encoding = marked if mark_length else self._encoding or marked
            if encoding == "utf-16":
                encoding = marked or "utf-16-le"
            if encoding and encoding not in ("utf-8", "cp932", "cp1252"):
                chunks = _transcoded(stream, encoding)
                encoding = "utf-8"
            else:
                chunks = _chunks(stream, seekable=stream is packed)
            unpacked = 0
            for content in _whole_lines(chunks, self._longest):
                unpacked += len(content)
                if stream is not packed and unpacked > max(limits.GZIP_FREE_BYTES, limits.GZIP_GROWTH * size):
                    message = f"The file unpacks to more than {limits.GZIP_GROWTH} times its size."
                    raise _Fault("file-too-large", message, "If it really is data, unpack it first.", 0)
                if not content.isascii():
                    encoding = encoding or unmarked_encoding(content)
                    content = _as_utf8(content, encoding, self._longest)
                _check(content, self._longest)
                yield Piece(content, packed.tell() / max(size, 1))

    @contextmanager
    def _opened(self) -> Iterator[tuple[BinaryIO, BinaryIO, int]]:
        """The content, the file that holds it, and the file's size."""
        origin = self._origin
        with io.BytesIO(origin) if isinstance(origin, bytes) else origin.open("rb") as file:
            zipped = file.read(2) == b"\x1f\x8b"
            size = file.seek(0, io.SEEK_END)
            file.seek(0)
            if zipped:
                import gzip

                with gzip.GzipFile(fileobj=file) as stream:
                    yield cast(BinaryIO, stream), file, size
            else:
                yield file, file, size


@lru_cache(maxsize=2)
def _last_read(file: TextFile) -> list[tuple[int, list[bytes]]]:
    """Where a file keeps the piece that it last quoted. The cache bounds how many files keep one."""
    return []


def _chunks(stream: BinaryIO, seekable: bool) -> Iterator[bytes]:
    while True:
        size = limits.PIECE_BYTES
        if seekable and size > 4096:
            # Ending the read at a line end spares a copy of the whole piece.
            start = stream.tell()
            stream.seek(start + size)
            size += stream.read(4096).find(b"\n") + 1
            stream.seek(start)
        if not (chunk := stream.read(size)):
            return
        yield chunk


def _transcoded(stream: BinaryIO, encoding: str) -> Iterator[bytes]:
    # A lone surrogate marks what cannot be decoded, and fails as UTF-8 once its line is known.
    codecs.register_error("rulesdsl.mark", lambda error: ("\udc80", cast(UnicodeDecodeError, error).end))
    decoder = codecs.getincrementaldecoder(encoding)("rulesdsl.mark")
    try:
        for chunk in _chunks(stream, seekable=False):
            yield decoder.decode(chunk).encode("utf-8", "surrogatepass")
        yield decoder.decode(b"", final=True).encode("utf-8", "surrogatepass")
    except UnicodeError:
        raise _Fault("bad-encoding", f"The file is not {encoding} text.", _STATE_ENCODING, 0) from None


def _whole_lines(chunks: Iterator[bytes], longest: int) -> Iterator[bytes]:
    rest = b""
    after_return = False
    for chunk in filter(None, chunks):
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        content = rest + chunk
        end = content.rfind(b"\n") + 1
        rest = content[end:]
        if len(rest) > longest:
            _check(content, longest)
        if end:
            yield content[:end]
    # Old Windows programs end a file with Ctrl-Z.
    if rest := rest.removesuffix(b"\x1a"):
        yield rest


def _as_utf8(content: bytes, encoding: str | None, longest: int) -> bytes:
    if encoding is None:
        _check(content, longest)
        before = next(n for n, line in enumerate(content.split(b"\n")) if not line.isascii())
        message = "The file is not UTF-8, and not clearly Shift-JIS or Windows-1252."
        raise _Fault("unknown-encoding", message, _STATE_ENCODING, before)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        before = content.count(b"\n", 0, error.start)
        raise _Fault("bad-encoding", "This line is not in the file's encoding.", _STATE_ENCODING, before) from None
    return content if encoding == "utf-8" else text.encode()


def _check(content: bytes, longest: int) -> None:
    """Raises `_Fault` for a null character or an overlong line."""
    if (null := content.find(b"\0")) >= 0:
        remedy = "The file is damaged, or is not text. If it is UTF-16, state that with the option `encoding`."
        raise _Fault("not-text", "This line holds a null character.", remedy, content.count(b"\n", 0, null))
    start = 0
    while len(content) - start > longest:
        end = content.rfind(b"\n", start, start + longest + 1)
        if end < 0:
            message = f"This line is longer than {longest // limits.MEGABYTE} MiB."
            raise _Fault("line-too-long", message, "Check that the file is a table.", content.count(b"\n", 0, start))
        start = end + 1
