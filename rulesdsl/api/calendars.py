"""The closed days of a calendar."""

import datetime
import os
from calendar import SATURDAY

from rulesdsl.api.rulebooks import PathLike, load
from rulesdsl.api.supply import Day, as_day
from rulesdsl.compiler.files import bundled_calendars, bundled_ids
from rulesdsl.data.calendars import Calendar, OpenDays
from rulesdsl.functions.dates import calendar_days
from rulesdsl.problems import refusal, suggest

_LONGEST_RANGE = 40_000  # calendar days


def calendar(calendar: PathLike, *, start: Day, end: Day, name: str | None = None) -> list[datetime.date]:
    """The days from Monday to Friday that are closed between `start` and `end`, both included.

    `calendar` is a bundled calendar's name, or a rulebook. `name` picks one of a rulebook's named calendars.
    """
    days = _open_days(calendar, name)
    first, last = as_day(start), as_day(end)
    if first is None or last is None:
        raise refusal("bad-usage", "The range needs both of its ends.", None, "Give --from and --to.")
    if last < first:
        raise refusal("no-days", f"The range ends on {last}, before it starts on {first}.", None, "Swap the dates.")
    if (last - first).days >= _LONGEST_RANGE:
        raise refusal("too-large", f"{first} to {last} is more than {_LONGEST_RANGE:,} days.", None, "Narrow it.")
    return [day for day in calendar_days(first, last) if day.weekday() < SATURDAY and not days.is_open(day)]


def _open_days(calendar: PathLike, name: str | None) -> OpenDays:
    if isinstance(calendar, str) and calendar in bundled_calendars():
        from rulesdsl.compiler.market_calendars import bundled_calendar

        if name is not None:
            raise refusal("bad-usage", f"`{calendar}` is one calendar.", None, "Give --name only with a rulebook.")
        return OpenDays(bundled_calendar(calendar), {})
    if isinstance(calendar, str) and calendar not in bundled_ids() and not os.path.exists(calendar):  # noqa: PTH110 - this one never raises
        remedy = f"Give a rulebook's path or id, or a bundled calendar. {suggest(calendar, bundled_calendars())}"
        raise refusal("file-not-found", f"There is no calendar or rulebook `{calendar}`.", None, remedy)
    rulebook = load(calendar)
    if name is not None and name not in rulebook.calendars:
        remedy = suggest(name, rulebook.calendars) if rulebook.calendars else "It has only its own: leave out --name."
        raise refusal("unknown-name", f"`{rulebook.id}` has no calendar `{name}`.", None, remedy)
    return Calendar(rulebook).named(name)
