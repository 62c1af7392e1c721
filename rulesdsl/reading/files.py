"""Which files hold an input."""

import os
import re
from collections.abc import Iterable
from pathlib import Path, PurePath
from typing import TypeVar

from rulesdsl.problems import Place, refusal
from rulesdsl.reading.formats.catalogue import EXTENSIONS
from rulesdsl.reading.problem_log import SAVE_AS, Log
from rulesdsl.spelling import fold, printable

P = TypeVar("P", bound=PurePath)

# Data that was surely meant as an input. To pass over it would read an optional input as absent.
_UNSUPPORTED = (".xlsb", ".numbers", ".gz", ".bz2", ".xz", ".zst", ".feather", ".arrow")
ARCHIVE = ".zip"
_EXTENSIONS = (*EXTENSIONS, ARCHIVE)
# Beside a file of another kind, one of these is more likely its original, its packing or its manifest.
_SECOND_CHOICE = (".json", ".json.gz", ".ods", ARCHIVE)
SIDECARS = (".read.yaml", ".read.yml")


def find(folder: Path, name: str) -> Path | None:
    """The file, or the folder of daily files, that holds input `name`."""
    entries = _entries(folder)
    name = fold(name)
    found = first_choice([entry for entry in entries if _holds(entry) == name])
    if len(found) > 1:
        message = f"Input `{name}` could be {' or '.join(f'`{printable(entry.name)}`' for entry in found)}."
        raise refusal("ambiguous-input", message, Place(str(folder)), f"Keep one, or choose with --input {name}=FILE.")
    if found:
        return found[0]
    for entry in entries:
        if fold(entry.name).startswith(f"{name}.") and entry.suffix.lower() in _UNSUPPORTED:
            raise refusal("unsupported-format", "Files of this kind are not read.", Place(str(entry)), SAVE_AS)
    return None


def unclaimed(folder: Path, names: Iterable[str]) -> list[Path]:
    """The data files and folders that hold none of these inputs."""
    claimed = {None, *map(fold, names)}
    return [entry for entry in _entries(folder) if _holds(entry) not in claimed and not is_litter(Path(entry.name))]


def expand(source: Path, log: Log) -> list[Path]:
    """The files that a file, folder or glob stands for, by name, with numbers in names in numeric order."""
    if os.path.isfile(source):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        return [source]
    if os.path.isdir(source):  # noqa: PTH112
        files = [path for path in source.rglob("*") if not is_litter(path.relative_to(source)) and not path.is_dir()]
        chosen = first_choice(list(filter(is_data, files)))
        for other in sorted(set(files) - set(chosen))[:3]:
            warn_of_unread(other, Place(str(other)), "To read it too, give the input as a glob, such as FOLDER/*.", log)
        files = chosen
    elif os.path.exists(source):  # noqa: PTH110
        raise refusal("unreadable-file", "This is not a regular file.", Place(str(source)), "Save the data to a file.")
    elif re.search(r"[*?\[]", str(source)):
        from glob import glob

        matches = map(Path, glob(str(source), recursive=True))  # noqa: PTH207 - the pattern may be absolute
        files = [path for path in matches if path.is_file() and not is_litter(Path(path.name))]
    else:
        raise refusal("missing-file", "There is no such file.", Place(str(source)), "Check the path.")
    if not files:
        raise refusal("missing-file", "No data file is there.", Place(str(source)), "Check the path.")
    return sorted(files, key=natural_order)


def first_choice(paths: list[P]) -> list[P]:
    """The data files to read, of those that stand together."""
    return [path for path in paths if not path.name.lower().endswith(_SECOND_CHOICE)] or paths


def warn_of_unread(path: PurePath, place: Place, how_to_read: str, log: Log) -> None:
    if is_data(path):
        log.warn("file-not-read", f"`{printable(path.name)}` is not read beside the other files.", place, how_to_read)
    else:
        log.warn("file-not-read", f"`{printable(path.name)}` is not of a kind that is read.", place)


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        message = f"The data folder cannot be read: {error.strerror}."
        raise refusal("missing-folder", message, Place(str(folder)), "Check the path.") from None


def _holds(entry: Path) -> str | None:
    """The folded name of the input that a file or folder would hold; None for a file that is not data."""
    if entry.is_dir():
        return fold(entry.name)
    return fold(stem_of(entry)) if is_data(entry) else None


def is_data(path: PurePath) -> bool:
    return path.name.lower().endswith(_EXTENSIONS)


def is_litter(path: PurePath) -> bool:
    """Hidden files, the locks of open workbooks, and options."""
    hidden = any(part.startswith((".", "~$")) for part in path.parts)
    return hidden or path.name.lower().endswith((*SIDECARS, "thumbs.db", "desktop.ini"))


def stem_of(path: PurePath) -> str:
    extension = next((each for each in _EXTENSIONS if path.name.lower().endswith(each)), path.suffix)
    return path.name[: len(path.name) - len(extension)]


def natural_order(path: PurePath) -> tuple[list[str], str]:
    """The same on every system, since the order of rows may break a tie."""
    parts = re.split(r"([0-9]+)", path.as_posix().lower())
    padded = [part.zfill(20) if part.isdigit() else part for part in parts]
    return padded, path.as_posix()
