"""Holds each input's rows to the rulebook's `require` tests, before any fixing is determined."""

from collections.abc import Iterator
from datetime import date
from itertools import islice

from rulesdsl.data.rows import ROW, Rows
from rulesdsl.data.table import Table
from rulesdsl.engine.coordinates import DATE, Batch
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator, reads_other_rows
from rulesdsl.engine.rows.frames import Frame, placed_by
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.functions.showing import show
from rulesdsl.graph.formulas import Cell, Test
from rulesdsl.graph.provenance import ALWAYS
from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.walk import row_reads
from rulesdsl.problems import Problem, RulesError

_MOST_REPORTED = 10


def check_requirements(sets: Sets) -> None:
    """Raises RulesError with the first few breaches."""
    breaches = (breach for spec in sets.evaluator.rulebook.inputs.values() for breach in _breaches(spec, sets))
    if found := list(islice(breaches, _MOST_REPORTED)):
        raise RulesError(*found)


def _breaches(spec: Input, sets: Sets) -> Iterator[Problem]:
    table, tests = sets.tables[spec.name], spec.requirements
    if not tests or not table.height:
        return
    needs_all_rows = any(reads_other_rows(test.condition) for test in tests)
    for rows in [table.rows()] if needs_all_rows else table.parts():
        undated = dated = Frame.nowhere(sets.input_rows(spec.name, rows), sets.space)
        if any(map(_needs_day, tests)):
            days = tuple(map(date.fromordinal, rows[DATE].series.unique().sort().to_list()))
            dated = placed_by(undated, DATE, Batch(days), sets.space)
        failed = []
        for index, test in enumerate(tests):
            (verdict,) = ColumnEvaluator(sets.evaluator, dated if _needs_day(test) else undated).verdicts([test])
            # A blank optional cell breaches nothing, so only false counts.
            failed += [(position, index) for position in (~verdict).arg_true().head(_MOST_REPORTED)]
        for position, index in sorted(failed):
            yield _breach(tests[index], rows, position, table, sets)


def _breach(test: Test, rows: Rows, position: int, table: Table, sets: Sets) -> Problem:
    types = {read.column: read.type for read in row_reads(test.condition) if isinstance(read, Cell)}
    cells = []
    for name, type in types.items():
        (value,) = rows[name].decode([rows[name].series[position]])
        cells.append(f"{name} {show(value, type, sets.evaluator.clock.zone)}")
    rule = test.about.description or test.condition.text
    message = f"This row ({', '.join(cells)}) breaks the requirement `{test.name}`: {rule}"
    place = table.place(rows[ROW].series[position], next(iter(types), None))
    return Problem("requirement", message.rstrip(".") + ".", place, "Correct the row.")


def _needs_day(test: Test) -> bool:
    return test.condition.needs.date or test.span != ALWAYS
