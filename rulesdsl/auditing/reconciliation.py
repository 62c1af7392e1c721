"""Computed fixings held against published ones."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from attrs import field, frozen

from rulesdsl.engine.fixings import History
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.warnings.notices import some_days
from rulesdsl.functions.showing import exact_decimal
from rulesdsl.graph.rulebook import Benchmark, output_dimensions
from rulesdsl.graph.types import UNITS, Number
from rulesdsl.output.listing import Listing
from rulesdsl.output.results import Results
from rulesdsl.output.units import size_of
from rulesdsl.problems import Problem, warning

_PLACES = 400  # more than any input may have


@frozen
class Difference:
    """A value is None on the side that lacks it."""

    date: datetime.date
    benchmark: str
    key: Mapping[str, str]
    computed: Decimal | None
    published: Decimal | None
    size: Decimal | None  # computed less published, in `unit`
    unit: str  # "bp" for a rate, and otherwise blank


@frozen
class Reconciliation:
    agreed: int
    differences: tuple[Difference, ...]
    warnings: tuple[Problem, ...]
    _dimensions: Sequence[str] = field(repr=False)


class _Entry(NamedTuple):
    day: datetime.date
    benchmark: str
    key: tuple[str, ...]


def reconciled(
    job: Job, results: Results, published: History, first: datetime.date | None, last: datetime.date | None
) -> Reconciliation:
    """Compares a run's results with the values published from `first` to `last`.

    Without a limit at one end, what is published beyond the run there is a difference.
    """
    compared = {name for name, _ in published}
    ours = {
        _Entry(fixing.date, fixing.benchmark, tuple(fixing.key.values())): fixing.value
        for fixing in results
        if fixing.benchmark in compared and fixing.value is not None
    }
    theirs = _published_values(job, published, first or datetime.date.min, last or datetime.date.max)
    calendars = {name: job.calendar.named(each.calendar) for name, each in job.rulebook.benchmarks.items()}
    not_due = {
        entry
        for entry in theirs
        if entry.day in job.rulebook.span and not calendars[entry.benchmark].is_open(entry.day)
    }
    closed = {entry.day for entry in not_due}
    theirs = {entry: value for entry, value in theirs.items() if entry not in not_due}

    agreed = 0
    differences = []
    for entry in sorted(ours | theirs, key=lambda entry: entry.day):
        if ours.get(entry) == theirs.get(entry):
            agreed += 1
        else:
            benchmark = job.rulebook.benchmarks[entry.benchmark]
            differences.append(_difference(benchmark, entry, ours.get(entry), theirs.get(entry)))

    notes = []
    if closed:
        notes.append(f"The published file has values for closed days, which are not compared: {some_days(closed)}.")
    for name in job.rulebook.benchmarks:
        if name not in compared:
            notes.append(f"The published file has no `{name}`, so that is not compared.")
    warnings = (*results.warnings, *(warning("not-compared", note) for note in notes))
    return Reconciliation(agreed, tuple(differences), warnings, output_dimensions(job.rulebook))


def _published_values(job: Job, published: History, first: datetime.date, last: datetime.date) -> dict[_Entry, Decimal]:
    values = {}
    for (name, day), keyed in published.items():
        if not first <= day <= last:
            continue
        for key, fixing in keyed.items():
            if fixing.value is not None:
                values[_Entry(day, name, key)] = _printed(job.rulebook.benchmarks[name], fixing.value)
    return values


def _difference(benchmark: Benchmark, entry: _Entry, computed: Decimal | None, published: Decimal | None) -> Difference:
    size, unit = size_of(benchmark.rounding.unit, published, computed)
    key = dict(zip(benchmark.by, entry.key, strict=True))
    return Difference(entry.day, entry.benchmark, key, computed=computed, published=published, size=size, unit=unit)


def listing_of(found: Reconciliation) -> Listing:
    """The differences as a table, one to a row."""
    rows = []
    for each in found.differences:
        keys = [each.key.get(name) for name in found._dimensions]
        unit = None if each.size is None else each.unit
        rows.append((each.date, each.benchmark, *keys, each.computed, each.published, each.size, unit, _finding(each)))
    headers = ["date", "benchmark", *found._dimensions, "computed", "published", "difference", "unit", "finding"]
    return Listing(headers, rows)


def _finding(difference: Difference) -> str:
    if difference.computed is None:
        return "only published"
    if difference.published is None:
        return "only computed"
    return "differs"


def _printed(benchmark: Benchmark, value: Number) -> Decimal:
    exact = exact_decimal(value / UNITS[benchmark.rounding.unit], _PLACES)
    assert exact is not None  # it was read from digits
    return exact
