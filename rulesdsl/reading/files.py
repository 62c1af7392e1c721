"""Which files hold an input."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from rulesdsl.problems import Place, refusal
from rulesdsl.reading.formats.catalogue import EXTENSIONS
from rulesdsl.reading.problem_log import SAVE_AS, Log
from rulesdsl.spelling import fold, printable

# Data that was surely meant as an input. To pass over it would read an optional input as absent.
_UNSUPPORTED = (".ods", ".xlsb", ".numbers", ".json", ".zip", ".gz", ".bz2", ".xz", ".zst", ".feather", ".arrow")
_SIDECAR = ".read.yaml"


def find(folder: Path, name: str) -> Path | None:
    """The file, or the folder of daily files, that holds input `name`."""
    entries = _entries(folder)
    name = fold(name)
    found = [entry for entry in entries if _holds(entry) == name]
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
    return [entry for entry in _entries(folder) if _holds(entry) not in claimed and not _is_litter(Path(entry.name))]


def expand(source: Path, log: Log) -> list[Path]:
    """The files that a file, folder or glob stands for, by name, with numbers in names in numeric order."""
    if os.path.isfile(source):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        return [source]
    if os.path.isdir(source):  # noqa: PTH112
        files = [path for path in source.rglob("*") if not _is_litter(path.relative_to(source)) and not path.is_dir()]
        for other in sorted(path for path in files if not _is_data(path))[:3]:
            log.warn("file-not-read", f"`{printable(other.name)}` is not of a kind that is read.", Place(str(other)))
        files = list(filter(_is_data, files))
    elif os.path.exists(source):  # noqa: PTH110
        raise refusal("unreadable-file", "This is not a regular file.", Place(str(source)), "Save the data to a file.")
    elif re.search(r"[*?\[]", str(source)):
        from glob import glob

        matches = map(Path, glob(str(source), recursive=True))  # noqa: PTH207 - the pattern may be absolute
        files = [path for path in matches if path.is_file() and not _is_litter(Path(path.name))]
    else:
        raise refusal("missing-file", "There is no such file.", Place(str(source)), "Check the path.")
    if not files:
        raise refusal("missing-file", "No data file is there.", Place(str(source)), "Check the path.")
    return sorted(files, key=_natural_order)


def find_sidecar(source: Path, first_file: Path, name: str) -> Path | None:
    """The options named for the file or folder, or failing that for the input."""
    folders = [source.absolute().parent, source] if os.path.isdir(source) else [first_file.parent]  # noqa: PTH112
    beside = [entry for folder in folders for entry in folder.glob("*.[rR][eE][aA][dD].*") if entry.is_file()]
    for stem in (_stem(source), name):
        for entry in beside:
            if fold(entry.name) in (fold(stem) + _SIDECAR, fold(stem) + ".read.yml"):
                return entry
    return None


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
    return fold(_stem(entry)) if _is_data(entry) else None


def _is_data(path: Path) -> bool:
    return path.name.lower().endswith(EXTENSIONS)


def _is_litter(path: Path) -> bool:
    """Hidden files, the locks of open workbooks, and options."""
    hidden = any(part.startswith((".", "~$")) for part in path.parts)
    return hidden or path.name.lower().endswith((_SIDECAR, ".read.yml", "thumbs.db", "desktop.ini"))


def _stem(path: Path) -> str:
    extension = next((each for each in EXTENSIONS if path.name.lower().endswith(each)), path.suffix)
    return path.name[: len(path.name) - len(extension)]


def _natural_order(path: Path) -> tuple[list[str], str]:
    parts = re.split(r"([0-9]+)", str(path).lower())
    padded = [part.zfill(20) if part.isdigit() else part for part in parts]
    return padded, str(path)
