"""The files that an editor has open, and the rulebooks that each of them is a part of."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from rulesdsl.authoring.editor.analysis import Analysis
from rulesdsl.authoring.editor.layout import holds_examples, tree_of
from rulesdsl.authoring.editor.mending import mended
from rulesdsl.authoring.examples.reading import examples_file
from rulesdsl.compiler.files import BUNDLED, FORMAT_LINE, bundled_ids, is_on_another_share, locate, read_file
from rulesdsl.problems import Place, RulesError
from rulesdsl.syntax.tree import Entries, Text

MOST_FOLDERS = 5_000
_NEVER_SEARCHED = ("node_modules", "site-packages", "__pycache__")


class _Links(NamedTuple):
    """The files that one file names."""

    parts: tuple[Path, ...]
    bases: tuple[Path, ...]


class Workspace:
    """All paths are resolved ones. What is worked out is kept until a text changes."""

    def __init__(self) -> None:
        self.folders: list[Path] = []
        self.unsaved: dict[Path, str] = {}  # the text of each open file
        self.searched_all = True  # false if the last search stopped at MOST_FOLDERS
        self._nearby: dict[Path, list[Path]] = {}
        self._links: dict[Path, _Links] = {}
        self._analyses: dict[tuple[Path, bool], Analysis] = {}

    def put(self, path: Path, text: str) -> None:
        self._analyses.clear()
        if path not in self.unsaved:
            self.look_again()
        self.unsaved[path] = text
        self._links.pop(path, None)

    def close(self, path: Path) -> None:
        self._analyses.clear()
        self.unsaved.pop(path, None)
        self.look_again()

    def look_again(self) -> None:
        """Forgets what was read from the disk, except a sound rulebook whose files are as they were."""
        self._nearby.clear()
        self._links.clear()
        self._analyses = {key: analysis for key, analysis in self._analyses.items() if self._is_current(analysis)}

    def _is_current(self, analysis: Analysis) -> bool:
        read = {path: analysis.texts[name] for name, path in analysis.paths.items()}
        has_examples = read.keys() >= self.examples_of(analysis.root).keys()
        return analysis.rulebook is not None and has_examples and all(self.text(path) == read[path] for path in read)

    def text(self, path: Path) -> str:
        """The editor's text, or else the disk's. A file that cannot be read is empty."""
        if path in self.unsaved:
            return self.unsaved[path]
        try:
            return read_file(path, Place(str(path)))
        except RulesError:
            return ""

    def is_ours(self, path: Path) -> bool:
        """Whether a YAML file is a rulebook, a part of one or its examples."""
        return path.name == "rulebook.yaml" or FORMAT_LINE.search(self.text(path)) is not None

    def home_of(self, path: Path) -> Path:
        """The rulebook in which a file is read: itself, or one that includes it, and an open one for choice."""
        found = self._rulebooks(path, with_variants=False)
        return next((root for root in found if root in self.unsaved), found[0])

    def rulebooks_with(self, path: Path) -> list[Path]:
        """Every rulebook nearby that a file is a part of, through `extends` too."""
        return self._rulebooks(path, with_variants=True)

    def analysis(self, root: Path) -> Analysis:
        """The rulebook as it stands, faults and all."""
        if (root, False) not in self._analyses:
            self._analyses[root, False] = Analysis(root, self.unsaved, self.examples_of(root))
        return self._analyses[root, False]

    def readable(self, root: Path) -> Analysis:
        """The rulebook without the lines of its open files that YAML cannot read."""
        texts = self.mended_texts()
        if texts == self.unsaved:
            return self.analysis(root)
        if (root, True) not in self._analyses:
            examples = {path: texts.get(path, text) for path, text in self.examples_of(root).items()}
            self._analyses[root, True] = Analysis(root, texts, examples)
        return self._analyses[root, True]

    def mended_texts(self) -> dict[Path, str]:
        broken = [path for path, text in self.unsaved.items() if self.is_ours(path) and not tree_of(text, str(path))]
        return self.unsaved | {path: mended(self.unsaved[path]) for path in broken}

    def examples_of(self, root: Path) -> dict[Path, str]:
        """The texts of a rulebook's file of examples, and of those that it includes."""
        paths = [examples_file(root)]
        for path in paths:
            paths += [part for part in self._links_of(path).parts if part not in paths]
        return {path: self.text(path) for path in paths if self.is_ours(path)}

    def holds_examples(self, path: Path) -> bool:
        tree = self._tree(path)
        return tree is not None and holds_examples(tree)

    def _tree(self, path: Path) -> Entries | None:
        text = self.text(path)
        return tree_of(text, str(path)) or tree_of(mended(text), str(path))

    def _rulebooks(self, path: Path, with_variants: bool) -> list[Path]:
        """The files that nothing includes, among this one and all that lead to it."""
        reached, roots = [path], []
        for file in reached:
            links = {other: self._links_of(other) for other in self._files_near(file)}
            users = [other for other in links if file in links[other].parts]
            if not users or self._has_examples(file):
                roots.append(file)
            if with_variants:
                users += [other for other in links if file in links[other].bases]
            reached += [user for user in users if user not in reached]
        return roots or [path]

    def _has_examples(self, path: Path) -> bool:
        """Whether a file is tested as a rulebook of its own, whoever includes it."""
        tree = self._tree(path)
        return tree is not None and "id" in tree and self.is_ours(examples_file(path))

    def _links_of(self, path: Path) -> _Links:
        if path not in self._links:
            includes, extends = _references_in(self.text(path), str(path))
            parts = (*_found(path.parent, includes), examples_file(path))
            if path.name.endswith("examples.yaml"):
                parts = parts[:-1]
            self._links[path] = _Links(parts, tuple(_found(path.parent, extends)))
        return self._links[path]

    def _files_near(self, path: Path) -> list[Path]:
        """The YAML files under the editor's folders, and those of the folders around the file's own."""
        folder = path.parent
        if folder not in self._nearby:
            found = set(self.unsaved)
            for around in (folder, folder.parent):
                for pattern in ("*.y*ml", "*/*.y*ml"):
                    with suppress(OSError):
                        found.update(map(_resolved, around.glob(pattern)))
            self.searched_all = True
            for top in self.folders:
                found.update(self._files_under(top))
            self._nearby[folder] = sorted(file for file in found if file in self.unsaved or _is_file(file))
        return self._nearby[folder]

    def _files_under(self, top: Path) -> Iterator[Path]:
        for count, (folder, inner, files) in enumerate(os.walk(top)):
            if count == MOST_FOLDERS:
                self.searched_all = False
                return
            inner[:] = [name for name in inner if not name.startswith(".") and name not in _NEVER_SEARCHED]
            yield from (_resolved(Path(folder, name)) for name in files if name.endswith((".yaml", ".yml")))


@lru_cache(maxsize=1024)
def _references_in(text: str, file: str) -> tuple[list[Text], list[Text]]:
    """What a file includes, and what it extends."""
    # Only a part needs the line `format: 1`. A rulebook that is written as JSON has that key in another form.
    if "format" not in text or ("include" not in text and "extends" not in text):
        return [], []
    tree = tree_of(text, file)
    if tree is None and FORMAT_LINE.search(text):
        tree = tree_of(mended(text))
    if tree is None or not tree.text("format").isdigit():
        return [], []
    includes = [node for node in tree.listed("include") if isinstance(node, Text)]
    return includes, [node for node in tree.listed("extends") if isinstance(node, Text)]


def _found(folder: Path, references: list[Text]) -> Iterator[Path]:
    """The files that these may mean. Whether a rulebook may reach them is for the compiler to say."""
    for reference in references:
        if reference.text in bundled_ids():
            yield locate(reference.text)
        elif reference.text.endswith((".yaml", ".yml")) and "\0" not in reference.text:
            path = Path(os.path.normpath(folder / reference.text))
            if is_on_another_share(path, folder):
                continue
            if path.parent.name == "common" and not _is_file(path):
                path = BUNDLED / "common" / path.name
            yield _resolved(path)


def _resolved(path: Path) -> Path:
    return Path(os.path.realpath(path))  # `Path.resolve` would raise for a link that leads to itself


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 - this one never raises
