"""Times of day and timestamps as people write them, to the nanosecond."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta, tzinfo

from rulesdsl.graph.types import DAY, SECOND
from rulesdsl.reading.cells.conventions import Convention
from rulesdsl.reading.cells.dates import match_date, read_date
from rulesdsl.reading.problem_log import BadCell

_CLOCK = re.compile(
    r"(?P<before>午前|午後)? ?(?P<hour>[0-9]{1,2})[:時](?P<minute>[0-9]{2}|[0-9](?=分))分?"
    r"(?::?(?P<second>(?<=[:分])[0-9]{2}|[0-9](?=秒))(?:[.,](?P<part>[0-9]{1,9})0*)?秒?)? ?(?P<after>[ap]\.?m\.?)?"
)
_ZONE = r"(?P<zone>[a-z]{1,5})?(?:(?P<sign>[+\-−])(?P<hours>[01]?[0-9])(?::?(?P<minutes>[0-5][0-9]))?)?"
_STAMP = re.compile(rf"(?P<date>.+?)(?:t|,? |_|(?<=[日)])|(?<=^[0-9]{{8}})-)(?P<clock>{_CLOCK.pattern}) ?{_ZONE}")
_COMPACT = re.compile(r"^([0-9]{8})[t _]?([0-9]{2})([0-9]{2})([0-9]{2})(?![0-9])")
# Seconds or their thousandths, millionths or billionths, from the year 2001. Other lengths could be several things,
# and so could ten digits that start like a year of today: they may be a date with an hour.
_COUNT = re.compile(r"(?!(?:199|20[0-2])[0-9]{7}$)([1-3][0-9]{9}(?:[0-9]{3}){0,3})(?:\.([0-9]{1,9}))?")
# A date and a time with nothing between their digits, such as `2404011145`. As a count it would be after 2033.
_RUN_TOGETHER = re.compile(r"(?:20[0-9]{2}|[23][0-9])(?:0[1-9]|1[0-2])[0-3][0-9][0-2][0-9][0-5][0-9](?:[0-9]{4})?")
# A spreadsheet's count of days from 2009 to 2036, as it shows a timestamp that has lost its format.
_SERIAL = re.compile(r"4[0-9]{4}(?:\.([0-9]+))?")
_FIX = re.compile(r"[0-9]{8}-[0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?")
_EPOCH = date(1970, 1, 1).toordinal()
# What 64 bits of nanoseconds hold, with room for any offset.
_YEARS = range(1700, 2261)
_LONGEST = 80


def read_time(text: str) -> int:
    """Nanoseconds since midnight. Raises BadCell."""
    clock = _CLOCK.fullmatch(text.lower())
    since_midnight = _since_midnight(clock) if clock else None
    if since_midnight is None:
        raise BadCell("bad-time", "is not a time of day", "Write it as 11:45 or 11:45:00, with no date or offset.")
    return since_midnight


def read_day(text: str, order: Convention) -> date:
    """A date, which programs often write with a time of midnight."""
    stamp = _match_stamp(text) if ":" in text else None
    if stamp and _since_midnight(stamp) != 0:
        raise BadCell("bad-date", "has a time of day, but the column holds dates", "Give the date alone.")
    return read_date(stamp["date"] if stamp else text[:_LONGEST], order)


def read_timestamp(text: str, order: Convention, zone: tzinfo) -> int:
    """Nanoseconds since 1970 in UTC. A text with no offset is a time in `zone`. Raises BadCell."""
    if (count := read_epoch(text)) is not None and not _RUN_TOGETHER.fullmatch(text):
        return count
    stamp = _match_stamp(text)
    since_midnight = _since_midnight(stamp) if stamp else None
    day = match_date(stamp["date"], order) if stamp else None
    if stamp is None or since_midnight is None or day is None:
        remedy = "Write both, such as 2024-04-01 11:45:00 or 2024-04-01T02:45:00Z."
        if are_serials([text]):
            remedy = "It may be a spreadsheet's count of days. Format the column as dates with times, and save again."
        elif is_clock(text) or (stamp is None and match_date(text.lower()[:_LONGEST], order)):
            remedy += " If they stand in two columns, name both with the option `column.NAME=DATE HEADER+TIME HEADER`."
        raise BadCell("bad-timestamp", "is not a date with a time of day", remedy)
    if day.year not in _YEARS:
        raise BadCell("bad-timestamp", f"is not in the years {_YEARS[0]} to {_YEARS[-1]}", "Correct the cell.")
    offset = _offset(stamp, datetime(day.year, day.month, day.day) + timedelta(seconds=since_midnight // SECOND), zone)
    return (day.toordinal() - _EPOCH) * DAY + since_midnight - offset * SECOND


def read_epoch(text: str) -> int | None:
    """Nanoseconds since 1970, if the text is a count since then."""
    parts = _COUNT.fullmatch(text)
    return int((parts[1] + (parts[2] or "")).ljust(19, "0")[:19]) if parts else None


def day_of_epoch(nanoseconds: int, zone: tzinfo) -> date:
    """The day that starts at this moment, in UTC or in `zone`. Raises BadCell."""
    for each in (UTC, zone):
        day, since_midnight = on_the_clock(nanoseconds, each)
        if since_midnight == 0:
            return day
    raise BadCell("bad-date", "has a time of day, but the column holds dates", "Give the date alone.")


def on_the_clock(nanoseconds: int, zone: tzinfo) -> tuple[date, int]:
    """The day of a moment in a zone, and the nanoseconds that its clocks show."""
    seconds, part = divmod(nanoseconds, SECOND)
    local = (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)).astimezone(zone)
    return local.date(), (local.hour * 3600 + local.minute * 60 + local.second) * SECOND + part


def is_fix_timestamp(text: str) -> bool:
    """Whether it is like `20240401-02:45:00`, which the FIX protocol defines as UTC."""
    return _FIX.fullmatch(text) is not None


def is_clock(text: str) -> bool:
    """Whether it is a time of day with no date, perhaps with a zone or without its colons."""
    return re.fullmatch(rf"{_CLOCK.pattern} ?{_ZONE}|[0-9]{{5,6}}(?:\.[0-9]+)?", text.lower()[:_LONGEST]) is not None


def are_serials(texts: Sequence[str]) -> bool:
    """Whether texts like `45413.48958` count days, and are not times such as 4:54:13 without their colons."""
    places = set()
    for text in texts:
        if not (parts := _SERIAL.fullmatch(text)):
            return False
        places.add(len(parts[1] or ""))
    # A clock counts thousandths, millionths or billionths of a second.
    return max(places, default=0) not in (0, 3, 6, 9)


def _match_stamp(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    text = text.lower()
    return _STAMP.fullmatch(text if ":" in text[:15] else _COMPACT.sub(r"\1 \2:\3:\4", text))


def _since_midnight(clock: re.Match[str]) -> int | None:
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if clock["after"] or clock["before"]:
        if hour > 12 or (clock["after"] and clock["before"]):
            return None
        hour %= 12
        if clock["before"] == "午後" or (clock["after"] or "").startswith("p"):
            hour += 12
    if hour > 23 or minute > 59 or second > 59:
        return None
    return (hour * 3600 + minute * 60 + second) * SECOND + int((clock["part"] or "").ljust(9, "0"))


def _offset(stamp: re.Match[str], local: datetime, zone: tzinfo) -> int:
    """Seconds ahead of UTC."""
    name = stamp["zone"]
    if name in ("z", "utc", "gmt") or (stamp["sign"] and not name):
        seconds = int(stamp["hours"] or 0) * 3600 + int(stamp["minutes"] or 0) * 60
        return seconds if stamp["sign"] == "+" else -seconds
    early, late = local.replace(tzinfo=zone), local.replace(tzinfo=zone, fold=1)
    first, second = (int((each.utcoffset() or timedelta()).total_seconds()) for each in (early, late))
    remedy = "Add its offset from UTC, such as +01:00."
    if first < second:
        raise BadCell("skipped-time", f"does not exist in {zone}, where the clocks went forward", remedy)
    if name:
        # An abbreviation means different things around the world, so only the rulebook's own is known.
        for moment, offset in ((early, first), (late, second)):
            if (moment.tzname() or "").lower() == name and not stamp["sign"]:
                return offset
        raise BadCell("bad-timestamp", f"names a time zone that is neither UTC nor that of {zone}", remedy)
    if first > second:
        raise BadCell("ambiguous-time", f"happened twice in {zone}, where the clocks went back", remedy)
    return first
