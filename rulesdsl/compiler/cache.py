"""Compiled rulebooks kept on disk, since loading the parser and the schema takes longer than a day's run.

An entry is used only if the engine's code and the text of every file are unchanged. It is a pickle, so it is read only
from a folder that nobody else can write to.
"""

import hashlib
import os
import pickle
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import tzdata

from rulesdsl.compiler.files import DiskFiles
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.problems import Place
from rulesdsl.syntax.tree import Text

_MOST_ENTRIES = 100


def compile_file(path: Path) -> Rulebook:
    """The rulebook at this path, from the cache if it is there. Raises RulesError if it does not compile."""
    files = DiskFiles(path)
    entry = _entry(files)
    # An entry that is damaged in any way is simply made again.
    with suppress(Exception):
        if entry and isinstance(kept := pickle.loads(entry.read_bytes()), Rulebook) and _is_current(kept, path):
            return kept
    from rulesdsl.compiler.stages import compile_rulebook

    rulebook = compile_rulebook(files)
    with suppress(OSError, RecursionError):
        if entry:
            _keep(rulebook, entry)
    return rulebook


def _entry(files: DiskFiles) -> Path | None:
    """The file that would hold this rulebook, or None if the cache is off or its folder is not safe."""
    if os.environ.get("RULESDSL_CACHE") == "off":
        return None
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "rulesdsl"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
        if sys.platform != "win32" and (status.st_uid != os.getuid() or status.st_mode & 0o022):
            return None
        name = repr((_engine_stamp(), files.sources.root, files.sources.texts[files.sources.root]))
    except (OSError, RuntimeError):
        return None
    return folder / f"{hashlib.sha256(name.encode(errors='replace')).hexdigest()}.pickle"


@cache
def _engine_stamp() -> list[object]:
    package = Path(__file__).parent.parent
    code = [file for part in ("", "syntax", "compiler", "graph", "functions") for file in (package / part).glob("*.*")]
    return [
        sys.version,
        tzdata.__version__,
        *((str(file), file.stat().st_mtime_ns, file.stat().st_size) for file in sorted(code)),
    ]


def _is_current(kept: Rulebook, path: Path) -> bool:
    files = DiskFiles(path)
    for file, reference in kept.sources.links:
        files.follow(file, Text(reference, Place(file)))
    return (files.sources.texts, files.sources.links) == (kept.sources.texts, kept.sources.links)


def _keep(rulebook: Rulebook, entry: Path) -> None:
    draft = entry.with_suffix(f".{os.getpid()}")
    draft.write_bytes(pickle.dumps(rulebook))
    draft.replace(entry)
    for old in sorted(entry.parent.iterdir(), key=lambda file: -file.stat().st_mtime)[_MOST_ENTRIES:]:
        old.unlink()
