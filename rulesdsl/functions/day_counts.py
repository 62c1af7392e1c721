"""Day counts"""

from calendar import isleap
from datetime import date, timedelta
from fractions import Fraction

from rulesdsl.functions.dates import business_days, end_of_month
from rulesdsl.functions.registry import Argument, BusinessDays, Clock, builtin
from rulesdsl.graph.types import NUMBER, Kind, Number

_RANGE = [Argument("start", Kind.DATE), Argument("end", Kind.DATE)]
_BASES = (
    *("act/360", "act/365", "act/act", "30/360", "30e/360"),
    *("30e/360 isda", "act/365l", "act/365l annual", "business/252"),
)


@builtin(
    "year_fraction",
    [*_RANGE, Argument("basis", Kind.TEXT, choices=_BASES)],
    NUMBER,
    "the fraction of a year from {0} to {1} ({2})",
    ('year_fraction(2024-01-31, 2024-07-31, "30/360")', "0.5"),
    clock=True,
)
def year_fraction(clock: BusinessDays, start: date, end: date, basis: str) -> Number:
    """A period as a part of a year, by one of the [day counts](calendars.md#day-counts)."""
    match basis:
        case "act/360":
            return Fraction((end - start).days, 360)
        case "act/365":
            return Fraction((end - start).days, 365)
        case "act/act":
            return _in_years(end) - _in_years(start)
        case "act/365l":
            return Fraction((end - start).days, _days_in_year(max(start, end).year))
        case "act/365l annual":
            return Fraction((end - start).days, 366 if _has_leap_day(min(start, end), max(start, end)) else 365)
        case "30/360":
            first = min(start.day, 30)
            return _by_thirties(start, end, first, min(end.day, 30) if first == 30 else end.day)
        case "30e/360":
            return _by_thirties(start, end, min(start.day, 30), min(end.day, 30))
        case "30e/360 isda":
            return _by_thirties(start, end, _last_as_thirtieth(start), _last_as_thirtieth(end))
        case _:
            return Fraction(_business_days_between(clock, start, end), 252)


@builtin(
    "year_fraction",
    [
        *_RANGE,
        Argument("basis", Kind.TEXT, choices=("business/252",)),
        Argument("calendar", Kind.TEXT, names_calendar=True),
    ],
    NUMBER,
    "the fraction of a year from {0} to {1} ({2}, in the calendar {3})",
    ('year_fraction(2024-04-29, 2024-05-06, "business/252", "settlement")', "4 / 252"),
    clock=True,
)
def year_fraction_in(clock: Clock, start: date, end: date, basis: str, calendar: str) -> Number:
    """The same, counting the business days of a named calendar."""
    return year_fraction(clock.named(calendar), start, end, basis)


@builtin(
    "year_fraction",
    [*_RANGE, Argument("basis", Kind.TEXT, choices=("30e/360 isda",)), Argument("maturity", Kind.DATE)],
    NUMBER,
    "the fraction of a year from {0} to {1} ({2}, maturing on {3})",
    ('year_fraction(2024-01-31, 2024-02-29, "30e/360 isda", 2024-02-29)', "29 / 360"),
    clock=True,
)
def year_fraction_to_maturity(clock: Clock, start: date, end: date, basis: str, maturity: date) -> Number:
    """The same, except that an `end` in February that is the `maturity` is never read as the 30th."""
    if end == maturity and end.month == 2 and start != end:
        return _by_thirties(start, end, _last_as_thirtieth(start), end.day)
    return year_fraction(clock, start, end, basis)


def _days_in_year(year: int) -> int:
    return 366 if isleap(year) else 365


def _in_years(day: date) -> Fraction:
    return day.year + Fraction((day - date(day.year, 1, 1)).days, _days_in_year(day.year))


def _has_leap_day(after: date, until: date) -> bool:
    return any(isleap(year) and after < date(year, 2, 29) <= until for year in range(after.year, until.year + 1))


def _last_as_thirtieth(day: date) -> int:
    return 30 if day == end_of_month(day) else day.day


def _by_thirties(start: date, end: date, first: int, last: int) -> Fraction:
    """In months of thirty days. `first` and `last` stand for the two dates' days of the month."""
    return Fraction((end.year - start.year) * 360 + (end.month - start.month) * 30 + last - first, 360)


def _business_days_between(clock: BusinessDays, start: date, end: date) -> int:
    """With the earlier day and without the later; negative if `end` is the earlier."""
    if end < start:
        return -_business_days_between(clock, end, start)
    return len(business_days(clock, start, end - timedelta(1)))
