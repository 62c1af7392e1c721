"""Dates and periods"""

from calendar import monthrange
from datetime import date, timedelta

from rulesdsl.functions.registry import TODAY, Argument, BusinessDays, Clock, Undefined, builtin, whole
from rulesdsl.graph.types import DATE, FLAG, NUMBER, Kind, Number, Period, Type

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4, "last": -1}
LONGEST_SEQUENCE = 100_000

_DAY, _OR_TODAY = Argument("day", Kind.DATE), Argument("day", Kind.DATE, TODAY)
_PERIOD, _N = Argument("period", Kind.PERIOD), Argument("n", Kind.NUMBER)
_RANGE = [Argument("start", Kind.DATE), Argument("end", Kind.DATE)]
_CALENDAR = Argument("calendar", Kind.TEXT, names_calendar=True)
_CONVENTIONS = ("following", "modified_following", "preceding", "modified_preceding")


@builtin(
    "business_day",
    [_N, _OR_TODAY],
    DATE,
    "the day {0} business days after {1}",
    ("business_day(-1, 2024-04-08)", "2024-04-05"),
    clock=True,
)
def business_day(clock: Clock, n: Number, day: date) -> date:
    """The `n`th business day after `day`, or before it if `n` is negative. If `n` is 0, it is `day` itself."""
    return clock.shift(day, whole(n, "A count of days"))


@builtin(
    "business_day",
    [_N, _DAY, _CALENDAR],
    DATE,
    "the day {0} business days after {1} in the calendar {2}",
    ('business_day(1, 2024-04-30, "settlement")', "2024-05-02"),
    clock=True,
)
def business_day_in(clock: Clock, n: Number, day: date, calendar: str) -> date:
    """The same, in a [named calendar](calendars.md). In these examples, `settlement` closes on 1 May."""
    return clock.named(calendar).shift(day, whole(n, "A count of days"))


@builtin("is_business_day", [_DAY], FLAG, "{0} is a business day", ("is_business_day(2024-04-06)", "false"), clock=True)
def is_business_day(clock: Clock, day: date) -> bool:
    """Whether the rulebook's calendar is open."""
    return clock.is_open(day)


@builtin(
    "is_business_day",
    [_DAY, _CALENDAR],
    FLAG,
    "{0} is a business day in the calendar {1}",
    ('is_business_day(2024-05-01, "settlement")', "false"),
    clock=True,
)
def is_business_day_in(clock: Clock, day: date, calendar: str) -> bool:
    """Whether a named calendar is open."""
    return clock.named(calendar).is_open(day)


@builtin(
    "adjust",
    [_DAY, Argument("convention", Kind.TEXT, choices=_CONVENTIONS)],
    DATE,
    "{0}, moved to a business day ({1})",
    ('adjust(2024-08-31, "modified_following")', "2024-08-30"),
    clock=True,
)
def adjust(clock: BusinessDays, day: date, convention: str) -> date:
    """Moves a closed day to the following or preceding business day.
    A `modified` convention goes the other way if the day would otherwise leave its month."""
    if clock.is_open(day):
        return day
    step = 1 if convention.endswith("following") else -1
    adjusted = clock.shift(day, step)
    if convention.startswith("modified") and adjusted.month != day.month:
        return clock.shift(day, -step)
    return adjusted


@builtin(
    "adjust",
    [_DAY, Argument("convention", Kind.TEXT, choices=_CONVENTIONS), _CALENDAR],
    DATE,
    "{0}, moved to a business day in the calendar {2} ({1})",
    ('adjust(2024-05-01, "preceding", "settlement")', "2024-04-30"),
    clock=True,
)
def adjust_in(clock: Clock, day: date, convention: str, calendar: str) -> date:
    """The same, in a named calendar."""
    return adjust(clock.named(calendar), day, convention)


@builtin("+", [_DAY, _PERIOD], DATE, "{1} after {0}", ("2024-01-31 + 1 month", "2024-02-29"))
def later(day: date, period: Period) -> date:
    """A later date. If the month is too short, the day is cut back to its last."""
    year, month = divmod(day.year * 12 + day.month - 1 + period.months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1])) + timedelta(period.days)


@builtin("-", [_DAY, _PERIOD], DATE, "{1} before {0}", ("2024-05-31 - 1 month", "2024-04-30"))
def earlier(day: date, period: Period) -> date:
    """An earlier date, cut back in the same way."""
    return later(day, backwards(period))


@builtin("-", [_PERIOD], Type(Kind.PERIOD), "minus {0}", ("2024-04-08 + -1 week", "2024-04-01"), cannot_fail=True)
def backwards(period: Period) -> Period:
    """The period, counted backwards."""
    return Period(-period.months, -period.days)


@builtin("*", [_N, _PERIOD], Type(Kind.PERIOD), "{0} times {1}", ("-3 * 1 month", "-3 months"))
def repeated(n: Number, period: Period) -> Period:
    """A period taken a whole number of times."""
    times = whole(n, "A count of periods")
    return Period(period.months * times, period.days * times)


@builtin(
    "start_of_month",
    [_DAY],
    DATE,
    "the first day of the month of {0}",
    ("start_of_month(2024-02-10)", "2024-02-01"),
    cannot_fail=True,
)
def start_of_month(day: date) -> date:
    """The first calendar day of the month."""
    return day.replace(day=1)


@builtin(
    "end_of_month",
    [_DAY],
    DATE,
    "the last day of the month of {0}",
    ("end_of_month(2024-02-10)", "2024-02-29"),
    cannot_fail=True,
)
def end_of_month(day: date) -> date:
    """The last calendar day of the month."""
    return day.replace(day=monthrange(day.year, day.month)[1])


@builtin(
    "nth_weekday",
    [_DAY, _N, Argument("weekday", Kind.TEXT, choices=WEEKDAYS)],
    DATE,
    "{2} number {1} of the month of {0}",
    ('nth_weekday(2024-03-01, 3, "Wednesday")', "2024-03-20"),
)
def nth_weekday(day: date, n: Number, name: str) -> date | None:
    """The `n`th such weekday of the month of `day`, counted from the end if `n` is negative.
    Missing if there is none."""
    month = [day.replace(day=number) for number in range(1, end_of_month(day).day + 1)]
    found = [each for each in month if WEEKDAYS[each.weekday()] == name]
    count = whole(n, "A count of weeks")
    if not 0 < abs(count) <= len(found):
        return None
    return found[count - 1] if count > 0 else found[count]


@builtin(
    "days_between",
    _RANGE,
    NUMBER,
    "the number of days from {0} to {1}",
    ("days_between(2024-02-28, 2024-03-01)", "2"),
    cannot_fail=True,
)
def days_between(start: date, end: date) -> int:
    """Calendar days from `start` to `end`; negative if `end` is earlier."""
    return (end - start).days


@builtin(
    "make_date",
    [Argument("year", Kind.NUMBER), Argument("month", Kind.NUMBER), Argument("day", Kind.NUMBER)],
    DATE,
    "day {2} of month {1} of {0}",
    ("make_date(year_of(2024-04-08), 12, 31)", "2024-12-31"),
)
def make_date(year: Number, month: Number, day: Number) -> date:
    """The date with these parts. One that does not exist is an error."""
    parts = whole(year, "A year"), whole(month, "A month"), whole(day, "A day of the month")
    try:
        return date(*parts)
    except (ValueError, OverflowError):
        remedy = "To count on from a date, add a period to it; for a month's last day, use `end_of_month`."
        raise Undefined(f"There is no day {day} in month {month} of the year {year}.", remedy) from None


@builtin("year_of", [_DAY], NUMBER, "the year of {0}", ("year_of(2024-04-08)", "2024"), cannot_fail=True)
def year_of(day: date) -> int:
    """The year."""
    return day.year


@builtin("month_of", [_DAY], NUMBER, "the month of {0}", ("month_of(2024-04-08)", "4"), cannot_fail=True)
def month_of(day: date) -> int:
    """The month, from 1 to 12."""
    return day.month


@builtin("day_of", [_DAY], NUMBER, "the day of the month of {0}", ("day_of(2024-04-08)", "8"), cannot_fail=True)
def day_of(day: date) -> int:
    """The day of the month."""
    return day.day


@builtin(
    "weekday_of",
    [_DAY],
    Type(Kind.TEXT, choices=WEEKDAYS),
    "the weekday of {0}",
    ("weekday_of(2024-04-08)", '"Monday"'),
    cannot_fail=True,
)
def weekday_of(day: date) -> str:
    """The weekday's English name."""
    return WEEKDAYS[day.weekday()]


@builtin(
    "calendar_days",
    _RANGE,
    DATE,
    "the calendar days from {0} to {1}",
    ("count(calendar_days(2024-04-05, 2024-04-08))", "4"),
    column="day",
)
def calendar_days(start: date, end: date) -> list[date]:
    """A set with a row for each day from `start` to `end`, both included, in the column `day`."""
    check_length((end - start).days)
    return [start + timedelta(offset) for offset in range((end - start).days + 1)]


@builtin(
    "business_days",
    _RANGE,
    DATE,
    "the business days from {0} to {1}",
    ("count(business_days(2024-04-05, 2024-04-08))", "2"),
    clock=True,
    column="day",
)
def business_days(clock: BusinessDays, start: date, end: date) -> list[date]:
    """The same as `calendar_days`, but without the closed days."""
    check_length((end - start).days)
    return clock.open_days(start, end)


@builtin(
    "business_days",
    [*_RANGE, _CALENDAR],
    DATE,
    "the business days from {0} to {1} in the calendar {2}",
    ('count(business_days(2024-04-30, 2024-05-02, "settlement"))', "2"),
    clock=True,
    column="day",
)
def business_days_in(clock: Clock, start: date, end: date, calendar: str) -> list[date]:
    """The same, in a named calendar."""
    return business_days(clock.named(calendar), start, end)


def check_length(rows: int) -> None:
    """Raises Undefined if a generated set may not have this many rows."""
    if rows > LONGEST_SEQUENCE:
        raise Undefined(f"This would make more than {LONGEST_SEQUENCE:,} rows.", "Narrow it.", "too-large")
