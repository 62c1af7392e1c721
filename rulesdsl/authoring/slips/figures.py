"""What a written figure, or a first or last day, could have been by a slip."""

from datetime import date, timedelta
from fractions import Fraction

from rulesdsl.data.calendars import Calendar
from rulesdsl.functions.showing import exact_decimal, show
from rulesdsl.graph.provenance import Span
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import DAY, SECOND, UNITS, Kind, Period, Scalar, Type
from rulesdsl.problems import RulesError

_ONE_DAY = timedelta(1)
# For each mode, those that it is easily taken for.
MISTAKEN_MODES = {
    "half_up": ("half_even", "half_ceiling", "up"),
    "half_down": ("half_even", "half_floor", "down"),
    "half_even": ("half_up", "half_down"),
    "half_ceiling": ("half_up", "half_even", "ceiling"),
    "half_floor": ("half_down", "half_even", "floor"),
    "up": ("half_up", "ceiling"),
    "down": ("half_down", "floor"),
    "ceiling": ("half_ceiling", "up"),
    "floor": ("half_floor", "down"),
}


def neighbours(value: Scalar, type: Type) -> list[Scalar]:
    """The figure with its last digit one lower and one higher. Zero only rises, and a text has no neighbours."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, date):
        return [value - _ONE_DAY, value + _ONE_DAY] if date.min < value < date.max else []
    if isinstance(value, Period):
        months, days = value
        if months:
            return [Period(months - 1, days), Period(months + 1, days)]
        return [Period(0, days - 1), Period(0, days + 1)] if days else [Period(0, 1)]
    if not isinstance(value, int | Fraction):
        return []
    step = _last_digit(value, type)
    found = [value - step, value + step] if value else [step]
    if type.kind == Kind.TIME:
        found = [each for each in found if each <= DAY]
    return [each.numerator if each.denominator == 1 else each for each in found]


def _last_digit(value: int | Fraction, type: Type) -> int | Fraction:
    if type.kind != Kind.NUMBER:
        return SECOND if value % SECOND == 0 else SECOND // 1000
    unit = UNITS["percent" if type.unit == "share" else type.unit or "number"]
    written = exact_decimal(value / unit)
    places = len(f"{written:f}".partition(".")[2]) if written is not None else 0
    return unit * Fraction(1, 10**places)


def spelled(value: Scalar, type: Type) -> str:
    """A figure as a slip's name has it. A comma would split a waiver's list."""
    return show(value, type).replace(",", "_")


class DayMoves:
    """Moves a first or last day just far enough to gain or lose one day of fixings."""

    def __init__(self, rulebook: Rulebook) -> None:
        calendar = Calendar(rulebook)
        self._calendars = [calendar.named(benchmark.calendar) for benchmark in rulebook.benchmarks.values()]

    def of_first(self, first: date, life: Span) -> list[date]:
        """The other first days, where the day gained or lost is within `life`."""
        if first == date.min:
            return []
        gained, lost = self._open_day(first - _ONE_DAY, -1), self._open_day(first, 1)
        moves = []
        if gained and gained in life:
            moves.append(gained)
        if lost and lost in life:
            moves.append(lost + _ONE_DAY)
        return moves

    def of_last(self, last: date, life: Span) -> list[date]:
        if last == date.max:
            return []
        return [first - _ONE_DAY for first in self.of_first(last + _ONE_DAY, life)]

    def _open_day(self, day: date, direction: int) -> date | None:
        """The nearest day with fixings, from this one on. None if the calendars do not reach that far."""
        try:
            days = [day if each.is_open(day) else each.shift(day, direction) for each in self._calendars]
        except (RulesError, OverflowError):
            return None
        return min(days, key=lambda each: abs(each - day), default=None)
