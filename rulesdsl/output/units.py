"""The units in which published values, and their moves, are shown."""

from decimal import Decimal
from fractions import Fraction

from rulesdsl.functions.showing import exact_decimal

UNIT_SIGNS = {"percent": "%", "bp": "bp", "number": ""}
_PLACES = 400  # more than any input may have


def size_of(unit: str, old: Decimal | None, new: Decimal | Fraction | None) -> tuple[Decimal | None, str]:
    """How far a published value moved, and in what: basis points for a rate."""
    name = "" if unit == "number" else "bp"
    if old is None or new is None:
        return None, name
    return exact_decimal((Fraction(new) - Fraction(old)) * (100 if unit == "percent" else 1), _PLACES), name
