"""Cells that arrive with a type, as the text that the parsers read."""

import math
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from numbers import Integral

from rulesdsl.reading.sheet import NUMERIC


def spell(value: object) -> str:
    """The text of a typed cell. That of a number starts with `NUMERIC`."""
    match value:
        case str():
            return clean(value)
        case None:
            return ""
        case bool():
            return "true" if value else "false"
        case float():
            return NUMERIC + digits_of(value)
        case Integral():
            return NUMERIC + str(Decimal(int(value)))
        case Decimal():
            return NUMERIC + str(value)
        case datetime() | date() | time():
            return value.isoformat()
        case timedelta() if timedelta() <= value < timedelta(days=1):
            return (datetime.min + value).time().isoformat()
        case list() | tuple():
            return ", ".join(spell(item).removeprefix(NUMERIC) for item in value)
        case bytes():
            return clean(value.decode(errors="replace"))
    # pandas holds a list as a NumPy array.
    if getattr(value, "ndim", 0) == 1 and hasattr(value, "tolist"):
        return spell(value.tolist())
    return clean(str(value))


def digits_of(number: float, shift: int = 0) -> str:
    """The decimal that a double stands for, times 10 ** `shift`. Digits after the fifteenth are binary noise."""
    if not math.isfinite(number):
        return str(number)
    text = str(int(number)) if number.is_integer() and abs(number) < 2**53 else f"{number:.15g}"
    if not shift and "e" not in text:
        return text
    sign, digits, exponent = Decimal(text).as_tuple()
    shifted = Decimal((sign, digits, int(exponent) + shift))
    return f"{shifted:f}" if abs(shifted.adjusted()) < 30 else str(shifted)


def clean(text: str) -> str:
    """No text may pass for a number, or hold what UTF-8 cannot."""
    text = text.replace(NUMERIC, "\N{REPLACEMENT CHARACTER}")
    return text if text.isascii() else text.encode(errors="replace").decode()
