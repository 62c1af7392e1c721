"""A file's bytes, on disk or taken from a zip file."""

import io
from pathlib import Path
from typing import BinaryIO, NamedTuple


class DataFile(NamedTuple):
    name: str
    origin: Path | bytes
    size: int

    @classmethod
    def on_disk(cls, path: Path) -> "DataFile":
        try:
            return cls(str(path), path, path.stat().st_size)
        except OSError:
            return cls(str(path), path, 0)  # opening it will say what is wrong

    @classmethod
    def in_memory(cls, name: str, content: bytes) -> "DataFile":
        return cls(name, content, len(content))

    def open(self) -> BinaryIO:
        return io.BytesIO(self.origin) if isinstance(self.origin, bytes) else self.origin.open("rb")
