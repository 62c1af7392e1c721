"""The data files within a zip file, which is read like a folder. Nothing is unpacked to disk."""

import re
import zipfile
import zlib
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from rulesdsl.problems import Place, refusal
from rulesdsl.reading import limits
from rulesdsl.reading.files import ARCHIVE, first_choice, is_data, is_litter, natural_order, stem_of, warn_of_unread
from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sidecars import meant_as_options, warn_of_unread_options
from rulesdsl.spelling import fold, printable

_UTF8_NAME = 0x800
_UNPACK = "Unpack it, and give the files."


def members(path: Path, input_name: str, pattern: str | None, log: Log) -> list[DataFile]:
    """The files that the option `in_zip` matches, or else those named for the input, or else all. Raises RulesError."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [entry for entry in archive.infolist() if not _name(entry).endswith("/")]
            by_name = {PurePosixPath(_name(entry)): entry for entry in entries}
            if len(by_name) < len(entries):
                raise ValueError("two files have one name")
            names = _chosen(path, [name for name in by_name if not _is_litter(name)], input_name, pattern, log)
            for name in meant_as_options(by_name, input_name, names):
                warn_of_unread_options(Place(_shown(path, name)), input_name, log)
            _check_size(path, [by_name[name] for name in names])
            return [DataFile.in_memory(_shown(path, name), _unpacked(archive, by_name[name])) for name in names]
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError) as error:
        message = f"The zip file is damaged, has a password or is of another kind ({printable(str(error)[:100])})."
        raise refusal("unreadable-file", message, Place(str(path)), _UNPACK) from None


def _chosen(
    path: Path, names: list[PurePosixPath], input_name: str, pattern: str | None, log: Log
) -> list[PurePosixPath]:
    # A packed file within a packed file would escape the limit on growth.
    readable = [name for name in names if name.suffix.lower() not in (ARCHIVE, ".gz")]
    data = list(filter(is_data, readable))
    if pattern:
        meant = [name for name in names if any(fnmatchcase(fold(n), fold(pattern)) for n in (str(name), name.name))]
        chosen = list(set(meant).intersection(readable))
    else:
        meant = [name for name in names if fold(input_name) in map(fold, (stem_of(name), *name.parts))]
        chosen = first_choice(list(set(meant).intersection(data)))
        # As in a data folder, `rates.json` beside `rates.csv` is its original.
        meant = [name for name in meant if fold(stem_of(name)) != fold(input_name)]
    if not chosen and not pattern:
        meant = names
        chosen = first_choice([name for name in data if not re.match("read_?me|licen[cs]e", fold(name.name))])
    for other in sorted(set(meant) - set(chosen))[:3]:
        how_to_read = "Choose the files with the option `in_zip`." if other in readable else _UNPACK
        warn_of_unread(other, Place(_shown(path, other)), how_to_read, log)
    if not chosen:
        held = ", ".join(quoted(str(name)) for name in names[:8]) or "nothing"
        remedy = f"It holds {held}. Name a file with the option `in_zip`, or unpack any that is itself packed."
        raise refusal("missing-file", "No file to read is in this zip file.", Place(str(path)), remedy)
    return sorted(chosen, key=natural_order)


def _check_size(path: Path, entries: list[zipfile.ZipInfo]) -> None:
    allowed = min(limits.ARCHIVE_BYTES, max(limits.GZIP_FREE_BYTES, limits.GZIP_GROWTH * path.stat().st_size))
    if len(entries) > limits.ARCHIVE_FILES:
        message = f"The zip file holds more than {limits.ARCHIVE_FILES:,} files."
    elif sum(entry.file_size for entry in entries) > allowed:
        message = f"The zip file unpacks to more than {allowed // limits.MEGABYTE} MiB."
    else:
        return
    raise refusal("file-too-large", message, Place(str(path)), "If it really is data, unpack it first.")


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    # Only these two methods are unpacked a bounded piece at a time.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is not packed with deflate")
    with archive.open(entry) as member:
        return b"".join(iter(lambda: member.read(limits.MEGABYTE), b""))


def _name(entry: zipfile.ZipInfo) -> str:
    """Japanese Windows writes names in Shift-JIS, and does not say so."""
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        for encoding in ("utf-8", "cp932"):
            try:
                # On Windows `filename` has a slash for each backslash byte, though that may be half of a kanji.
                name = entry.orig_filename.encode("cp437").decode(encoding)
                break
            except UnicodeError:
                continue
    return name.replace("\\", "/")


def _is_litter(name: PurePosixPath) -> bool:
    return is_litter(name) or "__MACOSX" in name.parts


def _shown(path: Path, name: PurePosixPath) -> str:
    return f"{path}/{printable(str(name))}"
