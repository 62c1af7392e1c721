"""A file's sections and declarations, with their columns, steps and levels."""

from pathlib import Path

from attrs import frozen

from rulesdsl.authoring.editor.layout import DECLARING, tree_of
from rulesdsl.authoring.editor.mending import mended
from rulesdsl.authoring.editor.positions import Spot, lines_of
from rulesdsl.syntax.steps_schema import STEPS
from rulesdsl.syntax.tree import Entries, Items, Node, Text

_SECTIONS = (*DECLARING, "provisions", "examples", "edge_cases")


@frozen
class Heading:
    name: str
    section: str
    detail: str
    label: Spot
    whole: Spot
    inner: tuple["Heading", ...]


def outline(path: Path, text: str) -> tuple[Heading, ...]:
    tree = tree_of(mended(text))
    if tree is None:
        return ()
    return _Outline(path, text).headings(list(tree), "", len(text))


class _Outline:
    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.lines = lines_of(text)

    def headings(
        self, entries: list[tuple[Text, Node]], section: str, end: int, after: int = -1
    ) -> tuple[Heading, ...]:
        """Each heading lasts until the next, and the last until `end`. With no `section`, these are the sections."""
        # What an alias repeats is written elsewhere.
        entries = [(label, node) for label, node in entries if after < self.lines.offset_of(label.place) < end]
        entries.sort(key=lambda entry: self.lines.offset_of(entry[0].place))
        starts = [self.lines.offset_of(label.place) for label, _ in entries]
        found = []
        for (label, node), start, stop in zip(entries, starts, [*starts[1:], end], strict=False):
            if not label.text.strip() or not (section or label.text in _SECTIONS):
                continue
            if section:
                inner = self.headings(_parts(node), section, stop, start)
            else:
                inner = self.headings(list(node) if isinstance(node, Entries) else [], label.text, stop, start)
            named = Spot(self.path, start, min(start + len(label.text), stop))
            whole = Spot(self.path, start, stop)
            found.append(Heading(label.text, section or label.text, _detail(node), named, whole, inner))
        return tuple(found)


def _parts(node: Node) -> list[tuple[Text, Node]]:
    """The columns, own values, steps and levels of a declaration."""
    if not isinstance(node, Entries):
        return []
    parts: list[tuple[Text, Node]] = [*node.section("columns"), *node.section("values")]
    for key in ("steps", "levels", "body"):
        if isinstance(node.get(key), Items):
            parts += [(label, item) for item in node[key] if (label := _label(item)) is not None]
    return parts


def _label(item: Node) -> Text | None:
    """A step's keyword, a level's id, or the template that stands for some."""
    if not isinstance(item, Entries):
        return None
    names = [*item.listed("id"), *item.listed("use"), *(key for key, _ in item if key.text in STEPS)]
    return next((name for name in names if isinstance(name, Text)), None)


def _detail(node: Node) -> str:
    if isinstance(node, Entries):
        return node.text("title") or node.text("cite")
    return ""
