"""Writing a file whole or not at all, and removing one."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rulesdsl.problems import Place, refusal

_SQLITE = b"SQLite format 3\0"
_ON_WINDOWS = sys.platform == "win32"
# A colon would not even be refused there: it names a hidden part of another file.
_NOT_IN_A_WINDOWS_NAME = re.compile(r'[<>:"|?*]')
# Windows neither replaces nor removes a file that a program has open. A virus scanner holds each new one for a moment.
_PAUSES_WHILE_HELD = (0.02, 0.1, 0.3, 0.6)


def write_file(path: Path, content: str | bytes) -> None:
    """Text is written as UTF-8, with its line ends as they are. Raises RulesError, and leaves any old file whole."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    check_name(path)
    with _explaining(path, "written"):
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        if _is_database(target):
            raise refusal(
                "already-exists", "This is a ledger or another database.", Place(str(path)), "Name another file."
            )
        _replace(target, data)


def check_name(path: Path) -> None:
    """Raises RulesError if this system cannot have a file of that name."""
    if _ON_WINDOWS and (forbidden := _NOT_IN_A_WINDOWS_NAME.search(path.name)):
        message = f"Windows allows no `{forbidden[0]}` in a file's name."
        raise refusal("cannot-write", message, Place(str(path)), "Name another file.")


def rename(draft: Path, target: Path) -> None:
    """Puts a finished file in the target's place. Raises OSError."""
    _once_it_is_free(lambda: draft.replace(target))


def remove_files(folder: Path, names: Iterable[str]) -> None:
    """Removes those that are files within the folder. Raises RulesError."""
    for name in sorted(names):
        path = folder / name
        with _explaining(path, "removed"):
            if path.is_file() and path.resolve().is_relative_to(folder.resolve()):
                _once_it_is_free(path.unlink)


def _replace(target: Path, data: bytes) -> None:
    draft = target.parent / f".{target.name[:100]}.{os.getpid()}.part"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        rename(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _once_it_is_free(change: Callable[[], object]) -> None:
    if _ON_WINDOWS:
        for pause in _PAUSES_WHILE_HELD:
            with suppress(PermissionError):
                change()
                return
            time.sleep(pause)
    change()


@contextmanager
def _explaining(path: Path, verb: str) -> Iterator[None]:
    """Turns the system's errors into refusals with a remedy."""
    try:
        yield
    except OSError as error:
        remedy = "Check the path, its permissions and the disk."
        if _ON_WINDOWS and isinstance(error, PermissionError):
            remedy = "If it is open in Excel or another program, close it there. If not, check its permissions."
        message = f"The file cannot be {verb}: {error.strerror}."
        raise refusal("cannot-write", message, Place(str(path)), remedy) from None


def _is_database(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_SQLITE)) == _SQLITE
    return False
