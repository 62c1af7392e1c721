"""The values that can be written down: in a formula, as a parameter, or on the command line."""

import re
from datetime import date
from fractions import Fraction

from rulesdsl.graph.types import DATE, FLAG, SECOND, Kind, Period, Scalar, Type
from rulesdsl.syntax import limits

_NUMBER = re.compile(r"([+-]?[0-9]+(?:_[0-9]+)*(?:\.[0-9]+(?:_[0-9]+)*)?)(?:[eE]([+-]?[0-9]+))? ?(%|bp)?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_TIME = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]{1,9})?))?")
_DURATION = re.compile(r"(-?[0-9]{1,6})(ms|s|min|h)")
_PERIOD = re.compile(r"(-?[0-9]{1,6}) +(day|week|month|year)s?")

_SUFFIXES = {None: (1, None), "%": (100, "share"), "bp": (10_000, "bp")}
_DURATIONS = {"ms": SECOND // 1000, "s": SECOND, "min": 60 * SECOND, "h": 3600 * SECOND}
_PERIODS = {"day": (0, 1), "week": (0, 7), "month": (1, 0), "year": (12, 0)}

SPELLINGS = "Write a literal like 1_000.5, 15%, 2bp, 2024-04-01, 11:45:00, 30s, 5min, 1h or 3 months."


def read_literal(text: str) -> tuple[Scalar, Type] | None:
    """The value and its type, or None for ordinary text. Raises ValueError for, say, 30 February."""
    if text in ("true", "false"):
        return text == "true", FLAG
    if match := _NUMBER.fullmatch(text):
        if len(text) > limits.DIGITS or abs(int(match[2] or 0)) > limits.EXPONENT:
            raise ValueError(f"a number may have {limits.DIGITS} digits and an exponent of {limits.EXPONENT} at most")
        divisor, unit = _SUFFIXES[match[3]]
        number = Fraction(match[1]) * Fraction(10) ** int(match[2] or 0) / divisor
        return number.numerator if number.denominator == 1 else number, Type(Kind.NUMBER, unit)
    if _DATE.fullmatch(text):
        try:
            return date.fromisoformat(text), DATE
        except ValueError:
            raise ValueError("there is no such date") from None
    if match := _TIME.fullmatch(text):
        hours, minutes, seconds = int(match[1]), int(match[2]), Fraction(match[3] or 0)
        if minutes > 59 or seconds >= 60 or (hours, minutes, seconds) > (24, 0, 0):
            raise ValueError("there is no such time of day")
        return int((hours * 3600 + minutes * 60 + seconds) * SECOND), Type(Kind.TIME)
    if match := _DURATION.fullmatch(text):
        return int(match[1]) * _DURATIONS[match[2]], Type(Kind.DURATION)
    if match := _PERIOD.fullmatch(text):
        months, days = _PERIODS[match[2]]
        return Period(months * int(match[1]), days * int(match[1])), Type(Kind.PERIOD)
    return None
