"""The calendar and the time zone."""

import calendar
from datetime import UTC, date, datetime, timedelta
from importlib.resources import files
from zoneinfo import ZoneInfo

import holidays
from dateutil.easter import easter

from tests.reference.scalars import DAY, SECOND, Stop, Time, Timestamp

WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def listed(entry):
    """One item needs no brackets."""
    if entry is None:
        return []
    return entry if isinstance(entry, list) else [entry]


def zone_named(name):
    try:
        with files("tzdata.zoneinfo").joinpath(name).open("rb") as file:
            return ZoneInfo.from_file(file, name)
    except (OSError, ValueError):
        raise Stop(f"no zone {name}") from None


def moment(day, time, zone):
    """Python's first reading of a repeated or skipped time is the language's too."""
    if not 1678 <= day.year <= 2261:
        raise Stop("too far off for a timestamp")
    seconds, rest = divmod(time, SECOND)
    wall = datetime(day.year, day.month, day.day) + timedelta(seconds=seconds)
    return Timestamp((wall.replace(tzinfo=zone) - _EPOCH) // timedelta(seconds=1) * SECOND + rest)


def later(day, months, days):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1])) + timedelta(days)


class Clock:
    def __init__(self, rules, zone):
        self.zone = zone_named(zone)
        self._rules = rules
        self._weekend = [day.capitalize() for day in listed(rules.get("weekend", ["Saturday", "Sunday"]))]
        self._holidays = ()
        if code := rules.get("country") or rules.get("market"):
            categories = listed(rules.get("categories")) or None
            self._holidays = getattr(holidays, code)(subdiv=rules.get("subdivision"), categories=categories)

    def is_open(self, day):
        if self._names(day, "open"):
            return True
        return not (self._names(day, "closed") or WEEKDAYS[day.weekday()] in self._weekend or day in self._holidays)

    def shift(self, day, count):
        if abs(count) > 100_000:
            raise Stop("too many business days")
        step = timedelta(1 if count > 0 else -1)
        for _ in range(abs(count)):
            day += step
            while not self.is_open(day):
                day += step
        return day

    def date_of(self, timestamp):
        return self._local(timestamp).date()

    def time_of(self, timestamp):
        return Time((timestamp + self._local(timestamp).utcoffset() // timedelta(seconds=1) * SECOND) % DAY)

    def _local(self, timestamp):
        return (_EPOCH + timedelta(seconds=timestamp // SECOND)).astimezone(self.zone)

    def _names(self, day, key):
        for rule in listed(self._rules.get(key)):
            if rule.lower().startswith("easter"):
                if (day - easter(day.year)).days == int(rule[6:].replace(" ", "") or 0):
                    return True
            elif rule in (day.isoformat(), day.isoformat()[5:]):
                return True
        return False
