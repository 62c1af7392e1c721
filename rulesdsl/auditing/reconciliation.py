"""Computed fixings held against published ones."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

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


def reconciled(
    job: Job, results: Results, published: History, first: datetime.date | None, last: datetime.date | None
) -> Reconciliation:
    """Without a limit at one end, what is published beyond the run there is a difference."""
    benchmarks = {name: job.rulebook.benchmarks[name] for name, _ in published}
    ours = {
        (f.date, f.benchmark, tuple(f.key.values())): f.value
        for f in results
        if f.benchmark in benchmarks and f.value is not None
    }
    theirs, closed = dict[tuple[datetime.date, str, tuple[str, ...]], Decimal](), set()
    for (name, day), keyed in published.items():
        if (first or day) <= day <= (last or day):
            values = {
                (day, name, key): _printed(benchmarks[name], each.value)
                for key, each in keyed.items()
                if each.value is not None
            }
            if day in job.rulebook.span and not job.calendar.is_open(day):
                closed.update([day] * bool(values))
            else:
                theirs |= values
    differences = []
    for entry in sorted({**ours, **theirs}, key=lambda entry: entry[0]):
        if (computed := ours.get(entry)) != (other := theirs.get(entry)):
            benchmark = benchmarks[entry[1]]
            key = dict(zip(benchmark.by, entry[2], strict=True))
            differences.append(
                Difference(entry[0], entry[1], key, computed, other, *size_of(benchmark.rounding.unit, other, computed))
            )
    notes = [f"The published file has values for closed days, which are not compared: {some_days(closed)}."] * bool(
        closed
    )
    notes += [
        f"The published file has no `{name}`, so that is not compared."
        for name in job.rulebook.benchmarks
        if name not in benchmarks
    ]
    warnings = (*results.warnings, *(warning("not-compared", note) for note in notes))
    return Reconciliation(
        len({*ours, *theirs}) - len(differences), tuple(differences), warnings, output_dimensions(job.rulebook)
    )


def listing_of(found: Reconciliation) -> Listing:
    def finding(each: Difference) -> str:
        return "only published" if each.computed is None else "only computed" if each.published is None else "differs"

    rows = [
        (
            d.date,
            d.benchmark,
            *map(d.key.get, found._dimensions),
            d.computed,
            d.published,
            d.size,
            None if d.size is None else d.unit,
            finding(d),
        )
        for d in found.differences
    ]
    return Listing(
        ["date", "benchmark", *found._dimensions, "computed", "published", "difference", "unit", "finding"], rows
    )


def _printed(benchmark: Benchmark, value: Number) -> Decimal:
    exact = exact_decimal(value / UNITS[benchmark.rounding.unit], _PLACES)
    assert exact is not None  # it was read from digits
    return exact
