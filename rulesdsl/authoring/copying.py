"""A copy of a rulebook's folder that means the same wherever it is put, and can be edited all through."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from rulesdsl.authoring.examples.reading import examples_in
from rulesdsl.compiler.files import CALENDAR_REFERENCE, DiskFiles, bundled_ids, read_file
from rulesdsl.compiler.merging import assemble
from rulesdsl.problems import Place, RulesError

_SHARED = "common"
_READERS: dict[str, Callable[[DiskFiles], object]] = {
    "rulebook.yaml": lambda files: assemble(files, []),
    "examples.yaml": examples_in,
}


def texts_of_copy(source: Path, target: Path) -> dict[Path, str]:
    """The text of each file of the rules and examples in the folder `source`, by its path in the folder `target`.

    A part from outside the folder is copied into `common`. It is left where it is only if the copy finds it there, and
    that is not itself a folder called `common`.
    """
    source = source.resolve()
    references = _references(source)
    # A rulebook with a fault may not have got as far as its parts, and would find bundled ones of the same name.
    roots = [*(source / name for name in _READERS), *sorted((source / _SHARED).glob("*.yaml"))]
    copies = {path.resolve(): target / path.relative_to(source) for path in roots if path.is_file()}
    texts = {}
    waiting = list(copies)
    for path in waiting:
        text = read_file(path, Place(str(path))).replace("\r\n", "\n")
        folder = copies[path].parent
        for reference, part in references.get(path, {}).items():
            is_own = part.is_relative_to(source)
            if not is_own and part.parent.name != _SHARED and (folder / reference).resolve() == part:
                continue
            if part not in copies:
                copies[part] = target / part.relative_to(source) if is_own else _free_name(target, part, copies)
                waiting.append(part)
            text = _pointed(text, reference, Path(os.path.relpath(copies[part], folder)).as_posix())
        texts[copies[path]] = text
    return texts


def sample_files(source: Path) -> list[Path]:
    """The files of a folder's sample, in which an input may have a folder of its own."""
    return sorted(path for path in (source / "sample").rglob("*") if path.is_file())


def _references(source: Path) -> dict[Path, dict[str, Path]]:
    """For each file, the paths that it includes or extends, as they are written, and where each leads."""
    found: dict[Path, dict[str, Path]] = {}
    for name, read in _READERS.items():
        if not (source / name).is_file():
            continue
        files = DiskFiles(source / name)
        with suppress(RulesError):  # a rulebook with a fault is copied too
            read(files)
        for (file, reference), part in files.sources.links.items():
            if reference not in bundled_ids() and not reference.startswith(CALENDAR_REFERENCE):
                found.setdefault(files.paths[file].resolve(), {})[reference] = files.paths[part].resolve()
    return found


def _free_name(target: Path, part: Path, copies: dict[Path, Path]) -> Path:
    copy, number = target / _SHARED / part.name, 1
    while copy in copies.values():
        number += 1
        copy = copy.with_stem(f"{part.stem}-{number}")
    return copy


def _pointed(text: str, reference: str, new: str) -> str:
    """The text with a path replaced wherever it stands whole."""
    return re.sub(rf"(?<![\w./-]){re.escape(reference)}(?![\w./-])", lambda _: new, text)
