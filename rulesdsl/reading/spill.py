"""Series kept in memory up to a budget, and in a temporary folder beyond it."""

from collections.abc import Callable
from itertools import count
from pathlib import Path

import polars as pl

from rulesdsl.problems import refusal
from rulesdsl.reading import limits

Kept = Callable[[], pl.Series]
_NOT_WORTH_A_FILE = 16 << 10


class SpillStore:
    def __init__(self) -> None:
        self._held = 0
        self._folder: Path | None = None
        self._numbers = count()

    def keep(self, series: pl.Series) -> Kept:
        """A function that gives the series back, from memory or from disk."""
        size = int(series.estimated_size())
        if self._held + size <= limits.MEMORY_BYTES or size < min(_NOT_WORTH_A_FILE, limits.MEMORY_BYTES):
            self._held += size
            return lambda: series
        try:
            name = f"{next(self._numbers)}.arrow"
            series.to_frame("kept").write_ipc(self._temporary_folder() / name)
        except (OSError, pl.exceptions.PolarsError) as error:
            remedy = "Free some space, or name another folder in the environment variable TMPDIR."
            raise refusal("no-temporary-space", f"Data cannot be set aside on disk: {error}.", None, remedy) from None
        # Through `self`, so that the folder lasts as long as anything that reads from it.
        return lambda: pl.read_ipc((self._temporary_folder() / name).read_bytes()).to_series()

    def _temporary_folder(self) -> Path:
        if self._folder is None:
            import shutil
            import tempfile
            import weakref

            self._folder = Path(tempfile.mkdtemp(prefix="rulesdsl-"))
            weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        return self._folder
