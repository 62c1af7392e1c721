"""The parts of a set's formulas that reach beyond the row at hand."""

from collections.abc import Iterator

from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Apply, Call, Cell, Constant, Formula
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.walk import children, row_reads


def outward_parts(node: object) -> Iterator[Formula]:
    """Those of the formulas of a step, a move or an aggregate."""
    for child in children(node):
        yield from _outward(child)


def feeding(node: Aggregate, source: s.RowSet, rulebook: Rulebook) -> Iterator[Formula]:
    """Those that go into an aggregate's value or weight, and can be worked out from the columns of its set."""
    formulas = [part for part in (node.value, node.weight) if part]
    earlier = source
    while isinstance(earlier, s.SetRef):
        pipeline = rulebook.sets[earlier.name]
        for step in reversed(pipeline.steps):
            read = {cell.column for each in formulas for cell in row_reads(each) if isinstance(cell, Cell)}
            if isinstance(step, s.Derive) and step.column.name in read:
                formulas.append(step.column.formula)
        earlier = pipeline.source
    for formula in formulas:
        for part in _outward(formula):
            if all(isinstance(cell, Cell) and cell.column in source.shape.columns for cell in row_reads(part)):
                yield part


def _outward(node: object) -> Iterator[Formula]:
    if isinstance(node, s.RowSet | Cell | Constant):
        return
    stays_among_rows = isinstance(node, Call | Apply) or (isinstance(node, Aggregate) and node.source is None)
    if isinstance(node, Formula) and not (stays_among_rows and node.needs.row):
        yield node
    else:
        yield from outward_parts(node)
