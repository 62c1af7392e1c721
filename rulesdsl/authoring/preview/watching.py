"""Refreshes a session whenever one of its files is saved."""

import time
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import TypeAlias

from watchfiles import watch

from rulesdsl.authoring.preview.session import Session

# For each file, when it was last written, its size and its inode.
Stamps: TypeAlias = dict[Path, tuple[int, int, int]]
_QUIET_MS = 20  # an editor's save is several events
_LOOK_ANYWAY_MS = 500  # network drives send no events, nor does a folder that has been replaced


class Watcher:
    """An event only prompts a look. The files' stamps decide, so that no save is missed or worked on twice."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._data_folders = session.subject.data_folders(None)
        self._seen: Stamps = {}

    def refresh(self) -> None:
        session, started = self._session, time.time_ns()
        self._seen = self._stamps()
        session.refresh()
        # Folders that have only now come to light hold no news, unless a file there is newer than this reading.
        known = self._data_folders | {path.parent for path in self._seen}
        self._data_folders = session.subject.data_folders(session.rulebook)
        for path, stamp in self._stamps().items():
            if path.parent not in known and stamp[0] < started:
                self._seen[path] = stamp

    def follow(self, stop: Event) -> None:
        """Returns once `stop` is set."""
        while not stop.is_set():
            try:
                self._follow_these(self._folders(), stop)
            except (OSError, RuntimeError):
                # A folder is gone, or the system will watch no more. Looking now and then still works.
                stop.wait(_LOOK_ANYWAY_MS / 1000)
                self._look()

    def _follow_these(self, folders: set[Path], stop: Event) -> None:
        """Returns once other folders need watching."""
        for _ in watch(
            *folders,
            watch_filter=None,
            debounce=10 * _QUIET_MS,
            step=_QUIET_MS,
            stop_event=stop,
            rust_timeout=_LOOK_ANYWAY_MS,
            yield_on_timeout=True,
            recursive=False,
        ):
            self._look()
            if self._folders() != folders:
                return

    def _look(self) -> None:
        if self._stamps() != self._seen:
            self.refresh()

    def _folders(self) -> set[Path]:
        return {folder for folder in self._session.rule_folders | self._data_folders if folder.is_dir()}

    def _stamps(self) -> Stamps:
        stamps: Stamps = {}
        for folder in self._folders():
            for path in _entries(folder):
                matters = folder in self._data_folders or path.suffix in (".yaml", ".yml")
                if matters and not path.name.startswith((".", "~$")):
                    with suppress(OSError):
                        stamps[path] = _stamp(path)
        return stamps


def _entries(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []


def _stamp(path: Path) -> tuple[int, int, int]:
    """A folder's own time is left out, since it changes with what is written there, which may be nothing of ours."""
    status = path.stat()
    if path.is_dir():
        return 0, 0, status.st_ino
    return status.st_mtime_ns, status.st_size, status.st_ino
