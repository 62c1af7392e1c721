"""Times, timestamps and durations"""

from datetime import UTC, date, datetime, timedelta
from typing import Protocol
from zoneinfo import ZoneInfo

from rulesdsl.functions.arithmetic import divide
from rulesdsl.functions.dates import check_length
from rulesdsl.functions.registry import Argument, Clock, Undefined, builtin
from rulesdsl.functions.zones import Zones
from rulesdsl.graph.types import DATE, DAY, NUMBER, SECOND, TIMESTAMP, Kind, Number, Type

FIRST_TIMED, LAST_TIMED = date(1678, 1, 1), date(2261, 12, 31)  # the days that a timestamp can be of
EPOCH = datetime(1970, 1, 1)
_UTC_EPOCH = EPOCH.replace(tzinfo=UTC)
_ONE_SECOND = timedelta(seconds=1)

_TIME, _DURATION = Type(Kind.TIME), Type(Kind.DURATION)
_MOMENT, _START = Argument("moment", Kind.TIMESTAMP), Argument("start", Kind.TIMESTAMP)
_OF_DAY, _LENGTH = Argument("time", Kind.TIME), Argument("length", Kind.DURATION)
_DAY = Argument("day", Kind.DATE)


class _WorldClock(Protocol):
    """A clock that also has the run's other zones."""

    zones: Zones


def offset_at(moment: int, zone: ZoneInfo) -> int:
    """What the zone adds to UTC at this moment."""
    offset = (_UTC_EPOCH + timedelta(seconds=moment // SECOND)).astimezone(zone).utcoffset()
    return (offset or timedelta()) // _ONE_SECOND * SECOND


def moment_in(zone: ZoneInfo, day: date, time: int) -> int:
    """The timestamp at which the zone's clocks show this time on this day."""
    if not FIRST_TIMED <= day <= LAST_TIMED:
        raise Undefined(f"{day} is too far off for a timestamp.", "Timestamps run from 1678 to 2261.")
    wall = (day - EPOCH.date()).days * DAY + time
    offset = zone.utcoffset(EPOCH + timedelta(seconds=wall // SECOND)) or timedelta()
    return wall - offset // _ONE_SECOND * SECOND


@builtin(
    "at",
    [_DAY, _OF_DAY],
    TIMESTAMP,
    "{1} on {0}",
    ("(2024-04-08 at 24:00) = (2024-04-09 at 00:00)", "true"),
    clock=True,
)
def at(clock: Clock, day: date, time: int) -> int:
    """That time on that day, in the rulebook's zone. A time that daylight saving repeats is its first occurrence;
    one that it skips is read on the clock from before the change."""
    return moment_in(clock.zone, day, time)


@builtin(
    "at_in_zone",
    [_DAY, _OF_DAY, Argument("zone", Kind.TEXT)],
    TIMESTAMP,
    "{1} on {0} in the time zone {2}",
    ('at_in_zone(2024-07-01, 11:00, "UTC") - at_in_zone(2024-07-01, 11:00, "Europe/Paris")', "2h"),
    clock=True,
)
def at_in_zone(clock: _WorldClock, day: date, time: int, zone: str) -> int:
    """The same as `at`, but in another time zone."""
    return moment_in(clock.zones.named(zone), day, time)


@builtin(
    "date_of",
    [_MOMENT],
    DATE,
    "the date of {0}",
    ("date_of(2024-04-08 at 23:59)", "2024-04-08"),
    clock=True,
    cannot_fail=True,
)
def date_of(clock: Clock, moment: int) -> date:
    """The date in the rulebook's zone."""
    return EPOCH.date() + timedelta((moment + offset_at(moment, clock.zone)) // DAY)


@builtin(
    "time_of",
    [_MOMENT],
    _TIME,
    "the time of day of {0}",
    ("time_of(2024-04-08 at 23:59)", "23:59"),
    clock=True,
    cannot_fail=True,
)
def time_of(clock: Clock, moment: int) -> int:
    """The time of day in the rulebook's zone."""
    return (moment + offset_at(moment, clock.zone)) % DAY


@builtin("+", [_MOMENT, _LENGTH], TIMESTAMP, "{1} after {0}", ("time_of((2024-04-08 at 23:30) + 1h)", "00:30"))
@builtin("+", [_OF_DAY, _LENGTH], _TIME, "{1} after {0}", ("11:20 + 15min", "11:35"))
@builtin("+", [_LENGTH, _LENGTH], _DURATION, "{0} plus {1}", ("1h + 30min", "90min"))
def after(start: int, length: int) -> int:
    """A time or moment that is later by that much elapsed time, or the sum of two lengths."""
    return _storable(start + length)


@builtin("-", [_MOMENT, _LENGTH], TIMESTAMP, "{1} before {0}", ("time_of((2024-04-08 at 16:00) - 1h)", "15:00"))
@builtin("-", [_OF_DAY, _LENGTH], _TIME, "{1} before {0}", ("11:00 - 30min", "10:30"))
@builtin("-", [_LENGTH, _LENGTH], _DURATION, "{0} less {1}", ("1h - 30s", "3570s"))
def before(start: int, length: int) -> int:
    """A time or moment that is earlier by that much elapsed time, or the difference of two lengths."""
    return _storable(start - length)


@builtin(
    "-",
    [_MOMENT, _START],
    _DURATION,
    "the time from {1} to {0}",
    ("(2024-04-09 at 9:00) - (2024-04-08 at 9:00)", "24h"),
)
@builtin("-", [_OF_DAY, _OF_DAY], _DURATION, "the time from {1} to {0}", ("10:10 - 09:50", "20min"))
def elapsed(end: int, start: int) -> int:
    """The time that passes from the second to the first."""
    return _storable(end - start)


@builtin(
    "clock_time_between",
    [_START, Argument("end", Kind.TIMESTAMP)],
    _DURATION,
    "the time by the clock from {0} to {1}",
    ("clock_time_between(2024-03-30 at 09:00, 2024-03-31 at 10:00)", "25h"),
    clock=True,
)
def clock_time_between(clock: Clock, start: int, end: int) -> int:
    """From `start` to `end` as the rulebook's clocks show them, so that every day has 24 hours.
    `end - start` is the time that really passes, which differs when the clocks change."""
    return elapsed(end + offset_at(end, clock.zone), start + offset_at(start, clock.zone))


@builtin("*", [Argument("n", Kind.NUMBER), _LENGTH], _DURATION, "{0} times {1}", ("40 * 30s", "20min"))
def scaled(n: Number, length: int) -> int:
    """A duration taken `n` times. The result must be a whole number of nanoseconds."""
    if (n * length).denominator != 1:
        raise Undefined("This duration is not a whole number of nanoseconds.")
    return _storable(int(n * length))


@builtin("/", [_LENGTH, _LENGTH], NUMBER, "{0} divided by {1}", ("90s / 1min", "1.5"))
def ratio(a: int, b: int) -> Number:
    """How many times the second duration goes into the first. Divide by `1s` for seconds."""
    return divide(a, b)


@builtin(
    "slot",
    [_MOMENT, _START, _LENGTH],
    NUMBER,
    "the period of {2}, counted from {1}, in which {0} falls",
    ("slot(2024-04-08 at 09:50:30, 2024-04-08 at 09:50, 30s)", "2"),
)
def slot(moment: int, start: int, length: int) -> int:
    """Cuts time into periods of this length and numbers them, from 1 at `start`.
    Each includes its start, not its end."""
    return (moment - start) // _positive(length) + 1


@builtin(
    "slot_ending",
    [_MOMENT, _START, _LENGTH],
    NUMBER,
    "the period of {2}, counted from {1} and including its end, in which {0} falls",
    ("slot_ending(2024-04-08 at 09:50:30, 2024-04-08 at 09:50, 30s)", "1"),
)
def slot_ending(moment: int, start: int, length: int) -> int:
    """The same as `slot`, but a period includes its end and not its start."""
    return -((start - moment) // _positive(length))


@builtin(
    "moments",
    [_START, Argument("end", Kind.TIMESTAMP), _LENGTH],
    TIMESTAMP,
    "the moments every {2} from {0} to {1}",
    ("count(moments(2024-04-08 at 10:58, 2024-04-08 at 11:00, 30s))", "5"),
    column="moment",
)
def moments(start: int, end: int, length: int) -> list[int]:
    """A set with a row for `start` and for each `length` after it, up to and including `end`,
    in the column `moment`."""
    check_length((end - start) // _positive(length))
    return list(range(start, end + 1, length))


def _positive(length: int) -> int:
    if length <= 0:
        raise Undefined("The length must be above zero.")
    return length


def _storable(nanoseconds: int) -> int:
    if abs(nanoseconds) >= 2**63:
        raise Undefined("This time is more than 292 years off.", code="too-large")
    return nanoseconds
