"""Telling a source's format, from its content rather than its name."""

from collections.abc import Sequence
from pathlib import Path

from rulesdsl.problems import Place, refusal
from rulesdsl.reading import limits
from rulesdsl.reading.formats.delimited import delimited_sheets
from rulesdsl.reading.formats.sheet import Sheet
from rulesdsl.reading.formats.text_files import TextFile
from rulesdsl.reading.layout.options import Options


def file_sheets(path: Path, input_name: str, options: Options) -> Sequence[Sheet]:
    try:
        if not path.is_file():
            raise refusal("unreadable-file", "This is not a regular file.", Place(str(path)))
        with path.open("rb") as file:
            start = file.read(8)
    except OSError as error:
        raise refusal("unreadable-file", f"The file cannot be read: {error.strerror}.", Place(str(path))) from None
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from rulesdsl.reading.formats.workbooks import workbook_sheets

        return workbook_sheets(path, start.startswith(b"PK"), input_name, options.sheet)
    if start.startswith(b"PAR1"):
        from rulesdsl.reading.formats.data_frames import parquet_sheet

        return [parquet_sheet(path)]
    return text_sheets(TextFile(str(path), path, options.encoding), options)


def text_sheets(file: TextFile, options: Options) -> Sequence[Sheet]:
    head = b""
    for piece in file.pieces():
        head += piece.content[: piece.content.find(b"\n", limits.LINE_BYTES // 4) + 1 or None]
        if len(head) >= limits.LINE_BYTES // 4:
            break
    text = head.decode().removesuffix("\n") + "\n"
    if text.lstrip().startswith(('{"', "{ ", "{}")) or file.name.lower().removesuffix(".gz").endswith(_JSON_LINES):
        from rulesdsl.reading.formats.json_lines import JsonSheet

        return [JsonSheet(file)]
    return delimited_sheets(file, text, options.separator)


_JSON_LINES = (".jsonl", ".ndjson")
