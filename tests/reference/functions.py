"""The operators and functions of docs/functions.md that are missing if any argument is."""

import calendar
import operator
from datetime import date, timedelta
from fractions import Fraction

from tests.reference import numbers
from tests.reference.clock import WEEKDAYS, later, moment, zone_named
from tests.reference.scalars import DAY, Duration, Period, Stop, Time, Timestamp, folded, whole

_LONGEST_SEQUENCE = 100_000


def _in_range(kind, nanoseconds):
    if abs(nanoseconds) >= 2**63:
        raise Stop("too far off")
    return kind(nanoseconds)


def add(a, b):
    if isinstance(b, Period):
        return later(a, b.months, b.days)
    return _in_range(type(a), a + b) if isinstance(b, Duration) else a + b


def subtract(a, b=None):
    if b is None:
        return Period(-a.months, -a.days) if isinstance(a, Period) else -a
    if isinstance(b, Time | Timestamp):
        return _in_range(Duration, a - b)
    return add(a, Duration(-b) if isinstance(b, Duration) else subtract(b))


def multiply(a, b):
    if isinstance(b, Period):
        return Period(whole(a) * b.months, whole(a) * b.days)
    return _in_range(Duration, whole(a * b)) if isinstance(b, Duration) else a * b


def divide(a, b):
    if b == 0:
        raise Stop("division by zero")
    return Fraction(a) / Fraction(b)


def is_multiple(number, step):
    return numbers.round_to(number, step) == number


def end_of_month(day):
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def nth_weekday(day, n, weekday):
    days = [each for each in calendar_days(day.replace(day=1), end_of_month(day)) if weekday_of(each) == weekday]
    by_number = dict(enumerate(days, 1)) | {-count: each for count, each in enumerate(reversed(days), 1)}
    return by_number.get(whole(n))


def weekday_of(day):
    return WEEKDAYS[day.weekday()]


def round_significant(number, digits, mode="half_up"):
    if not 1 <= whole(digits) <= 100:
        raise Stop("a bad count of digits")
    step = Fraction(1)
    while number and abs(number) / step >= 10 ** int(digits):
        step *= 10
    while number and abs(number) / step < 10 ** int(digits - 1):
        step /= 10
    return numbers.round_to(number, step, mode)


def make_date(year, month, day):
    return date(whole(year), whole(month), whole(day))


def year_fraction(start, end, basis, maturity=None):
    earlier, later = sorted([start, end])
    if basis == "act/365l":
        return Fraction((end - start).days, 366 if calendar.isleap(later.year) else 365)
    if basis == "act/365l annual":
        days = [earlier + timedelta(offset + 1) for offset in range((later - earlier).days)]
        return Fraction((end - start).days, 366 if any((day.month, day.day) == (2, 29) for day in days) else 365)
    if basis in ("act/360", "act/365"):
        return Fraction((end - start).days, int(basis[-3:]))
    if basis == "act/act":
        if end < start:
            return -year_fraction(end, start, basis)
        total = Fraction(0)
        for year in range(start.year, end.year + 1):
            last = end if year == end.year else date(year + 1, 1, 1)
            total += Fraction((last - max(start, date(year, 1, 1))).days, 366 if calendar.isleap(year) else 365)
        return total
    first, last = min(start.day, 30), end.day
    if last == 31 and (basis == "30e/360" or first == 30):
        last = 30
    if basis == "30e/360 isda":
        first, last = (30 if day == end_of_month(day) else day.day for day in (start, end))
        if end == maturity != start and end.month == 2:
            last = end.day
    return Fraction(360 * (end.year - start.year) + 30 * (end.month - start.month) + last - first, 360)


def slot(timestamp, start, length):
    return Fraction((timestamp - start) // _above_zero(length) + 1)


def slot_ending(timestamp, start, length):
    return slot(timestamp - 1, start, length)


def calendar_days(start, end):
    if (end - start).days > _LONGEST_SEQUENCE:
        raise Stop("too many rows")
    return [start + timedelta(offset) for offset in range((end - start).days + 1)]


def moments(start, end, length):
    if (end - start) // _above_zero(length) > _LONGEST_SEQUENCE:
        raise Stop("too many rows")
    return [Timestamp(each) for each in range(start, end + 1, length)]


def _above_zero(length):
    if length <= 0:
        raise Stop("a length must be above zero")
    return length


def functions(clock):
    """Each by its name. Texts come to `=`, `!=` and `in` already folded, unless one is verbatim."""

    def adjust(day, convention, name=None):
        step, days = 1 if convention.endswith("following") else -1, clock.named(name)
        if days.is_open(day):
            return day
        if convention.startswith("modified") and days.shift(day, step).month != day.month:
            step = -step
        return days.shift(day, step)

    def business_days(start, end, name=None):
        return list(filter(clock.named(name).is_open, calendar_days(start, end)))

    def any_year_fraction(start, end, basis, further=None):
        if basis != "business/252":
            return year_fraction(start, end, basis, further)
        count = len(business_days(min(start, end), max(start, end) - timedelta(1), further))
        return Fraction(count if start < end else -count, 252)

    def clock_time_between(start, end):
        days = (clock.date_of(end) - clock.date_of(start)).days
        return _in_range(Duration, days * DAY + clock.time_of(end) - clock.time_of(start))

    return {
        "+": add,
        "-": subtract,
        "*": multiply,
        "/": divide,
        "=": operator.eq,
        "!=": operator.ne,
        "<": operator.lt,
        "<=": operator.le,
        ">": operator.gt,
        ">=": operator.ge,
        "not": operator.not_,
        "in": lambda text, items: text in items,
        "overlaps": lambda a, b: any(folded(one) == folded(other) for one in a for other in b),
        "concat": lambda *texts: "".join(texts),
        "abs": abs,
        "least": min,
        "greatest": max,
        "sqrt": numbers.sqrt,
        "power": numbers.power,
        "ln": numbers.ln,
        "exp": numbers.exp,
        "round_to": numbers.round_to,
        "is_multiple": is_multiple,
        "business_day": lambda n, day, name=None: clock.named(name).shift(day, whole(n)),
        "is_business_day": lambda day, name=None: clock.named(name).is_open(day),
        "adjust": adjust,
        "start_of_month": lambda day: day.replace(day=1),
        "end_of_month": end_of_month,
        "nth_weekday": nth_weekday,
        "days_between": lambda start, end: Fraction((end - start).days),
        "year_fraction": any_year_fraction,
        "make_date": make_date,
        "clock_time_between": clock_time_between,
        "round_significant": round_significant,
        "year_of": lambda day: Fraction(day.year),
        "month_of": lambda day: Fraction(day.month),
        "day_of": lambda day: Fraction(day.day),
        "weekday_of": weekday_of,
        "at": lambda day, time: moment(day, time, clock.zone),
        "at_in_zone": lambda day, time, zone: moment(day, time, zone_named(zone)),
        "date_of": clock.date_of,
        "time_of": clock.time_of,
        "slot": slot,
        "slot_ending": slot_ending,
        "calendar_days": calendar_days,
        "business_days": business_days,
        "moments": moments,
    }
