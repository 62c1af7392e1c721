"""From a name to its declaration, and to all of its uses."""

from pathlib import Path

from rulesdsl.authoring.editor.analysis import Analysis
from rulesdsl.authoring.editor.mentions import Mention, mentions_in
from rulesdsl.authoring.editor.positions import Spot
from rulesdsl.authoring.editor.workspace import Workspace
from rulesdsl.syntax.tree import Text


def mentions_at(analysis: Analysis, path: Path, offset: int) -> list[Mention]:
    return [mention for mention in mentions_in(analysis) if mention.spot.touches(path, offset)]


def declarations_of(analysis: Analysis, mentions: list[Mention]) -> list[Mention]:
    symbols = {mention.symbol for mention in mentions}
    return [each for each in mentions_in(analysis) if each.declared_at is not None and each.symbol in symbols]


def definitions(workspace: Workspace, path: Path, offset: int) -> list[Spot]:
    """Where the name at the cursor is declared, or the file that the path at the cursor leads to."""
    analysis = workspace.readable(workspace.home_of(path))
    if (linked := _file_at(analysis, path, offset)) is not None:
        return [Spot(linked, 0, 0)]
    declarations = declarations_of(analysis, mentions_at(analysis, path, offset))
    return list(dict.fromkeys(mention.spot for mention in declarations))


def _file_at(analysis: Analysis, path: Path, offset: int) -> Path | None:
    tree = analysis.trees.get(path)
    if tree is None or analysis.book is None:
        return None
    for node in (*tree.listed("include"), *tree.listed("extends")):
        if isinstance(node, Text) and (spot := analysis.spot_of(node)) and spot.touches(path, offset):
            return analysis.paths.get(analysis.book.files.sources.links.get((node.place.file, node.text), ""))
    return None


def references(workspace: Workspace, path: Path, offset: int) -> list[Mention]:
    """Every mention of the name at the cursor, in every rulebook nearby that shares a file in which it stands.

    Two things count as one where a single spot means both, as a column does in two sets that are put end to end.
    """
    found = set(mentions_at(workspace.readable(workspace.home_of(path)), path, offset))
    spots: set[Spot] = set()
    while new := {mention.spot for mention in found} - spots:
        spots |= new
        for root in rulebooks_of(workspace, spots):
            mentions = mentions_in(workspace.readable(root))
            symbols = {mention.symbol for mention in mentions if mention.spot in spots}
            found.update(mention for mention in mentions if mention.symbol in symbols)
    return sorted(found, key=lambda mention: mention.spot)


def rulebooks_of(workspace: Workspace, spots: set[Spot]) -> list[Path]:
    """The rulebooks nearby that have any of these spots in their files or examples."""
    roots = {root for path in {spot.path for spot in spots} for root in workspace.rulebooks_with(path)}
    return sorted(root for root in roots if not workspace.holds_examples(root))
