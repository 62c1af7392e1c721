"""Finding and opening rulebook files, on disk or in a stored copy."""

import os
import re
from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Protocol

from rulesdsl.graph.rulebook import Sources
from rulesdsl.problems import Place, refusal, suggest
from rulesdsl.syntax import limits
from rulesdsl.syntax.tree import Text

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the rulebooks inside the package; a checkout keeps them beside it.
BUNDLED = next(path for base in (_PACKAGE, _PACKAGE.parent) if (path := base / "methodologies").is_dir())
CALENDARS = BUNDLED / "common" / "calendars"
# With a bundled calendar's name, the reference to its file. Ledgers store it among a rulebook's links.
CALENDAR_REFERENCE = "calendar:"

FORMAT_LINE = re.compile(r"""^\ufeff?["']?format["']?: *["']?\d+["']? *(#.*)?\r?$""", re.MULTILINE)


def bundled_ids() -> list[str]:
    return sorted(path.parent.name for path in BUNDLED.glob("*/rulebook.yaml"))


def bundled_calendars() -> list[str]:
    return sorted(path.stem for path in CALENDARS.glob("*.yaml"))


def locate(rulebook: str | os.PathLike[str]) -> Path:
    """The file that a bundled id, a folder or a path stands for. An id wins; `./id` means the folder."""
    if isinstance(rulebook, str) and rulebook in bundled_ids():
        return BUNDLED / rulebook / "rulebook.yaml"
    path = Path(rulebook)
    try:
        path = path / "rulebook.yaml" if path.is_dir() else path
        if path.is_file():
            return path
    except (OSError, ValueError):
        pass
    remedy = f"Give a path or a bundled id. {suggest(str(rulebook), bundled_ids())}"
    raise refusal("file-not-found", f"There is no rulebook `{path}`.", None, remedy)


class Files(Protocol):
    @property
    def sources(self) -> Sources:
        """The files opened so far."""

    def follow(self, file: str, reference: Text) -> str:
        """Opens what `file` includes or extends, and returns its name in `sources`."""


class StoredFiles:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources

    def follow(self, file: str, reference: Text) -> str:
        if (name := self.sources.links.get((file, reference.text))) is None:
            raise refusal("file-not-found", f"`{reference.text}` is not among the stored files.", reference.place)
        return name


class DiskFiles:
    def __init__(self, root: Path, unsaved: Mapping[Path, str] | None = None) -> None:
        """`unsaved` holds texts to read in place of files, by their resolved paths."""
        self._unsaved = unsaved or {}
        self._paths: dict[str, Path] = {}
        self._texts: dict[str, str] = {}
        self._links: dict[tuple[str, str], str] = {}
        self._reach = root.resolve().parent.parent
        self.sought: set[Path] = set()  # every file that a reference has led to, even one that is absent or refused
        self.sources = Sources(self._keep(root, self._text(root, Place(str(root)))), self._texts, self._links)

    @property
    def paths(self) -> Mapping[str, Path]:
        """Where each file of `sources` is."""
        return self._paths

    def follow(self, file: str, reference: Text) -> str:
        path = self._find(self._paths[file].parent, reference)
        self.sought.add(path)
        text = self._text(path, reference.place)
        # Until a file has shown itself to be a rulebook, no message may quote it.
        if not FORMAT_LINE.search(text):
            message = f"`{reference.text}` is not a part of a rulebook."
            raise refusal("bad-include", message, reference.place, "Start that file with the line `format: 1`.")
        name = self._keep(path, text)
        self._links[file, reference.text] = name
        return name

    def _text(self, path: Path, place: Place) -> str:
        if self._unsaved and (text := self._unsaved.get(path.resolve())) is not None:
            return text
        return read_file(path, place)

    def _find(self, folder: Path, reference: Text) -> Path:
        if reference.text in bundled_ids():
            return locate(reference.text)
        for name in bundled_calendars():
            if reference.text == CALENDAR_REFERENCE + name:
                return CALENDARS / f"{name}.yaml"
        path = Path(os.path.normpath(folder / reference.text))
        if path.suffix not in (".yaml", ".yml") or "\0" in reference.text:
            remedy = f"Name a .yaml file or a bundled id. {suggest(reference.text, bundled_ids())}"
            raise refusal("bad-include", f"`{reference.text}` is not a rulebook file.", reference.place, remedy)
        if is_on_another_share(path, folder, self._reach, BUNDLED) or not self._reaches(path):
            remedy = "Keep it in the rulebook's folder, or in a folder beside that one."
            raise refusal("bad-include", f"`{reference.text}` is out of the rulebook's reach.", reference.place, remedy)
        self.sought.add(path)
        candidates = [path]
        if path.parent.name == "common":
            # So that a copy of a bundled rulebook works anywhere.
            candidates.append(BUNDLED / "common" / path.name)
        for candidate in candidates:
            if os.path.isfile(candidate):  # noqa: PTH113 - this one never raises
                return candidate
        remedy = "A path starts from the folder of the file that names it."
        if "\\" in reference.text:
            remedy += " Write / between folders, which works on every system."
        raise refusal("file-not-found", f"There is no file `{reference.text}`.", reference.place, remedy)

    def _reaches(self, path: Path) -> bool:
        real = Path(os.path.realpath(path))
        return real.is_relative_to(self._reach) or real.is_relative_to(BUNDLED)

    def _keep(self, path: Path, text: str) -> str:
        """Adds a file to `sources`, once however it is reached, and returns its name there."""
        real = path.resolve()
        for name, known in self._paths.items():
            if known.resolve() == real:
                return name
        name = real.relative_to(BUNDLED.parent).as_posix() if real.is_relative_to(BUNDLED) else str(path)
        if name in self._paths:
            name = str(real)
        self._paths[name] = path
        self._texts[name] = text
        return name


def is_on_another_share(path: PurePath, *known: PurePath) -> bool:
    """Whether a path is on a Windows share that holds none of `known`.

    It is told from the spelling alone, since merely to look at such a path logs the user in to its server.
    """
    return path.drive.startswith("\\\\") and all(path.drive.lower() != each.drive.lower() for each in known)


def read_file(path: Path, place: Place) -> str:
    """The text of a rulebook file. Raises RulesError at `place` if it cannot be read."""
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        message = f"`{path.name}` cannot be read: {error.strerror}."
        raise refusal("file-not-found", message, place, "Check its permissions.") from None
    if len(content) > limits.FILE_BYTES:
        message = f"`{path.name}` is larger than {limits.FILE_BYTES:,} bytes."
        raise refusal("too-large", message, place, "Move long tables to an input.")
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise refusal(
            "bad-encoding", f"Line {line} of `{path.name}` is not UTF-8.", place, "Save it as UTF-8."
        ) from None
