"""A set's steps as the author wrote them, where the graph has a node for each derived column."""

from collections.abc import Sequence
from typing import TypeGuard

from rulesdsl.graph import sets as s
from rulesdsl.wording.rules import Rules
from rulesdsl.wording.voice import sentence, series


def written_steps(pipeline: s.Pipeline) -> list[list[s.Step]]:
    """The nodes of each item of `steps`."""
    found: list[list[s.Step]] = []
    for node in pipeline.steps:
        if found and _continues(found[-1], node):
            found[-1].append(node)
        else:
            found.append([node])
    return found


def _continues(earlier: Sequence[s.Step], node: s.Step) -> bool:
    if not isinstance(node, s.Derive) or not _are_derived(earlier) or node.about.place != earlier[0].about.place:
        return False
    # A template that is used twice gives two steps of one place, and then its columns' places come round again.
    return all(node.column.about.place != each.column.about.place for each in earlier)


def _are_derived(nodes: Sequence[s.Step]) -> TypeGuard[Sequence[s.Derive]]:
    return all(isinstance(node, s.Derive) for node in nodes)


def english_of(nodes: Sequence[s.Step], rules: Rules) -> str:
    """What a written step does, with the names of its tests and columns."""
    if _are_derived(nodes):
        return " ".join(sentence(rules.step(node)) for node in nodes)
    (node,) = nodes
    names = [test.name for test in s.tests_of(node)]
    if isinstance(node, s.Group):
        names = [column.name for column in node.columns]
    if isinstance(node, s.Eligible | s.Group) and names:
        return sentence(f"{rules.step(node)}: {series([f'`{name}`' for name in names])}")
    return sentence(rules.step(node))
