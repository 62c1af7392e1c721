"""The formats that an input may come in, and which of them a file is in.

To add one, write a module that gives a `Sheet` (see `reading/sheet.py`; `json_lines.py` is a short example),
and add a row to `FORMATS`.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from rulesdsl.problems import Place, refusal
from rulesdsl.reading.formats.data_frames import parquet_sheets
from rulesdsl.reading.formats.delimited import delimited_sheets
from rulesdsl.reading.formats.json_lines import json_sheets
from rulesdsl.reading.formats.text_files import TextFile
from rulesdsl.reading.formats.workbooks import workbook_sheets
from rulesdsl.reading.options import Options
from rulesdsl.reading.sheet import Sheet


class BinaryFormat(NamedTuple):
    """A file is in this format if its bytes start with `signature`, whatever its name."""

    extensions: tuple[str, ...]  # by which a data folder's files are found
    signature: bytes
    sheets: Callable[[Path, str, Options], Sequence[Sheet]]  # is given the file, the input's name and its options


class TextFormat(NamedTuple):
    """A file is in this format if its text starts with one of `openings`, or its name has one of `extensions`.

    `TextFile` deals with gzip, encodings and line ends for every text format.
    """

    extensions: tuple[str, ...]
    openings: tuple[str, ...]
    sheets: Callable[[TextFile, str, Options], Sequence[Sheet]]  # is given the file, its first lines and the options


def _xlsx_sheets(path: Path, input_name: str, options: Options) -> Sequence[Sheet]:
    # Imported late, as for xls, so that a run without workbooks does not wait for the library.
    from rulesdsl.reading.formats import xlsx

    return workbook_sheets(path, xlsx.tabs_of, input_name, options.sheet)


def _xls_sheets(path: Path, input_name: str, options: Options) -> Sequence[Sheet]:
    from rulesdsl.reading.formats import xls

    return workbook_sheets(path, xls.tabs_of, input_name, options.sheet)


# The first row that fits a file reads it. A file that fits none is read as CSV.
FORMATS: tuple[BinaryFormat | TextFormat, ...] = (
    BinaryFormat(extensions=(".xlsx", ".xlsm"), signature=b"PK\x03\x04", sheets=_xlsx_sheets),
    BinaryFormat(extensions=(".xls",), signature=b"\xd0\xcf\x11\xe0", sheets=_xls_sheets),
    BinaryFormat(extensions=(".parquet",), signature=b"PAR1", sheets=parquet_sheets),
    TextFormat(extensions=(".jsonl", ".ndjson"), openings=('{"', "{ ", "{}"), sheets=json_sheets),
    TextFormat(extensions=(".csv", ".tsv", ".txt"), openings=(), sheets=delimited_sheets),
)
_SIGNATURE_BYTES = 64


def _all_extensions() -> tuple[str, ...]:
    extensions: list[str] = []
    for file_format in FORMATS:
        extensions += file_format.extensions
        if isinstance(file_format, TextFormat):
            extensions += [f"{extension}.gz" for extension in file_format.extensions]
    return tuple(extensions)


EXTENSIONS = _all_extensions()


def file_sheets(path: Path, input_name: str, options: Options) -> Sequence[Sheet]:
    """The sheets of a file that may hold the input. Raises RulesError if the file cannot be read."""
    try:
        if not path.is_file():
            raise refusal("unreadable-file", "This is not a regular file.", Place(str(path)))
        with path.open("rb") as file:
            start = file.read(_SIGNATURE_BYTES)
    except OSError as error:
        raise refusal("unreadable-file", f"The file cannot be read: {error.strerror}.", Place(str(path))) from None
    for file_format in FORMATS:
        if isinstance(file_format, BinaryFormat) and start.startswith(file_format.signature):
            return file_format.sheets(path, input_name, options)
    return text_sheets(TextFile(str(path), path, options.encoding), options)


def text_sheets(file: TextFile, options: Options) -> Sequence[Sheet]:
    """The sheets that a text, on disk or in memory, may be seen as."""
    head = file.head()
    name = file.name.lower().removesuffix(".gz")
    for file_format in FORMATS:
        if not isinstance(file_format, TextFormat):
            continue
        if head.lstrip().startswith(file_format.openings) or name.endswith(file_format.extensions):
            return file_format.sheets(file, head, options)
    return delimited_sheets(file, head, options)
