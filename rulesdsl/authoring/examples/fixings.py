"""Holds a run's fixings to the lines under `expect`."""

from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from rulesdsl.authoring.examples.reading import Expectation
from rulesdsl.engine.run import Run
from rulesdsl.engine.selection import matches, spelled_out
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.output.listing import Cell, text_of
from rulesdsl.output.results import Fixing, ResultColumns, label_of
from rulesdsl.output.units import UNIT_SIGNS
from rulesdsl.problems import Place, suggest


class Miss(NamedTuple):
    """One way in which a run is not as expected."""

    message: str
    place: Place
    remedy: str = ""


def meant(rulebook: Rulebook, expectation: Expectation, fixings: Sequence[Fixing]) -> list[Fixing]:
    """The fixings that an expectation picks out. Those whose whole key it gives are preferred."""
    cells = expectation.cells
    key = spelled_out(
        rulebook, {name: cells[name] for name in ("benchmark", *ResultColumns.of(rulebook).dimensions) if name in cells}
    )
    found = [
        each
        for each in fixings
        if matches(key, each.benchmark, each.key) and cells.get("date", str(each.date)) == str(each.date)
    ]
    return [each for each in found if set(each.key) <= set(key)] or found


def pick(rulebook: Rulebook, line: Expectation, fixings: Sequence[Fixing], stated: Sequence[str]) -> Fixing | Miss:
    """The one fixing that a line is about. `stated` are the keys that it may have besides those that pick."""
    locating = ["date", "benchmark", *ResultColumns.of(rulebook).dimensions]
    known = [*locating, *stated]
    if unknown := [name for name in line.cells if name not in known]:
        return Miss(f"`{unknown[0]}` is not a key or a column.", line.place, suggest(unknown[0], known))
    if not set(line.cells) & set(stated):
        return Miss("this line expects nothing.", line.place, "Give it a `value`, a `level` or `status: no_fix`.")
    if len(found := meant(rulebook, line, fixings)) != 1:
        remedy = f"Pick out one with: {', '.join(locating)}."
        return Miss(f"{len(found) or 'no'} fixings fit this line.", line.place, remedy)
    return found[0]


def fixing_misses(run: Run, line: Expectation, fixings: Sequence[Fixing]) -> Iterator[Miss]:
    rulebook = run.rulebook
    columns = ResultColumns.of(rulebook)
    checked = ["value", "level", "status", "publish_at", *columns.further]
    # A dimension or a column keeps its name.
    extras = [name for name in ("printed", "raises") if name not in (*checked, *columns.dimensions)]
    fixing = pick(rulebook, line, fixings, checked + extras)
    if isinstance(fixing, Miss):
        yield fixing
        return
    listing = columns.listing([fixing])
    cells = dict(zip(listing.columns, listing.rows[0], strict=True))
    actual = {name: text_of(cell) for name, cell in cells.items()}
    sign = UNIT_SIGNS[rulebook.benchmarks[fixing.benchmark].rounding.unit]
    subject = f"{label_of(fixing)} on {fixing.date}"
    for name in checked:
        if name not in line.cells:
            continue
        expected = line.cells[name].removesuffix(sign) if name == "value" else line.cells[name]
        if not _agree(expected, cells.get(name), name):
            found, wanted = actual.get(name) or "blank", line.cells[name] or "blank"
            yield Miss(f"the {name} of {subject} is {found}, and {wanted} is expected.", line.place, fixing.reason)
    if "printed" in extras and line.cells.get("printed", actual["value"]) != actual["value"]:
        message = f"{subject} is printed as {actual['value'] or 'blank'}, and {line.cells['printed']} is expected."
        yield Miss(message, line.place, fixing.reason)
    if "raises" in extras and "raises" in line.cells:
        yield from _warning_misses(run, line, fixing, subject)


def _warning_misses(run: Run, line: Expectation, fixing: Fixing, subject: str) -> Iterator[Miss]:
    expected = sorted(name for name in line.cells["raises"].split(", ") if name)
    known = [alert.name for alert in run.rulebook.alerts]
    raised = sorted(alert.name for alert in run.alerts_about([run.space.at(fixing.date, fixing.key)]))
    if unknown := [name for name in expected if name not in known]:
        yield Miss(f"the rulebook has no warning `{unknown[0]}`.", line.place, suggest(unknown[0], known))
    elif raised != expected:
        found, wanted = (", ".join(names) or "nothing" for names in (raised, expected))
        yield Miss(f"{subject} raises {found}, and {wanted} is expected.", line.place)


def _agree(expected: str, actual: Cell, column: str) -> bool:
    """A number may be written with more or fewer zeros at its end. A text of digits is no number."""
    shown = text_of(actual)
    if column == "publish_at":
        return len(expected) >= len("2024-04-01 12:00") and shown.startswith(expected.replace(" ", "T"))
    if isinstance(actual, str) or expected == shown:
        return expected == shown
    try:
        return Decimal(expected) == Decimal(shown)
    except InvalidOperation:
        return False
