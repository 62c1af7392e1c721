"""The waterfall and the flow of data, drawn."""

import textwrap
from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from rulesdsl.auditing.site.markup import anchor, text
from rulesdsl.graph.formulas import FixingRef, ValueRef
from rulesdsl.graph.rulebook import Benchmark, Rulebook
from rulesdsl.graph.sets import InputRows, SetRef
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.rules import span_words
from rulesdsl.wording.voice import words

_BOX, _HEIGHT, _GAP, _RISE, _PASSAGE = 112, 40, 14, 74, 10


class Node(NamedTuple):
    kind: str  # input, set or benchmark; or "line", where an arrow passes a layer
    name: str


def waterfall(benchmark: Benchmark) -> str:
    steps = []
    for level in benchmark.levels:
        needs = [words(test.name) for test in level.thresholds] if level.value else ["not adopted"]
        note = text("; ".join(filter(None, [span_words(level.span), ", ".join(needs)])))
        link = (
            f'<a href="#{anchor("level", f"{benchmark.name}-{level.id}")}">'
            f"<b>{text(level.id)}</b> {text(level.title)}</a>"
        )
        steps.append(f'<li class="{"level" if level.value else "idle"}">{link}<small>{note}</small></li>')
    return f'<ol class="waterfall">{"".join(steps)}<li class="end">No Fix</li></ol>'


def data_flow(rulebook: Rulebook) -> str:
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
        *(_box(node, *centres[node]) for node in sources),
    ]
    height = len(layers) * _RISE - _RISE + _HEIGHT + 4
    return (
        f'<div class="flow"><svg role="img" aria-label="Data flow" width="{width}" viewBox="0 0 {width} {height}">'
        f"{''.join(shapes)}</svg></div>"
    )


def _sources(rulebook: Rulebook) -> dict[Node, list[Node]]:
    """What each part reads. Earlier fixings are left out, so that every arrow points down."""

    def read_by(part: object, seen: set[str], fixings: bool) -> Iterator[Node]:
        for node in descendants(part):
            if isinstance(node, InputRows | SetRef):
                yield Node("input" if isinstance(node, InputRows) else "set", node.name)
            elif isinstance(node, FixingRef) and fixings:
                yield Node("benchmark", node.benchmark)
            elif (
                isinstance(node, ValueRef)
                and node.name not in seen
                and (fixings or not rulebook.values[node.name].chained)
            ):
                seen.add(node.name)
                yield from read_by(rulebook.values[node.name], seen, fixings)

    sources = {Node("input", name): list[Node]() for name in rulebook.inputs}
    sources |= {
        Node("set", name): list(dict.fromkeys(read_by(each, set(), False))) for name, each in rulebook.sets.items()
    }
    for rank, name in enumerate(rulebook.order):
        read = dict.fromkeys(node for level in rulebook.benchmarks[name].levels for node in read_by(level, set(), True))
        sources[Node("benchmark", name)] = [
            node for node in read if node.kind != "benchmark" or node.name in rulebook.order[:rank]
        ]
    # An input that nothing reads lists keys, as a panel does.
    return {
        node: read
        for node, read in sources.items()
        if node.kind != "input" or any(node in other for other in sources.values())
    }


def _layered(sources: dict[Node, list[Node]]) -> tuple[list[list[Node]], list[list[Node]]]:
    """The nodes of each layer from left to right, and each arrow's way through the layers."""
    depth: dict[Node, int] = {}
    for node in TopologicalSorter(sources).static_order():
        depth[node] = max((depth[source] + 1 for source in sources[node]), default=0)
    for node in (node for node in sources if node.kind == "input"):
        depth[node] = min(depth[reader] for reader, read in sources.items() if node in read) - 1
    routes = [
        [source, *(Node("line", f"{source} {layer}") for layer in range(depth[source] + 1, depth[node])), node]
        for node, read in sources.items()
        for source in read
    ]
    depth |= {stop: depth[route[0]] + index for route in routes for index, stop in enumerate(route)}
    layers = [[node for node in depth if depth[node] == layer] for layer in range(max(depth.values()) + 1)]
    links = [link for route in routes for link in pairwise(route)]
    # Each node moves towards its neighbours, up and down in turn, which undoes most crossings.
    for sweep in range(7):
        for layer in layers[:: 1 if sweep % 2 else -1]:
            position = {node: (index + 0.5) / len(each) for each in layers for index, node in enumerate(each)}
            pulls = {
                node: [position[link[1 - sweep % 2]] for link in links if link[sweep % 2] == node] or [position[node]]
                for node in layer
            }
            layer.sort(key=lambda node, pulls=pulls: sum(pulls[node]) / len(pulls[node]))  # type: ignore[misc]
    return layers, routes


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


def _box(node: Node, x: float, y: float) -> str:
    lines = textwrap.wrap(node.name if node.kind == "benchmark" else words(node.name), 17, max_lines=2, placeholder="…")
    labels = "".join(
        f'<text x="{x}" y="{y + 4 + 14 * n - 7 * (len(lines) - 1)}">{text(line)}</text>' for n, line in enumerate(lines)
    )
    box = (
        f'<rect x="{x - _BOX / 2}" y="{y - _HEIGHT / 2}" width="{_BOX}" height="{_HEIGHT}" '
        f'rx="{12 if node.kind == "set" else 2}"></rect>'
    )
    return f'<g class="{node.kind}">{box}{labels}</g>'
