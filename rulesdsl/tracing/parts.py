"""The parts of a set's formulas that reach beyond the row at hand."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import cache

from rulesdsl.engine.coordinates import Coordinates, axes_of
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.places import ByPlace
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Apply, Call, Cell, Constant, Formula
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.walk import children, row_reads
from rulesdsl.problems import RulesError
from rulesdsl.tracing.reads import Outward


class OutwardCases:
    """Where those parts are worked out. Rows, days and keys that a part cannot tell apart share one case."""

    def __init__(self, space: KeySpace) -> None:
        self._space = space
        self._parts_of = cache(lambda stage: list(outward_parts(stage)))
        self._places = cache(lambda axes, at: space.grid(axes, space.batch_of(at)))
        self._case = cache(Outward)
        self._among = cache(self._cases_among)

    def of_stage(self, stage: object, at: Coordinates, met: list[ColumnEvaluator]) -> list[Outward]:
        """For a step, a move or an aggregate at these coordinates. `met` has the rows that it worked on there."""
        found: list[Outward] = []
        for part in self._parts_of(stage):
            if part.needs.row:
                for rows in met:
                    found += self.of_rows(part, rows, at)
            else:
                found += [self._case(part, own) for own in self._places(axes_of(part.needs), at)]
        return found

    def of_rows(self, part: Formula, rows: ColumnEvaluator, at: Coordinates) -> list[Outward]:
        """For those of the rows that stand at these coordinates, in their order."""
        places = [cases for there, cases in self._among(part, rows).agreeing(at) if there.day == at.day]
        if len(places) == 1:
            return list(places[0].values())
        return [case for _, case in sorted(entry for cases in places for entry in cases.items())]

    def _cases_among(self, part: Formula, rows: ColumnEvaluator) -> ByPlace[dict[int, Outward]]:
        """At each day and key, the different cases by the position of their first row."""
        frame, row_at = rows.frame, rows.row_reader(part)
        try:
            cells = [rows.of(read).series.to_list() for read in dict.fromkeys(row_reads(part))]
        except (Failure, RulesError):
            return ByPlace()
        project = self._space.projection(axes_of(part.needs))
        firsts: dict[tuple[int, ...], int] = {}
        for position, seen in enumerate(zip(frame.at.to_list(), *cells, strict=True)):
            firsts.setdefault(seen, position)
        cases: dict[Hashable, Outward] = {}
        found: dict[int, dict[int, Outward]] = defaultdict(dict)
        for seen, position in firsts.items():
            code = seen[0]
            name = project(frame.coordinates[code]), seen[1:]
            if name not in cases:
                cases[name] = Outward(part, row_at(position))
            found[code][position] = cases[name]
        return ByPlace((frame.coordinates[code], own) for code, own in found.items())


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
