"""Writing a file whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from rulesdsl.problems import Place, refusal

_SQLITE = b"SQLite format 3\0"


def write_file(path: Path, content: str | bytes) -> None:
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(data)
            return
        if _is_database(target):
            raise refusal(
                "already-exists", "This is a ledger or another database.", Place(str(path)), "Name another file."
            )
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as error:
        message = f"The file cannot be written: {error.strerror}."
        raise refusal(
            "cannot-write", message, Place(str(path)), "Check the path, its permissions and the disk."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _is_database(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_SQLITE)) == _SQLITE
    return False
