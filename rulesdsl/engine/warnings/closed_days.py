"""Rows that are dated on a closed day and that no rule read. Then the data or the calendar is wrong."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from rulesdsl.data.calendars import Calendar
from rulesdsl.data.rows import ROW
from rulesdsl.engine.days import dating_column
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.notes import Notes
from rulesdsl.engine.warnings.notices import some_days
from rulesdsl.functions.zones import find_zone
from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import SECOND, Kind
from rulesdsl.problems import Place, Problem, RulesError, warning

_LONGEST_CLOSURE = 14  # days that are looked at before a run's first


def rows_on_closed_days(job: Job, notes: Notes) -> Iterator[Problem]:
    """A warning for each input that has some, from the business day before the run to its last day."""
    closed = _closed_days_with_rows(job)
    for name, days in job.inputs.covered.items():
        spec = job.rulebook.inputs[name]
        column = dating_column(spec, job.rulebook)
        # Another date, such as that on which a rate takes effect, may well be a holiday.
        if column is None or (column != "date" and spec.columns[column].type.kind != Kind.TIMESTAMP):
            continue
        if not (suspects := days & closed):
            continue
        read = _days_read(name, column, suspects, job, notes)
        unread = [day for day in sorted(suspects - read) if _has_figures(spec, column, day, job)]
        if unread:
            message = f"Input `{name}` has rows on {some_days(unread)}, when the calendar is closed. No rule read them."
            remedy = "If a day was open, list it under `open` in the calendar. If not, correct or remove its rows."
            yield warning("row-on-closed-day", message, _first_place(spec, column, unread[0], job), remedy)


def _closed_days_with_rows(job: Job) -> set[date]:
    with_rows = set[date]().union(*job.inputs.covered.values())
    first, last = job.days[0], job.days[-1]
    closed = {day for day in with_rows if first < day < last} - set(job.days)
    # A calendar of its own, since a ledger records the days that the job's was asked about.
    calendar = Calendar(job.rulebook)
    calendars = [calendar.named(benchmark.calendar) for benchmark in job.rulebook.benchmarks.values()]
    for ordinal in range(first.toordinal() - 1, max(first.toordinal() - _LONGEST_CLOSURE, 0), -1):
        day = date.fromordinal(ordinal)
        try:
            if day not in job.rulebook.span or any(each.is_open(day) for each in calendars):
                break
        except RulesError:
            break  # the calendar does not know that year
        closed.add(day)
    return closed


def _days_read(name: str, column: str, days: set[date], job: Job, notes: Notes) -> set[date]:
    """Those of the days that a move led to or a window reached; all of them, if a rule read the input undated."""
    mentions = [source for source in notes.inputs_read if source.name == name]
    if any(source not in notes.windows and not source.shape.needs.date for source in mentions):
        return days
    read = {day for source in mentions for day in notes.inputs_read[source]}
    undated = [source for source in notes.windows if source.name == name and not source.shape.needs.date]
    reaches = [reach for source in undated for reach in notes.windows[source]]
    if any(on != column for on, _, _ in reaches):
        return days
    for day in days - read:
        start, end = _bounds(job.rulebook.inputs[name], column, day, job)
        if any(low <= end and start <= high for _, low, high in reaches):
            read.add(day)
    return read


def _bounds(spec: Input, column: str, day: date, job: Job) -> tuple[int, int]:
    """The least and greatest integer that the column holds for a day."""
    if spec.columns[column].type.kind == Kind.DATE:
        return day.toordinal(), day.toordinal()
    zone = find_zone(job.rulebook.time_zone)
    start, end = (int(datetime.combine(each, time(), zone).timestamp()) for each in (day, day + timedelta(1)))
    return start * SECOND, end * SECOND - 1


def _has_figures(spec: Input, column: str, day: date, job: Job) -> bool:
    """Publishers often list a closed day with blanks."""
    numbers = [each for each in spec.columns.values() if each.type.kind == Kind.NUMBER]
    if not numbers or not all(each.optional for each in numbers):
        return True
    low, high = _bounds(spec, column, day, job)
    rows = job.inputs.tables[spec.name].between(column, low, high)
    is_of_day = rows[column].series.is_between(low, high)
    return any((is_of_day & rows[each.name].series.is_not_null()).any() for each in numbers)


def _first_place(spec: Input, column: str, day: date, job: Job) -> Place:
    table = job.inputs.tables[spec.name]
    low, high = _bounds(spec, column, day, job)
    rows = table.between(column, low, high)
    return table.place(rows[ROW].series.filter(rows[column].series.is_between(low, high))[0], column)
