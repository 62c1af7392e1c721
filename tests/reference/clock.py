"""The calendar and the time zone."""

import calendar
from datetime import UTC, date, datetime, timedelta
from importlib.resources import files
from zoneinfo import ZoneInfo

import holidays
import yaml
from dateutil.easter import easter

from rulesdsl.compiler.files import BUNDLED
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


def bundled_calendar(name):
    text = (BUNDLED / "common" / "calendars" / f"{name}.yaml").read_text("utf-8")
    return yaml.load(text, yaml.BaseLoader)["calendar"]


def is_named_by(rule, day):
    """Whether a text under `closed` or `open` names the day."""
    words, _, last = rule.lower().partition(" until ")
    words, _, first = words.partition(" from ")
    candidates = [day]
    if words.endswith(" or next monday") and day.weekday() == 0:
        candidates += [day - timedelta(1), day - timedelta(2)]
    words = words.removesuffix(" or next monday")
    return any(int(first or 1) <= each.year <= int(last or 9999) and _is(words, each) for each in candidates)


def _is(words, day):
    if words.startswith("easter"):
        return (day - easter(day.year)).days == int(words[6:].replace(" ", "") or 0)
    ordinals = [["first", "second", "third", "fourth", "fifth"][(day.day - 1) // 7]]
    if day.day + 7 > calendar.monthrange(day.year, day.month)[1]:
        ordinals.append("last")
    weekdays = [f"{ordinal} {day:%A of %B}".lower() for ordinal in ordinals]
    return words in (day.isoformat(), day.isoformat()[5:], *weekdays)


class Clock:
    def __init__(self, rules, zone, declared=None):
        """`declared` is the rulebook's `calendars`."""
        self.zone = zone_named(zone)
        self._rules = rules = rules if isinstance(rules, dict) else {"based_on": rules}
        self._declared, self._named = declared or {}, {}
        usual = [] if "based_on" in rules else ["Saturday", "Sunday"]
        self._weekend = [day.capitalize() for day in listed(rules.get("weekend", usual))]
        self._holidays = ()
        if code := rules.get("country") or rules.get("market"):
            categories = listed(rules.get("categories")) or None
            self._holidays = getattr(holidays, code)(subdiv=rules.get("subdivision"), categories=categories)

    def named(self, name):
        """With None, this one."""
        if name is None:
            return self
        if name not in self._named:
            rules = self._declared[name] if name in self._declared else bundled_calendar(name)
            self._named[name] = Clock(rules, self.zone.key, self._declared)
        return self._named[name]

    def is_open(self, day):
        if self._names(day, "open"):
            return True
        if self._names(day, "closed") or WEEKDAYS[day.weekday()] in self._weekend or day in self._holidays:
            return False
        return all(self.named(name).is_open(day) for name in listed(self._rules.get("based_on")))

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
        return any(is_named_by(rule, day) for rule in listed(self._rules.get(key)))
