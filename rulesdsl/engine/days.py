"""The days that the data covers, and the days that a run determines."""

from collections.abc import Mapping
from datetime import date, timedelta

from rulesdsl.data.calendars import Calendar
from rulesdsl.data.table import Table
from rulesdsl.engine.fixings import History
from rulesdsl.engine.rows.kernels import apply_kernel
from rulesdsl.functions.zones import find_zone
from rulesdsl.graph.rulebook import Input, Rulebook
from rulesdsl.graph.types import Kind
from rulesdsl.problems import refusal

LONGEST_RANGE = 40_000  # calendar days


def dating_column(spec: Input, rulebook: Rulebook) -> str | None:
    """The column that says which day a row is of."""
    if any(dimension.listed_in == spec.name for dimension in rulebook.dimensions.values()):
        return None
    kinds = {name: column.type.kind for name, column in spec.columns.items()}
    found = [name for kind in (Kind.TIMESTAMP, Kind.DATE) for name in kinds if kinds[name] == kind]
    return "date" if "date" in kinds else next(iter(found), None)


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
            found[spec.name].update(column.decode(column.series.drop_nulls().unique().to_list()))
    return found


def choose_days(
    rulebook: Rulebook,
    calendar: Calendar,
    covered: Mapping[str, set[date]],
    history: History,
    first: date | None,
    last: date | None,
) -> list[date]:
    life = rulebook.span
    for day in (day for day in (first, last) if day is not None and day not in life):
        until = f" until {life.last}" if life.last != date.max else ""
        message = f"{day} is outside the life of `{rulebook.id}`, which is in force from {life.first}{until}."
        raise refusal("not-in-force", message, None, "Ask for a day within it.")
    if first is not None and first == last and not calendar.is_open(first):
        remedy = f"The business days around it are {calendar.shift(first, -1)} and {calendar.shift(first, 1)}."
        raise refusal("closed-day", f"{first} is not a business day of `{rulebook.id}`.", None, remedy)
    if first is None or last is None:
        required = [days for name, days in covered.items() if days and not rulebook.inputs[name].optional]
        days = [day for day in set[date]().union(*(required or covered.values())) if day in life]
        if not days:
            message = f"The data has no day on which `{rulebook.id}` is in force."
            raise refusal("no-days", message, None, "Check the data, or give --date, or both --from and --to.")
        last = last or max([*days, first or date.min])
        # History says where the last run ended.
        resume = max((day + timedelta(1) for _, day in history if day < date.max), default=date.min)
        first = first or min(max(min(days), resume if resume <= last else date.min), last)
    if last < first:
        raise refusal("no-days", f"The range ends on {last}, before it starts on {first}.", None, "Swap the dates.")
    if (last - first).days >= LONGEST_RANGE:
        message = f"{first} to {last} is more than {LONGEST_RANGE:,} days."
        raise refusal("too-large", message, None, "Narrow it with --from and --to, and look for a stray date.")
    if not (days := calendar.open_days(first, last)):
        raise refusal("closed-day", f"There is no business day from {first} to {last}.", None, "Widen the range.")
    return days
