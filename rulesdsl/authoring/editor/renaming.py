"""Renames a name wherever it stands, but only once the compiler has shown that no rule changes."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from attrs import evolve

from rulesdsl.authoring.editor.analysis import Analysis
from rulesdsl.authoring.editor.functions import usages
from rulesdsl.authoring.editor.layout import Word, names_in, words_in
from rulesdsl.authoring.editor.mentions import Mention, mentions_in
from rulesdsl.authoring.editor.navigation import references, rulebooks_of
from rulesdsl.authoring.editor.positions import Spot, lines_of
from rulesdsl.authoring.editor.sameness import differ_only_in_name
from rulesdsl.authoring.editor.workspace import MOST_FOLDERS, Workspace
from rulesdsl.compiler.context import RESERVED
from rulesdsl.compiler.files import BUNDLED

_KEPT = {
    "inputs": "an input, and data files are found by its name",
    "input column": "a column of an input, and data files have it as a header",
    "dimensions": "a dimension, and data files, output and ledgers have it as a column",
    "benchmarks": "a benchmark, and output, history and ledgers know it by its name",
    "warnings": "a warning, and operators know it by its name",
    "calendars": "a calendar, which texts and data files may name",
    "attribute": "an attribute of a dimension, which may be read through any key",
    "function": "a built-in function",
}


class CannotRename(Exception):
    """Says why, to the author."""


def renamable(workspace: Workspace, path: Path, offset: int) -> list[Mention]:
    """Every mention of the name at the cursor. Raises CannotRename if it is not one that an editor may change."""
    workspace.look_again()
    mentions = references(workspace, path, offset)
    if not mentions:
        raise CannotRename("There is no name here that can be renamed.")
    for mention in mentions:
        name = mention.symbol.name
        if mention.symbol.kind in _KEPT:
            raise CannotRename(f"`{name}` is {_KEPT[mention.symbol.kind]}.")
        if mention.spot.path.is_relative_to(BUNDLED):
            raise CannotRename(f"`{name}` stands in {mention.spot.path.name}, which is bundled with rulesdsl.")
    if not workspace.searched_all:
        raise CannotRename(f"Over {MOST_FOLDERS:,} folders are open, and any may use this file. Open a smaller folder.")
    return mentions


def rename(workspace: Workspace, path: Path, offset: int, new: str) -> list[Spot]:
    """The spots to put the new name in. Raises CannotRename unless every rulebook that has them keeps its meaning."""
    mentions = renamable(workspace, path, offset)
    if not new.isidentifier() or new in RESERVED:
        raise CannotRename(
            f"`{new}` cannot be a name. Use letters, digits and underscores, and no word of the language."
        )
    old = mentions[0].symbol.name
    spots = {mention.spot for mention in mentions}
    analyses = [workspace.analysis(root) for root in rulebooks_of(workspace, spots)]
    texts = workspace.unsaved | _edited(workspace, spots, new)
    for before in analyses:
        _prove(before, Analysis(before.root, texts, {}), old, new)
    understood = {mention.spot for analysis in analyses for mention in mentions_in(analysis)}
    for analysis in analyses:
        _check_examples(workspace, analysis, old, new)
        _check_template_arguments(analysis, mentions, new)
        for spot in _uncompiled_uses(analysis, old):
            if spot not in understood:
                line, _ = lines_of(workspace.text(spot.path)).position_of(spot.start, len)
                raise CannotRename(f"`{old}` also stands at {spot.path}:{line + 1}, where its meaning is not known.")
    return sorted(spots)


def _edited(workspace: Workspace, spots: set[Spot], new: str) -> dict[Path, str]:
    texts = {spot.path: workspace.text(spot.path) for spot in spots}
    for spot in sorted(spots, reverse=True):
        text = texts[spot.path]
        texts[spot.path] = text[: spot.start] + new + text[spot.end :]
    return texts


def _prove(before: Analysis, after: Analysis, old: str, new: str) -> None:
    if before.rulebook is None:
        error = next(problem for problem in before.problems if problem.severity == "error")
        raise CannotRename(f"A rename can be checked only in a rulebook with no errors. Mend this first: {error}")
    added = Counter(problem.code for problem in after.problems) - Counter(problem.code for problem in before.problems)
    del added["unused"]  # a column that nothing reads may have hidden behind another of its name
    if added:
        problem = next(problem for problem in after.problems if problem.code in added)
        raise CannotRename(f"With `{new}` for `{old}` there would be a problem at {problem.place}: {problem.message}")
    if after.rulebook is None or not differ_only_in_name(before.rulebook, after.rulebook, old, new):
        raise CannotRename(f"With `{new}` for `{old}`, more than that name would change in {before.root}.")


def _check_examples(workspace: Workspace, analysis: Analysis, old: str, new: str) -> None:
    """The proof does not cover the formulas of examples, so neither name may stand in one if the new one is taken."""
    for path in workspace.examples_of(analysis.root):
        if path not in analysis.trees:
            raise CannotRename(f"{path} may use this name, and cannot be read. Mend it first.")
    assert analysis.rulebook is not None  # the proof has passed
    taken = {mention.symbol.name for mention in mentions_in(analysis)} | usages().keys()
    taken.update(name for pipeline in analysis.rulebook.sets.values() for name in pipeline.shape.columns)
    if new not in taken:
        return
    for tree in analysis.trees.values():
        for word in words_in(tree):
            if word.is_formula_of_an_example and any(name[0] in (old, new) for name in names_in(word)):
                raise CannotRename(f"`{new}` has a meaning already, which the example at {word.node.place} may read.")


def _check_template_arguments(analysis: Analysis, mentions: list[Mention], new: str) -> None:
    """The proof does not see a template that nothing uses, where two arguments would become one."""
    symbols = {mention.symbol for mention in mentions_in(analysis)}
    for symbol in {mention.symbol for mention in mentions}:
        if symbol.kind == "template argument" and symbol.name != new and evolve(symbol, name=new) in symbols:
            raise CannotRename(f"The template `{symbol.owner}` has an argument `{new}` already.")


def _uncompiled_uses(analysis: Analysis, name: str) -> Iterator[Spot]:
    """Where a name stands in text that the proof may not have seen: examples, and unused templates and formulas."""
    for tree in analysis.trees.values():
        for word in words_in(tree):
            if _may_escape_the_proof(word):
                spots = (analysis.spot_of(word.node, *found.span()) for found in names_in(word) if found[0] == name)
                yield from filter(None, spots)


def _may_escape_the_proof(word: Word) -> bool:
    match word.keys:
        case ("templates" | "formulas", _, "body" | "value", *_):
            return not word.is_key and not word.is_prose
        case ("waivers", "rule" | "slips"):
            return not word.is_key
    return word.is_formula_of_an_example
