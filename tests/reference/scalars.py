"""The values of the language: Fraction, str, bool, date, a tuple of texts, None for missing, and the classes here."""

import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from rulesdsl.syntax.literals import read_literal

SECOND = 10**9
DAY = 86_400 * SECOND


class Stop(Exception):
    """The run ends with an error."""


class TooMuchWork(Exception):
    """Without a cache, this rulebook would take too long."""


class Time(int):
    """Nanoseconds since midnight."""


class Timestamp(int):
    """Nanoseconds since 1970 began in UTC."""


class Duration(int):
    """Nanoseconds."""


class Period(NamedTuple):
    months: int
    days: int


_CLASSES = {"number": Fraction, "time": Time, "duration": Duration, "period": lambda pair: Period(*pair)}


def literal(text):
    """What a parameter, an attribute or a word of a formula stands for."""
    return tuple(text) if isinstance(text, list) else _word(text)


@lru_cache(maxsize=4096)
def _word(text):
    if text == "missing":
        return None
    found = read_literal(text.strip())
    if found is None:
        return text
    value, type = found
    return _CLASSES.get(type.kind, lambda same: same)(value)


@lru_cache(maxsize=4096)
def folded(text):
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def identity(value, verbatim):
    """Equal for the values that `=` takes for the same."""
    return folded(value) if isinstance(value, str) and not verbatim else value


def in_order(value):
    """A sorting key by which missing comes first."""
    return (0,) if value is None else (1, value)


def whole(number):
    if number.denominator != 1:
        raise Stop(f"{number} is not whole")
    return int(number)
