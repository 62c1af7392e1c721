"""What is asked of the inputs before any fixing: that they meet the rulebook's requirements."""

from collections.abc import Iterator
from datetime import date
from itertools import islice

from rulesdsl.data.rows import ROW, Rows
from rulesdsl.data.table import Table
from rulesdsl.engine.coordinates import Scope
from rulesdsl.engine.rows.columns import Columns
from rulesdsl.engine.rows.frames import Frame, placed_by
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.functions.showing import show
from rulesdsl.graph.formulas import Aggregate, Cell, Test
from rulesdsl.graph.provenance import ALWAYS
from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.walk import row_reads
from rulesdsl.problems import Problem, RulesError

_MOST_REPORTED = 10


def check_requirements(sets: Sets) -> None:
    breaches = (breach for spec in sets.scalars.rulebook.inputs.values() for breach in _breaches(spec, sets))
    if found := list(islice(breaches, _MOST_REPORTED)):
        raise RulesError(*found)


def _breaches(spec: Input, sets: Sets) -> Iterator[Problem]:
    table, tests = sets.tables[spec.name], spec.requirements
    if not tests or not table.height:
        return
    whole = any(isinstance(read, Aggregate) for test in tests for read in row_reads(test.condition))
    for rows in [table.rows()] if whole else table.parts():
        undated = dated = Frame.nowhere(sets.input_rows(spec.name, rows), sets.space)
        if any(map(_needs_day, tests)):
            days = tuple(map(date.fromordinal, rows["date"].series.unique().sort().to_list()))
            dated = placed_by(undated, "date", Scope(days), sets.space)
        # A blank optional cell breaches nothing, so only false counts.
        verdicts = [Columns(sets.scalars, dated if _needs_day(test) else undated).verdicts([test])[0] for test in tests]
        failed = [(p, n) for n, verdict in enumerate(verdicts) for p in (~verdict).arg_true().head(_MOST_REPORTED)]
        for position, index in sorted(failed):
            yield _breach(tests[index], rows, position, table, sets)


def _breach(test: Test, rows: Rows, position: int, table: Table, sets: Sets) -> Problem:
    cells = {read.column: read.type for read in row_reads(test.condition) if isinstance(read, Cell)}
    zone = sets.scalars.clock.zone
    found = ", ".join(
        f"{name} {show(rows[name].decode([rows[name].series[position]])[0], type, zone)}"
        for name, type in cells.items()
    )
    message = (
        f"This row ({found}) breaks the requirement `{test.name}`: {test.about.description or test.condition.text}"
    )
    place = table.place(rows[ROW].series[position], next(iter(cells), None))
    return Problem("requirement", message.rstrip(".") + ".", place, "Correct the row.")


def _needs_day(test: Test) -> bool:
    return test.condition.needs.date or test.span != ALWAYS
