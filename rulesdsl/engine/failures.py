"""A rule that has no answer, and where that happened."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from rulesdsl.data.table import Table
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.functions.registry import Undefined
from rulesdsl.problems import Place, RulesError, refusal

T = TypeVar("T")
# What a built-in may raise. Python's dates raise the last two when they leave the years 1 to 9999.
FAULTS = (Undefined, OverflowError, ValueError)


class Failure(Exception):
    """A built-in's fault, with the formula and coordinates. Those who catch it on the way up add what they know."""

    def __init__(self, cause: Exception, place: Place, text: str, at: Coordinates) -> None:
        super().__init__(cause)
        if not isinstance(cause, Undefined):
            cause = Undefined(f"The result is out of range ({cause}).", "Check the dates and figures that it reads.")
        self.cause = cause
        self.place = place
        self.text = text
        self.at = at
        self.rule = ""  # the innermost named value, test, column or set
        self.doing = ""  # the level being tried
        self.asked = at  # and for which fixing
        self.row: tuple[str, int] | None = None  # an input, and a row's number in it

    def within(self, rule: str) -> "Failure":
        self.rule = self.rule or rule
        return self

    def as_error(self, space: KeySpace, tables: Mapping[str, Table]) -> RulesError:
        subject = []
        if self.text and self.cause.code != "rulebook-error":
            subject.append(f"`{self.text[:120]}`")
        if self.rule:
            subject.append(self.rule)
        where = [" of ".join(subject), space.describe(self.at)]
        if self.row:
            input, number = self.row
            where.append(f"at the row {tables[input].place(number)}")
        if self.doing and (self.asked.day, self.asked.keys) != (self.at.day, self.at.keys):
            where.append(f"{self.doing} {space.describe(self.asked)}")
        else:
            where.append(self.doing)
        message = f"{self.cause.message} This arose in {', '.join(filter(None, where))}."
        return refusal(self.cause.code, message, self.place, self.cause.remedy)


def attempt(compute: Callable[[], T]) -> T | Failure | RulesError:
    """The result, or else the fault as a value, so that it can be cached."""
    try:
        return compute()
    except (Failure, RulesError) as fault:
        return fault
