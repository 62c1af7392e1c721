"""The parts of a set's formulas that reach beyond the row at hand."""

from collections.abc import Collection, Iterator

from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Call, Cell, Constant, Formula
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.walk import children, row_reads


def outward_parts(node: object) -> Iterator[Formula]:
    return (part for child in children(node) for part in _outward(child))


def feeding(node: Aggregate, rulebook: Rulebook, columns: Collection[str]) -> Iterator[Formula]:
    """Those that go into an aggregate's value or weight, if they can be worked out from these columns."""
    formulas, source = [part for part in (node.value, node.weight) if part], node.source
    while isinstance(source, s.SetRef):
        pipeline = rulebook.sets[source.name]
        for step in reversed(pipeline.steps):
            read = {cell.column for each in formulas for cell in row_reads(each) if isinstance(cell, Cell)}
            formulas += [step.column.formula] if isinstance(step, s.Derive) and step.column.name in read else []
        source = pipeline.source
    for part in (part for formula in formulas for part in _outward(formula)):
        if all(isinstance(cell, Cell) and cell.column in columns for cell in row_reads(part)):
            yield part


def _outward(node: object) -> Iterator[Formula]:
    if isinstance(node, s.RowSet | Cell | Constant):
        return
    own = isinstance(node, Call) or (isinstance(node, Aggregate) and node.source is None)
    if isinstance(node, Formula) and not (own and node.needs.row):
        yield node
    else:
        yield from outward_parts(node)
