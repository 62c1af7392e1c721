"""What is published beside a fixing: its time, and the rulebook's further columns."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.narrowing import giving, giving_numbers
from rulesdsl.engine.values.enclosures import encloser
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.rounding import Rounder
from rulesdsl.engine.values.waterfall import Outcome
from rulesdsl.graph.rulebook import Benchmark, OutputColumn
from rulesdsl.graph.types import Scalar


class Determined(NamedTuple):
    outcome: Outcome
    publish_at: int | None
    columns: tuple[Scalar | Decimal, ...]  # of the benchmark's publication; a number is a rounded Decimal


class Publisher:
    def __init__(self, benchmark: Benchmark, evaluator: Evaluator) -> None:
        publication = benchmark.publication
        self._moment = giving(evaluator.closure(publication.at), int) if publication.at else None
        self._columns = [_cells_of(column, evaluator) for column in publication.columns]

    def complete(self, outcomes: list[Outcome]) -> list[Determined]:
        moment, columns = self._moment, self._columns
        found = []
        for outcome in outcomes:
            publish_at = moment(outcome.at) if moment else None
            cells = tuple([cell(outcome.at) for cell in columns]) if columns else ()
            found.append(Determined(outcome, publish_at, cells))
        return found


def _cells_of(column: OutputColumn, evaluator: Evaluator) -> Callable[[Coordinates], Scalar | Decimal]:
    closure = evaluator.closure(column.value.formula)
    if column.rounding is None:
        return closure
    rounder, enclose = Rounder(column.rounding, evaluator), encloser(column.value.formula, evaluator)
    number = giving_numbers(closure)

    def cell(at: Coordinates) -> Decimal | None:
        if rounded := rounder.surely(enclose, at):
            return rounded.printed
        exact = number(at)
        return None if exact is None else rounder.round(exact, at).printed

    return cell
