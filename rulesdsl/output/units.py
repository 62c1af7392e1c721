"""The units in which published values, and their moves, are shown."""

from decimal import Decimal
from fractions import Fraction

from rulesdsl.functions.showing import as_decimal, exact_decimal

UNIT_SIGNS = {"percent": "%", "bp": "bp", "number": ""}
_PLACES = 400  # more than any input may have
_SHIFTS = {"number": 0, "percent": 2, "bp": 4}  # of the decimal point


def converted(value: Decimal | None, unit: str, into: str) -> Decimal | None:
    """A published value in another unit, with the same digits."""
    if value is None or unit == into:
        return value
    places = -int(value.as_tuple().exponent)
    digits = int(Fraction(value) * Fraction(10) ** places)
    return as_decimal(digits, places + _SHIFTS[unit] - _SHIFTS[into])


def with_sign(value: Decimal | None, unit: str) -> str | None:
    return None if value is None else f"{value:f}{UNIT_SIGNS[unit]}"


def size_of(unit: str, old: Decimal | None, new: Decimal | None) -> tuple[Decimal | None, str]:
    """How far a published value moved, and in what: basis points for a rate."""
    name = "" if unit == "number" else "bp"
    if old is None or new is None:
        return None, name
    return exact_decimal((Fraction(new) - Fraction(old)) * (100 if unit == "percent" else 1), _PLACES), name
