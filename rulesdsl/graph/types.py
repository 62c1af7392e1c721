"""The types of the language, and how their values are held."""

from datetime import date
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from attrs import frozen

SECOND = 10**9
DAY = 86_400 * SECOND
UNITS: dict[str, Fraction] = {"number": Fraction(1), "percent": Fraction(1, 100), "bp": Fraction(1, 10_000)}


class Kind(StrEnum):
    NUMBER = "number"  # int or Fraction
    TEXT = "text"  # str
    FLAG = "flag"  # bool
    DATE = "date"  # datetime.date
    TIME = "time"  # int, nanoseconds since midnight
    TIMESTAMP = "timestamp"  # int, nanoseconds since 1970-01-01 UTC
    DURATION = "duration"  # int, nanoseconds
    PERIOD = "period"  # Period
    LIST = "list"  # tuple of str
    MISSING = "missing"  # the literal `missing`, which fits any type


class Period(NamedTuple):
    """A length of calendar time."""

    months: int
    days: int


Number: TypeAlias = int | Fraction
# A value of any kind. The static `Type` beside it says which; None is a missing value of any.
Scalar: TypeAlias = Number | str | bool | date | Period | tuple[str, ...] | None


@frozen
class Type:
    kind: Kind
    # How a number is best shown: "percent" or "bp" for a rate, "share" for a figure written with %.
    # It never changes the value.
    unit: str | None = None
    choices: tuple[str, ...] | None = None  # the only texts possible
    dimension: str | None = None  # the dimension that a text is a value of
    verbatim: bool = False  # letter case and spacing matter

    @property
    def folds(self) -> bool:
        """Whether values that differ only in letter case, width or spacing are one value."""
        return self.kind == Kind.TEXT and not self.verbatim


NUMBER = Type(Kind.NUMBER)
TEXT = Type(Kind.TEXT)
FLAG = Type(Kind.FLAG)
DATE = Type(Kind.DATE)
TIMESTAMP = Type(Kind.TIMESTAMP)
