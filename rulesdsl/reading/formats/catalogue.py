"""The formats that an input may come in, and which of them a file is in.

To add one, write a module that gives a `Sheet` (see `reading/sheet.py`; `json_lines.py` is a short example),
and add a row to `FORMATS`.
"""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from rulesdsl.problems import Place, refusal
from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.formats.data_frames import parquet_sheets
from rulesdsl.reading.formats.delimited import delimited_sheets
from rulesdsl.reading.formats.json_documents import document_sheets
from rulesdsl.reading.formats.json_lines import json_sheets
from rulesdsl.reading.formats.text_files import TextFile
from rulesdsl.reading.formats.workbooks import workbook_sheets
from rulesdsl.reading.options import Options
from rulesdsl.reading.sheet import Sheet


class BinaryFormat(NamedTuple):
    """A file is in this format if its first bytes match `signature`, whatever its name."""

    extensions: tuple[str, ...]  # by which a data folder's files are found
    signature: bytes  # a regular expression
    sheets: Callable[[DataFile, Options], Sequence[Sheet]]


class TextFormat(NamedTuple):
    """A file is in this format if its text starts with one of `openings`, or its name has one of `extensions`.

    `TextFile` deals with gzip, encodings and line ends for every text format.
    """

    extensions: tuple[str, ...]
    openings: tuple[str, ...]
    sheets: Callable[[TextFile, str, Options], Sequence[Sheet]]  # is given the file, its first lines and the options


def _xlsx_sheets(file: DataFile, options: Options) -> Sequence[Sheet]:
    # Imported late, as for xls and ods, so that a run without workbooks does not wait for the library.
    from rulesdsl.reading.formats import xlsx

    # An ods file should say what it is in its first bytes, but not every program makes it so.
    if file.name.lower().endswith(".ods"):
        return _ods_sheets(file, options)
    return workbook_sheets(file, xlsx.tabs_of, options)


def _xls_sheets(file: DataFile, options: Options) -> Sequence[Sheet]:
    from rulesdsl.reading.formats import xls

    return workbook_sheets(file, xls.tabs_of, options)


def _ods_sheets(file: DataFile, options: Options) -> Sequence[Sheet]:
    from rulesdsl.reading.formats import ods

    return workbook_sheets(file, ods.tabs_of, options)


# The first row that fits a file reads it. A file that fits none is read as CSV.
FORMATS: tuple[BinaryFormat | TextFormat, ...] = (
    BinaryFormat(extensions=(".ods",), signature=rb"PK\x03\x04.{26}mimetype", sheets=_ods_sheets),
    BinaryFormat(extensions=(".xlsx", ".xlsm"), signature=b"PK\x03\x04", sheets=_xlsx_sheets),
    BinaryFormat(extensions=(".xls",), signature=b"\xd0\xcf\x11\xe0", sheets=_xls_sheets),
    BinaryFormat(extensions=(".parquet",), signature=b"PAR1", sheets=parquet_sheets),
    TextFormat(extensions=(".json",), openings=("[{", "[\n", "{\n"), sheets=document_sheets),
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


def file_sheets(file: DataFile, options: Options) -> Sequence[Sheet]:
    """The sheets of a file that may hold the input. Raises RulesError if the file cannot be read."""
    try:
        if isinstance(file.origin, Path) and not file.origin.is_file():
            raise refusal("unreadable-file", "This is not a regular file.", Place(file.name))
        with file.open() as stream:
            start = stream.read(_SIGNATURE_BYTES)
    except OSError as error:
        message = f"The file cannot be read: {error.strerror}."
        remedy = "Check its permissions. If it is open in Excel or another program, close it there."
        raise refusal("unreadable-file", message, Place(file.name), remedy) from None
    for file_format in FORMATS:
        if isinstance(file_format, BinaryFormat) and re.match(file_format.signature, start, re.DOTALL):
            return file_format.sheets(file, options)
    is_document = file.name.lower().endswith((".json", ".json.gz"))
    return text_sheets(TextFile(file.name, file.origin, options.encoding, is_document), options)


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
