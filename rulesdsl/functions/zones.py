"""The only place that makes time zones. They come from the `tzdata` package, so that every machine agrees."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import TypedDict, TypeVar
from zoneinfo import ZoneInfo

from rulesdsl.functions.registry import Undefined
from rulesdsl.problems import Place, Problem, warning

_EPOCH = datetime(1970, 1, 1)
_SECOND = timedelta(seconds=1)
_DAY = 86_400  # seconds
# The days around which `datetime` has room for any offset.
_STORABLE_DAYS = range(4, date.max.toordinal() - 3)

_Zone = TypeVar("_Zone", bound=ZoneInfo)


class StoredOffsets(TypedDict):
    """What a run consulted of one zone, as JSON."""

    days: list[list[str]]  # the first and last day of each stretch that `offsets` answers for
    offsets: list[list[int]]  # from this second since 1970 in UTC, the zone is this many seconds ahead


@cache
def zone_names() -> frozenset[str]:
    """The names that `tzdata` has."""
    return frozenset(files("tzdata").joinpath("zones").read_text("utf-8").split())


@cache
def find_zone(name: str) -> ZoneInfo:
    """The zone of this name: from `tzdata`, or else from the machine. Raises Undefined if neither has it."""
    return _load(ZoneInfo, name)


def is_machine_zone(name: str) -> bool:
    """Whether this machine has a zone of this name and `tzdata` has none, as with `localtime`."""
    try:
        find_zone(name)
    except Undefined:
        return False
    return name not in zone_names()


def machine_zone_warning(name: str, place: Place | None) -> Problem:
    message = f"The time zone `{name}` is not in the `tzdata` package, so results depend on this machine."
    return warning("machine-zone", message, place, "Use a name such as Europe/London or UTC.")


def for_callers(moment: datetime, name: str) -> datetime:
    """The same instant and wall time, in a zone that other programs can pickle, compare and put in a data frame.

    That is the standard library's zone of this name where it agrees, and otherwise the bare offset.
    """
    offset = moment.utcoffset() or timedelta()
    with suppress(KeyError, ValueError, OSError):
        standard = moment.astimezone(ZoneInfo(name))
        if standard.utcoffset() == offset:
            return standard
    return moment.astimezone(timezone(offset))


def _load(kind: type[_Zone], name: str) -> _Zone:
    if name in zone_names():
        with files("tzdata").joinpath(f"zoneinfo/{name}").open("rb") as file:
            return kind.from_file(file, key=name)
    try:
        return kind.no_cache(name)
    except (KeyError, ValueError, OSError):
        raise Undefined(f"There is no time zone `{name}`.", "Use a name such as Europe/London or UTC.") from None


class Zones:
    """The zones of one run. What `consulted` gives, given back as `known`, replays it under any later `tzdata`."""

    def __init__(self, known: Mapping[str, StoredOffsets] | None = None) -> None:
        self._known = known or {}
        self._zones: dict[str, _RunZone] = {}

    def named(self, name: str) -> ZoneInfo:
        """Raises Undefined if there is no such zone."""
        if name not in self._zones:
            self._zones.setdefault(name, _RunZone.of(name, self._known.get(name)))
        return self._zones[name]

    def consulted(self) -> dict[str, StoredOffsets]:
        return {name: self._zones[name].consulted() for name in sorted(self._zones)}

    def from_machine(self) -> list[str]:
        """The names asked for that `tzdata` lacks."""
        return sorted(self._zones.keys() - zone_names())


class _RunZone(ZoneInfo):
    """Notes the days that it is asked about, and answers for known days from their stored offsets.

    Whole days are kept, not single answers, since a later engine may ask about other moments of the same day.
    """

    _asked: set[int]  # ordinals, as are the known days
    _known_days: set[int]
    _starts: list[int]
    _offsets: list[int]

    @classmethod
    def of(cls, name: str, known: StoredOffsets | None) -> "_RunZone":
        zone = _load(cls, name)
        known = known or StoredOffsets(days=[], offsets=[])
        zone._asked = set()
        zone._known_days = set()
        for stretch in known["days"]:
            first, last = (date.fromisoformat(day).toordinal() for day in stretch)
            zone._known_days.update(range(first, last + 1))
        zone._starts = [start for start, _ in known["offsets"]]
        zone._offsets = [offset for _, offset in known["offsets"]]
        return zone

    def utcoffset(self, wall: datetime | None, /) -> timedelta | None:
        if wall is None or not self._note(wall):
            return super().utcoffset(wall)
        return self._stored_on_wall(_seconds_of(wall), wall.fold) * _SECOND

    def fromutc(self, utc: datetime, /) -> datetime:
        if not self._note(utc):
            return super().fromutc(utc)
        second = _seconds_of(utc)
        offset = self._stored_at(second)
        is_repeated = self._stored_on_wall(second + offset, fold=0) != offset
        return (utc + offset * _SECOND).replace(fold=int(is_repeated))

    def consulted(self) -> StoredOffsets:
        """The days asked about, with the offsets from a day before them to a day after."""
        stored = StoredOffsets(days=[], offsets=[])
        for first, last in _stretches(day for day in self._asked if day in _STORABLE_DAYS):
            stored["days"].append([str(date.fromordinal(first)), str(date.fromordinal(last))])
            midnights = [(day - _EPOCH.toordinal()) * _DAY for day in range(first - 1, last + 3)]
            stored["offsets"].append([midnights[0], self._offset_at(midnights[0])])
            # No zone changes its offset twice within a day.
            for before, after in pairwise(midnights):
                if (offset := self._offset_at(after)) != self._offset_at(before):
                    stored["offsets"].append([self._second_of_change(before, after), offset])
        return stored

    def _note(self, moment: datetime) -> bool:
        """Notes the day, and says whether its offsets are stored."""
        day = moment.toordinal()
        self._asked.add(day)
        return day in self._known_days

    def _stored_at(self, second: int) -> int:
        return self._offsets[bisect_right(self._starts, second) - 1]

    def _stored_on_wall(self, wall: int, fold: int) -> int:
        """A time that is repeated or skipped has the offset from before the change, or with `fold` from after it."""
        era = bisect_right(self._starts, wall - _DAY) - 1
        while era + 1 < len(self._starts):
            around = self._offsets[era : era + 2]
            if wall < self._starts[era + 1] + (min(around) if fold else max(around)):
                break
            era += 1
        return self._offsets[era]

    def _offset_at(self, second: int) -> int:
        utc = (_EPOCH + second * _SECOND).replace(tzinfo=self)
        return _seconds_of(super().fromutc(utc)) - second

    def _second_of_change(self, before: int, after: int) -> int:
        old = self._offset_at(before)
        return before + bisect_left(range(before, after), True, key=lambda second: self._offset_at(second) != old)


def _seconds_of(moment: datetime) -> int:
    """Since 1970, on the moment's own clock."""
    return (moment.replace(tzinfo=None) - _EPOCH) // _SECOND


def _stretches(days: Iterable[int]) -> list[list[int]]:
    """The first and last of each run of days. Days within a week of each other join, so that no margins overlap."""
    found: list[list[int]] = []
    for day in sorted(days):
        if found and day - found[-1][1] <= 7:
            found[-1][1] = day
        else:
            found.append([day, day])
    return found
