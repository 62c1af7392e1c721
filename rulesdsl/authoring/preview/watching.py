"""Refreshes a session whenever one of its files is saved."""

import os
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
        """Every file is stamped before it is read, so a save at any moment after that leads to another refresh."""
        session = self._session
        while True:
            watched = set(session.rule_files), self._data_folders
            self._seen = self._stamps()
            rules = session.read_rules()
            self._data_folders = session.subject.data_folders(session.rulebook)
            has_found_more = watched != (session.rule_files, self._data_folders)
            if not has_found_more:
                break
        session.run(rules)

    def look(self) -> None:
        """Refreshes the session if a file has changed."""
        if self._stamps() != self._seen:
            self.refresh()

    def follow(self, stop: Event) -> None:
        """Returns once `stop` is set."""
        while not stop.is_set():
            try:
                self._follow_these(self._folders(), stop)
            except (OSError, RuntimeError):
                # A folder is gone, or the system will watch no more. Looking now and then still works.
                stop.wait(_LOOK_ANYWAY_MS / 1000)
                self.look()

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
            self.look()
            if self._folders() != folders:
                return

    def _folders(self) -> set[Path]:
        folders = self._data_folders | {path.parent for path in self._session.rule_files}
        return {folder for folder in folders if os.path.isdir(folder)}  # noqa: PTH112 - this one never raises

    def _stamps(self) -> Stamps:
        paths = set(self._session.rule_files)
        for folder in self._data_folders:
            paths.update(path for path in _entries(folder) if not path.name.startswith((".", "~$")))
        stamps: Stamps = {}
        for path in paths:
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
