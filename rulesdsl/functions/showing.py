"""Values as people read them."""

from datetime import UTC, datetime, timedelta, tzinfo
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from functools import lru_cache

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
    places = _places_of(bottom) if bottom.bit_length() <= 4 * most_places else None
    return None if places is None or places > most_places else as_decimal(top * 10**places // bottom, places)


def exact_text(number: Number) -> str:
    """As a decimal, or else as a fraction. `Fraction` reads either back."""
    exact = exact_decimal(number)
    return str(number) if exact is None else f"{exact:f}"


@lru_cache(maxsize=1024)
def _places_of(denominator: int) -> int | None:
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
    if value is None:
        return "missing"
    match type.kind:
        case Kind.NUMBER:
            unit, suffix = _SUFFIXES[type.unit]
            return show_number(value * UNITS[unit].denominator) + suffix
        case Kind.FLAG:
            return "true" if value else "false"
        case Kind.TIME:
            minutes, seconds = divmod(abs(value) // SECOND, 60)
            return f"{'-' * (value < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{_subsecond(abs(value))}"
        case Kind.TIMESTAMP:
            return f"{as_datetime(value, zone or UTC):%Y-%m-%d %H:%M:%S}{_subsecond(value)}"
        case Kind.DURATION:
            size, unit = next(
                (n, u) for n, u in ((3600, "h"), (60, "min"), (1, "s")) if n == 1 or value % (n * SECOND) == 0
            )
            return f"{as_decimal(value // size, 9).normalize():f}{unit}"
        case Kind.PERIOD:
            return _period(value)
        case Kind.LIST:
            return ", ".join(value) or "none"
    return str(value)


def _subsecond(nanoseconds: int) -> str:
    return f".{nanoseconds % SECOND:09}".rstrip("0").rstrip(".")


def _period(period: Period) -> str:
    count, unit = (period.months, "month") if period.months else (period.days, "day")
    return f"{count} {unit}{'' if abs(count) == 1 else 's'}"
