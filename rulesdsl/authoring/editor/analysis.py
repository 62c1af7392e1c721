"""One rulebook, compiled from the texts that an editor holds."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from rulesdsl.authoring.editor.layout import tree_of
from rulesdsl.authoring.editor.positions import Spot, lines_of
from rulesdsl.authoring.editor.watching import WatchedBook
from rulesdsl.compiler.files import DiskFiles, Files
from rulesdsl.compiler.stages import compile_rulebook
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.problems import Place, Problem, RulesError
from rulesdsl.syntax.tree import Entries, Text


class Analysis:
    """`rulebook` is None if there is an error, and `book` too if the files could not be put together."""

    def __init__(self, root: Path, unsaved: Mapping[Path, str], examples: Mapping[Path, str]) -> None:
        self.root = root
        self.rulebook: Rulebook | None = None
        self.book: WatchedBook | None = None
        self.problems: tuple[Problem, ...] = ()
        # Both by the name that places give a file.
        self.paths = {str(path): path for path in examples}
        self.texts = {str(path): text for path, text in examples.items()}
        files = None
        try:
            files = DiskFiles(root, unsaved)
            self.rulebook = compile_rulebook(files, self._watch)
            self.problems = self.rulebook.lints
        except RulesError as error:
            self.problems = error.problems
        if files is not None:
            self.paths |= {name: path.resolve() for name, path in files.paths.items()}
            self.texts |= files.sources.texts

    def _watch(self, root: Entries, problems: list[Problem], spoilt: set[str], files: Files) -> WatchedBook:
        self.book = WatchedBook(root, problems, spoilt, files)
        return self.book

    @cached_property
    def trees(self) -> dict[Path, Entries]:
        """Each file as it is written, before includes and templates."""
        trees = {self.paths[name]: tree_of(text, name) for name, text in self.texts.items()}
        return {path: tree for path, tree in trees.items() if tree is not None}

    def offset_of(self, place: Place) -> int:
        return lines_of(self.texts[place.file]).offset_of(place)

    def spot_of(self, node: Text, start: int = 0, end: int | None = None) -> Spot | None:
        """Where a part of a text stands, or None unless one file spells it just so, as it may not in a template."""
        part = node.text[start:end]
        place = node.place_at(start)
        if not part or place.file not in self.texts:
            return None
        offset = self.offset_of(place)
        if not self.texts[place.file].startswith(part, offset):
            return None
        return Spot(self.paths[place.file], offset, offset + len(part))
