"""The days that the data covers, and the days that a run determines."""

from collections.abc import Mapping
from datetime import date, timedelta

from rulesdsl.data.calendars import Calendar
from rulesdsl.data.table import Table
from rulesdsl.engine.fixings import History
from rulesdsl.engine.narrowing import complete, values_in
from rulesdsl.engine.rows.kernels import apply_kernel
from rulesdsl.engine.standing_inputs import belongs_to_no_day
from rulesdsl.functions.zones import find_zone
from rulesdsl.graph.rulebook import Input, Rulebook
from rulesdsl.graph.types import Kind
from rulesdsl.problems import RulesError, refusal

LONGEST_RANGE = 40_000  # calendar days


def dating_column(spec: Input, rulebook: Rulebook) -> str | None:
    """The column that says which day a row is of: `date`, or else the first timestamp, or else the first date."""
    if any(dimension.listed_in == spec.name for dimension in rulebook.dimensions.values()):
        return None
    if "date" in spec.columns:
        return "date"
    for kind in (Kind.TIMESTAMP, Kind.DATE):
        for name, column in spec.columns.items():
            if column.type.kind == kind:
                return name
    return None


def days_with_rows(rulebook: Rulebook, tables: Mapping[str, Table]) -> dict[str, set[date]]:
    """For each input that has dates, the days of its rows."""
    found: dict[str, set[date]] = {}
    for spec in rulebook.inputs.values():
        if (name := dating_column(spec, rulebook)) is None:
            continue
        found[spec.name] = set()
        for column in tables[spec.name].distinct(name):
            if column.kind == Kind.TIMESTAMP:
                column = apply_kernel("date_of", [column], Kind.DATE, find_zone(rulebook.time_zone)) or column
            found[spec.name].update(complete(values_in(column.like(column.series.drop_nulls().unique()), date)))
    return found


def choose_days(
    rulebook: Rulebook,
    calendar: Calendar,
    covered: Mapping[str, set[date]],
    history: History,
    first: date | None,
    last: date | None,
) -> list[date]:
    """The business days of any benchmark from `first` to `last`. An end that is not given comes from the data."""
    calendars = list(dict.fromkeys(calendar.named(benchmark.calendar) for benchmark in rulebook.benchmarks.values()))
    for day in (first, last):
        if day is not None and day not in rulebook.span:
            raise _not_in_force(rulebook, day)
    if first is not None and first == last and not any(each.is_open(first) for each in calendars):
        before = max(each.shift(first, -1) for each in calendars)
        after = min(each.shift(first, 1) for each in calendars)
        remedy = f"The business days around it are {before} and {after}."
        raise refusal("closed-day", f"{first} is not a business day of `{rulebook.id}`.", None, remedy)
    if first is None or last is None:
        with_data = _days_of_the_data(rulebook, covered)
        last = last or max([*with_data, first or date.min])
        first = first or _first_day(min(with_data), history, last)
    if last < first:
        raise refusal("no-days", f"The range ends on {last}, before it starts on {first}.", None, "Swap the dates.")
    if (last - first).days >= LONGEST_RANGE:
        message = f"{first} to {last} is more than {LONGEST_RANGE:,} days."
        raise refusal("too-large", message, None, "Narrow it with --from and --to, and look for a stray date.")
    if not (days := sorted({day for each in calendars for day in each.open_days(first, last)})):
        raise refusal("closed-day", f"There is no business day from {first} to {last}.", None, "Widen the range.")
    return days


def _days_of_the_data(rulebook: Rulebook, covered: Mapping[str, set[date]]) -> list[date]:
    """The days of the data on which the rulebook is in force.

    An input that is optional, or whose rows belong to no one day, is a last resort.
    """
    if not rulebook.inputs:
        message = f"`{rulebook.id}` has no input to take the days from."
        raise refusal("no-days", message, None, "Give --date, or both --from and --to.")
    required = [name for name, days in covered.items() if days and not rulebook.inputs[name].optional]
    daily = [
        name
        for name in required
        if not belongs_to_no_day(rulebook.inputs[name], dating_column(rulebook.inputs[name], rulebook), rulebook)
    ]
    counted = daily or required or covered
    days = [day for name in counted for day in covered[name] if day in rulebook.span]
    if not days:
        message = f"The data has no day on which `{rulebook.id}` is in force."
        raise refusal("no-days", message, None, "Check the data, or give --date, or both --from and --to.")
    return days


def _first_day(first_with_data: date, history: History, last: date) -> date:
    """History says where the last run ended, and this one resumes there."""
    resume = max((day + timedelta(1) for _, day in history if day < date.max), default=date.min)
    first = max(first_with_data, resume) if resume <= last else first_with_data
    return min(first, last)


def _not_in_force(rulebook: Rulebook, day: date) -> RulesError:
    life = rulebook.span
    until = f" until {life.last}" if life.last != date.max else ""
    message = f"{day} is outside the life of `{rulebook.id}`, which is in force from {life.first}{until}."
    return refusal("not-in-force", message, None, "Ask for a day within it.")
