"""The fixings, their largest moves, and the No Fixes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from attrs import evolve

from rulesdsl.auditing.review import charts
from rulesdsl.auditing.review.parts import Chart, Page, on_days
from rulesdsl.auditing.review.period import Period, Reviewed
from rulesdsl.graph.rulebook import Benchmark
from rulesdsl.output.listing import Cell
from rulesdsl.output.results import Fixing, label_of
from rulesdsl.output.units import converted, size_of
from rulesdsl.wording.voice import counted

_ByKey: TypeAlias = Mapping[str, Sequence[Fixing]]  # of one benchmark, in one unit
_MOVES_LISTED, _MOVES_EXPLAINED, _BENCHMARKS_TOLD = 10, 3, 3


class _Move(NamedTuple):
    size: Decimal
    unit: str
    before: Fixing
    after: Fixing


def fixings_page(period: Period) -> Page:
    page = Page("fixings", "Fixings")
    fixed = sum(each.fixing.value is not None for each in period.headline)
    page.happened.append(
        f"{counted(len(period.headline), 'fixing')} fell on {counted(len(period.days), 'day')}, "
        f"and {fixed:,} had a value."
    )
    if others := {each.fixing.benchmark for each in period.fixings} - period.by_benchmark.keys():
        names = ", ".join(f"`{name}`" for name in sorted(others))
        count = len(period.fixings) - len(period.headline)
        said = f"Not counted in that, as private or set for each contributor: {counted(count, 'fixing')} of {names}."
        page.happened.append(said)
        page.blocks.append(f"These pages leave out what is private or set for each contributor: {names}.")
    moves: dict[str, list[_Move]] = {}
    by_benchmark: dict[str, _ByKey] = {}
    for name, as_published in period.by_benchmark.items():
        reviewed = [each for own in as_published.values() for each in own]
        latest = max(reviewed, key=lambda each: each.fixing.date).benchmark
        unit = latest.rounding.unit
        if any(each.benchmark.rounding.unit != unit for each in reviewed):
            page.blocks.append(f"`{name}` changed its unit. Its chart, moves and ranges are all in the last, `{unit}`.")
        by_key = by_benchmark[name] = {key: _in_unit(own, unit) for key, own in as_published.items()}
        page.blocks.append(_chart(latest, by_key, leads=not moves))
        moves[name] = sorted(_moves(by_key, unit), key=lambda move: -abs(move.size))
    _add_no_fixes(page, period)
    _add_moves(page, moves)
    page.table(
        "ranges", "Ranges", "benchmark key fixings no_fixes first last lowest highest", _ranges(by_benchmark), shown=80
    )
    listed = period.fixings if period.with_contributors else period.headline
    rows = ((f.date, f.benchmark, _key(f), f.value, f.level, f.status) for f, _ in listed)
    page.table("fixings", "Every fixing", "date benchmark key value level status", rows, shown=0)
    return page


def _key(fixing: Fixing) -> str:
    return " ".join(fixing.key.values())


def _in_unit(reviewed: Sequence[Reviewed], unit: str) -> list[Fixing]:
    fixings = []
    for each in reviewed:
        fixing, own = each.fixing, each.benchmark.rounding.unit
        fixings.append(fixing if own == unit else evolve(fixing, value=converted(fixing.value, own, unit)))
    return fixings


def _chart(benchmark: Benchmark, by_key: _ByKey, leads: bool) -> Chart:
    figures = {key: {each.date: each.value for each in own} for key, own in by_key.items()}
    gaps = sorted({day for own in figures.values() for day, value in own.items() if value is None})
    unit = benchmark.rounding.unit.replace("number", "value")
    return Chart(benchmark.title, charts.lines(figures, unit, gaps, ordered=True), leads=leads)


def _moves(by_key: _ByKey, published_in: str) -> Iterator[_Move]:
    for own in by_key.values():
        for before, after in pairwise(each for each in own if each.value is not None):
            size, unit = size_of(published_in, before.value, after.value)
            if size:
                yield _Move(size, unit, before, after)


def _add_moves(page: Page, moves: Mapping[str, Sequence[_Move]]) -> None:
    rows = []
    for index, own in enumerate(moves.values()):
        for size, unit, before, after in own[:_MOVES_LISTED]:
            rows.append(
                (
                    after.benchmark,
                    _key(after),
                    after.date,
                    size,
                    unit,
                    before.value,
                    after.value,
                    before.date,
                    after.level,
                )
            )
        if own and index < _BENCHMARKS_TOLD:
            size, unit, _, after = own[0]
            amount = f"{size:+f} {unit}".strip()
            page.happened.append(
                f"The largest move of `{after.benchmark}` was {amount}: {label_of(after)} on {after.date}."
            )
        days = list(dict.fromkeys(move.after.date for move in own))
        page.exceptional += [(day, "one of the largest moves") for day in days[:_MOVES_EXPLAINED]]
    note = f"The {_MOVES_LISTED} largest of each benchmark, each from the last value of its key within the period."
    page.table("moves", "The largest moves", "benchmark key date move unit from to since level", rows, note)


def _add_no_fixes(page: Page, period: Period) -> None:
    by_cause: dict[tuple[str, str], list[date]] = defaultdict(list)
    rows = []
    for each in period.headline:
        if (fixing := each.fixing).value is None:
            cause = period.survey.causes.get((fixing.date, each.series), "not known")
            by_cause[fixing.benchmark, cause].append(fixing.date)
            # The figures of a reason may name a contributor.
            reason = fixing.reason if period.with_contributors else cause
            rows.append((fixing.date, fixing.benchmark, _key(fixing), reason))
    causes = sorted(by_cause.items(), key=lambda item: -len(item[1]))
    summary = [(name, cause, len(days), len(set(days)), min(days), max(days)) for (name, cause), days in causes]
    page.table("no-fix-causes", "No Fixes, by cause", "benchmark cause fixings days first last", summary)
    if rows:
        days = sorted({day for own in by_cause.values() for day in own})
        page.table("no-fixes", "Each No Fix", "date benchmark key reason", rows, shown=25)
        page.attention.append(
            f"{counted(len(rows), 'No Fix')}, {on_days(days)}. The commonest cause: {causes[0][0][1]}."
        )
        page.exceptional += [(day, "No Fix") for day in days]


def _ranges(by_benchmark: Mapping[str, _ByKey]) -> Iterator[Sequence[Cell]]:
    for name, by_key in by_benchmark.items():
        for key, own in by_key.items():
            values = [each.value for each in own if each.value is not None]
            ends = (values[0], values[-1], min(values), max(values)) if values else (None,) * 4
            yield name, key, len(own), len(own) - len(values), *ends
