"""Computed fixings held against published ones."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve, field, frozen

from rulesdsl.auditing.chain_steps import determined_from, rebased
from rulesdsl.auditing.published_columns import PublishedColumns
from rulesdsl.engine.fixings import FixingId, History
from rulesdsl.engine.jobs import Job, Progress
from rulesdsl.engine.warnings.notices import some_days
from rulesdsl.functions.showing import exact_decimal
from rulesdsl.graph.rulebook import Benchmark, Rounding, output_dimensions
from rulesdsl.graph.types import UNITS, Number
from rulesdsl.output.listing import Cell, Listing, apart_from, text_of
from rulesdsl.output.results import Fixing, ResultColumns, Results, fixings_of
from rulesdsl.output.units import size_of
from rulesdsl.problems import Problem, warning
from rulesdsl.wording.voice import counted

_PLACES = 400  # more than any input may have


@frozen
class Difference:
    """A value is None on the side that lacks it."""

    date: datetime.date
    benchmark: str
    key: Mapping[str, str]
    computed: Cell  # a Decimal, unless it is of an output column that holds no number
    published: Cell
    size: Decimal | None  # computed less published, in `unit`
    unit: str  # "bp" for a rate, and otherwise blank
    column: str = "value"  # or the name of one of the rulebook's output columns
    reason: str = ""  # where one side is a No Fix


@frozen
class Reconciliation:
    agreed: int  # fixings whose values agree
    differences: tuple[Difference, ...]
    warnings: tuple[Problem, ...]
    _dimensions: Sequence[str] = field(repr=False)

    @property
    def one_sided(self) -> int:
        """How many of the differences are values that only one side has."""
        return sum(each.computed is None or each.published is None for each in self.differences)


class PublishedFile(NamedTuple):
    values: History
    columns: PublishedColumns


def results_step_by_step(job: Job, published: History, progress: Progress | None) -> Results:
    """What each day should be, given what was published before it."""
    run, determined = determined_from(published, job, progress)
    with run.reporting():
        values = rebased(run, determined, published)
    fixings = [evolve(each, value=values.get(_id(each), each.value)) for each in fixings_of(job.rulebook, determined)]
    return Results(tuple(fixings), tuple(run.warnings()), ResultColumns.of(job.rulebook))


def reconciled(
    job: Job, results: Results, published: PublishedFile, first: datetime.date | None, last: datetime.date | None
) -> Reconciliation:
    """Compares a run's results with the values published from `first` to `last`.

    Without a limit at one end, what is published beyond the run there is a difference.
    """
    compared = {name for name, _ in published.values}
    ours = {_id(fixing): fixing for fixing in results if fixing.benchmark in compared}
    theirs = _published_values(job, published.values, first or datetime.date.min, last or datetime.date.max)
    calendars = {name: job.calendar.named(each.calendar) for name, each in job.rulebook.benchmarks.items()}
    not_due = {id for id in theirs if id[1] in job.rulebook.span and not calendars[id[0]].is_open(id[1])}
    closed = {id[1] for id in not_due if theirs[id] is not None}
    theirs = {id: value for id, value in theirs.items() if id not in not_due}

    agreed = 0
    differences = []
    places = {(id[0], id[2]): fixing.value for id, fixing in ours.items() if fixing.value is not None}
    for id in sorted({**ours, **theirs}, key=lambda id: id[1]):
        benchmark, fixing, value = job.rulebook.benchmarks[id[0]], ours.get(id), theirs.get(id)
        computed = fixing.value if fixing else None
        if computed != value:
            padded = _padded(value, places.get((id[0], id[2])) if computed is None else computed)
            found = _difference(benchmark, benchmark.rounding, id, computed, padded)
            differences.append(evolve(found, reason=_no_fix(fixing, id in theirs and value is None)))
        elif value is not None:
            agreed += 1
        if fixing and computed is not None and value is not None:
            differences += _in_columns(benchmark, fixing, published.columns)

    notes = []
    if closed:
        notes.append(f"The published file has values for closed days, which are not compared: {some_days(closed)}.")
    lacking = [name for name in job.rulebook.benchmarks if name not in compared]
    for name, benchmark in job.rulebook.benchmarks.items():
        if name in compared:
            lacking += [
                each.value.name for each in benchmark.publication.columns if each.value.name not in published.columns
            ]
    notes += [f"The published file has no `{name}`, so that is not compared." for name in dict.fromkeys(lacking)]
    warnings = (*results.warnings, *(warning("not-compared", note) for note in notes))
    return Reconciliation(agreed, tuple(differences), warnings, output_dimensions(job.rulebook))


def _id(fixing: Fixing) -> FixingId:
    return fixing.benchmark, fixing.date, tuple(fixing.key.values())


def _published_values(
    job: Job, published: History, first: datetime.date, last: datetime.date
) -> dict[FixingId, Decimal | None]:
    """None for a row that has no value."""
    values: dict[FixingId, Decimal | None] = {}
    for (name, day), keyed in published.items():
        if not first <= day <= last:
            continue
        for key, fixing in keyed.items():
            benchmark = job.rulebook.benchmarks[name]
            values[name, day, key] = None if fixing.value is None else _printed(benchmark, fixing.value)
    return values


def _no_fix(ours: Fixing | None, is_published_blank: bool) -> str:
    if ours and ours.value is None:
        return f"Computed as No Fix. {ours.reason}"
    return "Published as No Fix, or blank." if is_published_blank else ""


def _in_columns(benchmark: Benchmark, fixing: Fixing, published: PublishedColumns) -> Iterator[Difference]:
    for column in benchmark.publication.columns:
        name = column.value.name
        if name not in published:
            continue
        computed, theirs = fixing.columns[name], published[name].get(_id(fixing))
        if isinstance(theirs, Decimal) and isinstance(computed, Decimal):
            theirs = _padded(theirs, computed)
        if computed != theirs and text_of(computed) != text_of(theirs):
            yield evolve(_difference(benchmark, column.rounding, _id(fixing), computed, theirs), column=name)


def _difference(
    benchmark: Benchmark, rounding: Rounding | None, id: FixingId, computed: Cell, published: Cell
) -> Difference:
    size, unit = None, ""
    if rounding and isinstance(computed, Decimal | None) and isinstance(published, Decimal | None):
        size, unit = size_of(rounding.unit, published, computed)
        if computed is not None:
            size = _padded(size, computed.scaleb(2 if rounding.unit == "percent" else 0))
    key = dict(zip(benchmark.by, id[2], strict=True))
    return Difference(id[1], id[0], key, computed=computed, published=published, size=size, unit=unit)


def _padded(number: Decimal | None, like: Decimal | None) -> Decimal | None:
    """With zeros after it, so that it has at least the places of the other."""
    if number is None or like is None:
        return number
    places = max(0, *(-int(each.as_tuple().exponent) for each in (number, like)))
    return Decimal(f"{number:.{places}f}")


def listing_of(found: Reconciliation) -> Listing:
    """The differences as a table, one to a row."""
    rows = []
    for each in found.differences:
        keys = [each.key.get(name) for name in found._dimensions]
        figures = each.computed, each.published, each.size, None if each.size is None else each.unit
        rows.append((each.date, each.benchmark, *keys, *figures, _finding(each), each.column, each.reason or None))
    headers = ["computed", "published", "difference", "unit", "finding", "column", "reason"]
    return Listing(
        ["date", "benchmark", *found._dimensions, *apart_from(found._dimensions, headers, "reconcile")], rows
    )


def summary_of(found: Reconciliation) -> str:
    """How many agree, how many differ, and how many only one side has."""
    findings = Counter(map(_finding, found.differences))
    parts = [f"{found.agreed:,} agree", counted(findings.pop("differs", 0), "difference")]
    return "; ".join([*parts, *(f"{count:,} {finding}" for finding, count in sorted(findings.items()))]) + "."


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
