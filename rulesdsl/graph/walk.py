"""The nodes inside a node."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from attrs import fields, has

from rulesdsl.graph.formulas import Aggregate, Cell, Formula
from rulesdsl.graph.sets import Sequence, Union

# Fields that describe a node, and hold no part of it.
_LEAVES = {"type", "needs", "place", "about", "shape", "span", "lints", "text"}
_LEAVES |= {"given", "shown"}


@cache
def _branches(kind: Any) -> list[str]:
    leaves = _LEAVES if kind is Union else _LEAVES | {"sources"}  # a rulebook's are its files
    return [field.name for field in fields(kind) if field.name not in leaves]


_is_node = cache(has)


def children(node: Any) -> Iterator[Any]:
    """The nodes directly inside. A name is not followed to what it names."""
    for name in _branches(node.__class__):
        held = getattr(node, name)
        items: Iterable[object]
        if isinstance(held, dict):
            items = held.values()
        elif isinstance(held, tuple):
            items = held
        else:
            items = (held,)
        for item in items:
            if _is_node(item.__class__):
                yield item


def descendants(node: object) -> Iterator[Any]:
    """The node and everything inside it, parents first."""
    yield node
    for child in children(node):
        yield from descendants(child)


def row_reads(formula: Formula) -> Iterator[Cell | Aggregate]:
    """What a formula reads of the row at hand: its cells, and aggregates of the rows that it stands among."""
    if not formula.needs.row:
        return
    if isinstance(formula, Cell) or (isinstance(formula, Aggregate) and formula.source is None):
        yield formula
    elif isinstance(formula, Aggregate):
        outer = formula.source.arguments if isinstance(formula.source, Sequence) else ()
        for argument in (*outer, *formula.row_keys.values()):
            yield from row_reads(argument)
    else:
        for child in children(formula):
            yield from row_reads(child)
