"""Values as people read them."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import assert_never

from rulesdsl.graph.types import SECOND, UNITS, Kind, Number, Period, Scalar, Type

SHOWN_PLACES = 12
_UNLIMITED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
_SUFFIXES = {"percent": ("percent", "%"), "share": ("percent", "%"), "bp": ("bp", "bp"), None: ("number", "")}


def as_decimal(integer: int, places: int) -> Decimal:
    """The integer over a power of ten."""
    return Decimal(integer).scaleb(-places, _UNLIMITED)


def exact_decimal(number: Number, most_places: int = 200) -> Decimal | None:
    """The number as a decimal, if it has one."""
    top, bottom = number.as_integer_ratio()
    if bottom.bit_length() > 4 * most_places:
        return None
    places = _places_of(bottom)
    if places is None or places > most_places:
        return None
    return as_decimal(top * 10**places // bottom, places)


def exact_text(number: Number) -> str:
    """As a decimal, or else as a fraction. `Fraction` reads either back."""
    exact = exact_decimal(number)
    return str(number) if exact is None else f"{exact:f}"


@lru_cache(maxsize=1024)
def _places_of(denominator: int) -> int | None:
    """The decimal places that a fraction with this denominator takes, or None if they never end."""
    return next((places for places in range(denominator.bit_length()) if 10**places % denominator == 0), None)


def show_number(number: Number, places: int = SHOWN_PLACES) -> str:
    """In full if it ends within twice `places`, and otherwise cut there, never rounded, with an ellipsis."""
    if type(number) is int and -10_000 < number < 10_000:
        return str(number)
    if (exact := exact_decimal(number, 2 * places)) is not None:
        return f"{exact:f}" if exact.adjusted() < 4 else f"{exact:,f}"
    cut = as_decimal(abs(number.numerator) * 10**places // number.denominator, places)
    return f"{'-' if number < 0 else ''}{cut:f}…"


def as_datetime(moment: int, zone: tzinfo) -> datetime:
    return (datetime(1970, 1, 1, tzinfo=UTC) + timedelta(microseconds=moment // 1000)).astimezone(zone)


def show(value: Scalar, type: Type, zone: tzinfo | None = None) -> str:
    """A value of this type as text. A timestamp is shown in `zone`, or else in UTC."""
    if value is None:
        return "missing"
    match type.kind:
        case Kind.NUMBER:
            assert isinstance(value, (int, Fraction))
            unit, suffix = _SUFFIXES[type.unit]
            return show_number(value * UNITS[unit].denominator) + suffix
        case Kind.FLAG:
            return "true" if value else "false"
        case Kind.TIME:
            assert isinstance(value, int)
            return _time(value)
        case Kind.TIMESTAMP:
            assert isinstance(value, int)
            return f"{as_datetime(value, zone or UTC):%Y-%m-%d %H:%M:%S}{_subsecond(value)}"
        case Kind.DURATION:
            assert isinstance(value, int)
            return _duration(value)
        case Kind.PERIOD:
            assert isinstance(value, Period)
            return _period(value)
        case Kind.LIST:
            assert isinstance(value, Iterable)
            return ", ".join(map(str, value)) or "none"
        case Kind.TEXT | Kind.DATE | Kind.MISSING:
            return str(value)
        case _:
            assert_never(type.kind)


def _time(nanoseconds: int) -> str:
    sign = "-" if nanoseconds < 0 else ""
    minutes, seconds = divmod(abs(nanoseconds) // SECOND, 60)
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{_subsecond(abs(nanoseconds))}"


def _duration(nanoseconds: int) -> str:
    """In whole hours or whole minutes if it can be, and otherwise in seconds."""
    for unit, length in (("h", 3600 * SECOND), ("min", 60 * SECOND)):
        if nanoseconds % length == 0:
            return f"{nanoseconds // length}{unit}"
    return f"{as_decimal(nanoseconds, 9).normalize():f}s"


def _subsecond(nanoseconds: int) -> str:
    return f".{nanoseconds % SECOND:09}".rstrip("0").rstrip(".")


def _period(period: Period) -> str:
    count, unit = (period.months, "month") if period.months else (period.days, "day")
    return f"{count} {unit}{'' if abs(count) == 1 else 's'}"
