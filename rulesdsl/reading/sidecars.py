"""Which file holds an input's options."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePath

from rulesdsl.problems import Place
from rulesdsl.reading.files import SIDECARS, P, stem_of
from rulesdsl.reading.problem_log import Log
from rulesdsl.spelling import fold, printable

# Notepad adds `.txt`, and Windows hides it.
_NAME_OF_OPTIONS = re.compile(r"(.*)\.read\.ya?ml(?:\.txt)?")


def find_sidecar(source: Path, files: Sequence[Path], name: str, log: Log) -> Path | None:
    """The options named for the file or folder, or failing that for the input. Warns of others meant for its files."""
    folders = [source.absolute().parent, source] if os.path.isdir(source) else [files[0].parent]  # noqa: PTH112
    beside = [entry for folder in folders for entry in folder.glob("*.[rR][eE][aA][dD].*") if entry.is_file()]
    usable = []
    for stem in (stem_of(source), name):
        usable += [entry for entry in beside if fold(entry.name) in [fold(stem) + ending for ending in SIDECARS]]
    for entry in meant_as_options(beside, name, files):
        if entry not in usable:
            warn_of_unread_options(Place(str(entry)), name, log)
    return usable[0] if usable else None


def meant_as_options(paths: Iterable[P], input_name: str, files: Sequence[PurePath]) -> list[P]:
    """The first few paths that are named as the options of the input or of one of its files."""
    subjects = {path: found[1] for path in paths if (found := _NAME_OF_OPTIONS.fullmatch(fold(path.name)))}
    if not subjects:
        return []
    names = {fold(input_name), *(fold(each) for file in files for each in (file.name, stem_of(file)))}
    return sorted(path for path, subject in subjects.items() if subject in names)[:3]


def warn_of_unread_options(place: Place, input_name: str, log: Log) -> None:
    remedy = f"Put the options in `{printable(input_name)}{SIDECARS[0]}`, beside the input's file, folder or zip file."
    log.warn("file-not-read", f"This file of options is not used for input `{input_name}`.", place, remedy)
