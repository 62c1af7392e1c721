"""Why a row did not get past a step."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import polars as pl

from rulesdsl.engine.coordinates import At
from rulesdsl.engine.rows.columns import Columns
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.graph.formulas import Cell, Formula, Test
from rulesdsl.graph.walk import row_reads


class Loss(NamedTuple):
    fate: str  # excluded, superseded or trimmed
    rule: str
    reason: Callable[[], str]  # most are never shown
    progress: tuple[int, int]  # the steps, and then the tests, that the row had passed


def with_cells(formula: Formula, columns: Columns) -> Callable[[int], At]:
    """For a row's position, its place with what the formula reads of it."""

    @cache
    def listed() -> tuple[list[int], dict[object, list[object]]]:
        reads = {read.column if isinstance(read, Cell) else read: read for read in row_reads(formula)}
        return columns.frame.at.to_list(), {name: columns.of(read).to_list() for name, read in reads.items()}

    def at(position: int) -> At:
        codes, cells = listed()
        return (*columns.frame.places[codes[position]][:-1], {name: values[position] for name, values in cells.items()})

    return at


def failing(condition: Formula, columns: Columns, reasons: Reasons) -> Callable[[int], str]:
    at = with_cells(condition, columns)
    return lambda position: reasons.of_condition(condition, at(position))


def failed_tests(
    tests: Sequence[Test], columns: Columns, reasons: Reasons, owner: str, depth: int
) -> Iterator[tuple[int, Loss]]:
    """Each row that fails a test, by position, with the first that it fails."""
    passed = pl.Series([True]).new_from_index(0, columns.frame.height)
    for index, (test, verdict) in enumerate(zip(tests, columns.verdicts(tests), strict=True)):
        lost = (passed & verdict.ne_missing(True)).arg_true()
        passed = passed & verdict.eq_missing(True)
        why, rule = failing(test.condition, columns.some(lost), reasons), f"{owner}: {test.name}"
        for order, position in enumerate(lost.to_list()):
            yield position, Loss("excluded", rule, partial(why, order), (depth, index))
