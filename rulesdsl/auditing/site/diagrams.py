"""The waterfall and the flow of data, drawn."""

import textwrap
from collections.abc import Iterable, Iterator
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple, assert_never

from rulesdsl.auditing.site.markup import text
from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import Benchmark, Level, Rulebook
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.anchors import anchor
from rulesdsl.wording.rules import span_words
from rulesdsl.wording.voice import texts_in, words

# In pixels.
_BOX = 112  # the width of a box
_HEIGHT = 40  # of a box
_GAP = 14  # between neighbours in a layer
_RISE = 74  # from one layer to the next
_NARROWEST = 560  # to which the drawing shrinks, before it scrolls
_PASSAGE = 10  # the width kept for an arrow that passes a layer


class Node(NamedTuple):
    kind: str  # input, set or benchmark; or "line", where an arrow passes a layer
    name: str


def waterfall(rulebook: Rulebook, benchmark: Benchmark) -> str:
    """The levels as an HTML list, each with its lists, its thresholds and a link to its rules."""
    steps = []
    for level in benchmark.levels:
        needs = [words(test.name) for test in level.thresholds] if level.value else ["not adopted"]
        notes = [span_words(level.span), *_lists_read(rulebook, level), ", ".join(needs)]
        note = " <br>".join(map(text, filter(None, notes)))
        link = f'<a href="#{anchor("level", benchmark.name, level.id)}"><b>{text(level.id)}</b> {text(level.title)}</a>'
        steps.append(f'<li class="{"level" if level.value else "idle"}">{link} <small>{note}</small></li> ')
    return f'<ol class="waterfall">{"".join(steps)}<li class="end">No Fix</li></ol>'


def _lists_read(rulebook: Rulebook, level: Level) -> Iterator[str]:
    """The unchanging lists that a level's own formulas read, such as its markets. They tell like levels apart."""
    for name in dict.fromkeys(node.name for node in descendants(level) if isinstance(node, f.ParameterRef)):
        parameter = rulebook.parameters[name]
        first, *others = dict.fromkeys(parameter.all_values)
        if parameter.type.kind == Kind.LIST and first and not others:
            said = f"{parameter.about.called or words(name)}: {', '.join(texts_in(first))}"
            yield f"{said} (placeholder)" if parameter.placeholder else said


def data_flow(rulebook: Rulebook) -> str:
    """An SVG of the inputs, sets and benchmarks, with an arrow to each from what it reads."""
    sources = _sources(rulebook)
    layers, routes = _layered(sources)
    width = max(sum(_width(node) + _GAP for node in layer) for layer in layers)
    centres: dict[Node, tuple[float, float]] = {}
    for depth, layer in enumerate(layers):
        left = (width - sum(_width(node) + _GAP for node in layer)) / 2
        for node in layer:
            centres[node] = left + (_width(node) + _GAP) / 2, depth * _RISE + _HEIGHT / 2 + 2
            left += _width(node) + _GAP
    shapes = [
        *(_arrow([centres[node] for node in route]) for route in routes),
        *(_box(node, _label(rulebook, node), *centres[node]) for node in sources),
    ]
    height = len(layers) * _RISE - _RISE + _HEIGHT + 4
    return (
        f'<div class="flow" data-search-exclude=""><svg role="img" aria-label="Data flow" width="{width}" '
        f'style="min-width: {min(width, _NARROWEST)}px" viewBox="0 0 {width} {height}">'
        f"{''.join(shapes)}</svg></div>"
    )


def _sources(rulebook: Rulebook) -> dict[Node, list[Node]]:
    """What each part reads. Earlier fixings are left out, so that every arrow points down."""
    sources: dict[Node, list[Node]] = {Node("input", name): [] for name in rulebook.inputs}
    for name, pipeline in rulebook.sets.items():
        sources[Node("set", name)] = _read_by(rulebook, [pipeline], with_fixings=False)
    for rank, name in enumerate(rulebook.order):
        read = _read_by(rulebook, rulebook.benchmarks[name].levels, with_fixings=True)
        above = rulebook.order[:rank]
        sources[Node("benchmark", name)] = [node for node in read if node.kind != "benchmark" or node.name in above]
    # An input that nothing reads lists keys, as a panel does.
    all_read = {node for read in sources.values() for node in read}
    return {node: read for node, read in sources.items() if node.kind != "input" or node in all_read}


def _read_by(rulebook: Rulebook, parts: Iterable[object], with_fixings: bool) -> list[Node]:
    """The boxes that the parts name, directly or through named values, each once."""
    found: list[Node] = []
    followed: set[str] = set()

    def visit(part: object) -> None:
        for node in descendants(part):
            if isinstance(node, f.ValueRef):
                value = rulebook.values[node.name]
                if node.name not in followed and (with_fixings or not value.chained):
                    followed.add(node.name)
                    visit(value)
            elif isinstance(node, f.FixingRef) and with_fixings:
                found.append(Node("benchmark", node.benchmark))
            elif isinstance(node, s.RowSet) and (box := _box_named(node)):
                found.append(box)

    for part in parts:
        visit(part)
    return list(dict.fromkeys(found))


def _box_named(rows: s.RowSet) -> Node | None:
    match rows:
        case s.InputRows():
            return Node("input", rows.name)
        case s.SetRef():
            return Node("set", rows.name)
        case s.MovedSet() | s.Union() | s.Each() | s.Sequence() | s.Pipeline():
            return None
        case _:
            assert_never(rows)


def _layered(sources: dict[Node, list[Node]]) -> tuple[list[list[Node]], list[list[Node]]]:
    """The nodes of each layer from left to right, and each arrow's way through the layers."""
    depth: dict[Node, int] = {}
    for node in TopologicalSorter(sources).static_order():
        depth[node] = max((depth[source] + 1 for source in sources[node]), default=0)
    for node in sources:
        if node.kind == "input":  # it stands just above its first reader
            depth[node] = min(depth[reader] for reader, read in sources.items() if node in read) - 1
    routes = []
    for node, read in sources.items():
        for source in read:
            passages = {Node("line", f"{source} {layer}"): layer for layer in range(depth[source] + 1, depth[node])}
            depth.update(passages)
            routes.append([source, *passages, node])
    layers = [[node for node in depth if depth[node] == layer] for layer in range(max(depth.values()) + 1)]
    _untangle(layers, routes)
    return layers, routes


def _untangle(layers: list[list[Node]], routes: list[list[Node]]) -> None:
    """Moves each node towards its neighbours, below and above in turn, which undoes most crossings."""
    above: dict[Node, list[Node]] = {}
    below: dict[Node, list[Node]] = {}
    for route in routes:
        for upper, lower in pairwise(route):
            above.setdefault(lower, []).append(upper)
            below.setdefault(upper, []).append(lower)
    for sweep in range(7):
        if sweep % 2 == 0:
            for layer in reversed(layers):
                _sort_towards(below, layer, layers)
        else:
            for layer in layers:
                _sort_towards(above, layer, layers)


def _sort_towards(neighbours: dict[Node, list[Node]], layer: list[Node], layers: list[list[Node]]) -> None:
    position = {node: (index + 0.5) / len(each) for each in layers for index, node in enumerate(each)}

    def pull(node: Node) -> float:
        positions = [position[other] for other in neighbours.get(node, [node])]
        return sum(positions) / len(positions)

    layer.sort(key=pull)


def _width(node: Node) -> int:
    return _PASSAGE if node.kind == "line" else _BOX


def _arrow(stops: list[tuple[float, float]]) -> str:
    path = f"M{stops[0][0]},{stops[0][1]}"
    for (x0, y0), (x1, y1) in pairwise(stops):
        middle = (y0 + y1) / 2
        path += f" L{x0},{y0 + _HEIGHT / 2} C{x0},{middle} {x1},{middle - 4} {x1},{y1 - _HEIGHT / 2 - 5}"
    x, y = stops[-1][0], stops[-1][1] - _HEIGHT / 2
    return (
        f'<path class="arrow" d="{path}"></path>'
        f'<path class="tip" d="M{x - 4},{y - 7} L{x},{y} L{x + 4},{y - 7} Z"></path>'
    )


def _label(rulebook: Rulebook, node: Node) -> str:
    if node.kind == "set":
        return rulebook.sets[node.name].about.called or words(node.name)
    return node.name if node.kind == "benchmark" else words(node.name)


def _box(node: Node, label: str, x: float, y: float) -> str:
    lines = textwrap.wrap(label, 17, max_lines=2, placeholder="…")
    labels = "".join(
        f'<text x="{x}" y="{y + 4 + 14 * n - 7 * (len(lines) - 1)}">{text(line)}</text>' for n, line in enumerate(lines)
    )
    box = (
        f'<rect x="{x - _BOX / 2}" y="{y - _HEIGHT / 2}" width="{_BOX}" height="{_HEIGHT}" '
        f'rx="{12 if node.kind == "set" else 2}"></rect>'
    )
    return f'<g class="{node.kind}">{box}{labels}</g>'
