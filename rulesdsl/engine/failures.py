"""A rule that has no answer, and where that happened."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from rulesdsl.data.table import Table
from rulesdsl.engine.coordinates import At, Space
from rulesdsl.functions.registry import Undefined
from rulesdsl.problems import Place, RulesError, refusal

T = TypeVar("T")
# What a built-in may raise. Python's dates raise the last two when they leave the years 1 to 9999.
FAULTS = (Undefined, OverflowError, ValueError)


class Failure(Exception):
    """Those who catch it on the way up add what they know."""

    def __init__(self, cause: Exception, place: Place, text: str, at: At) -> None:
        super().__init__(cause)
        if not isinstance(cause, Undefined):
            cause = Undefined(f"The result is out of range ({cause}).", "Check the dates and figures that it reads.")
        self.cause = cause
        self.place = place
        self.text = text
        self.at = at
        self.rule = ""
        self.doing, self.asked = "", at  # the level being tried, and for which fixing
        self.row: tuple[str, int] | None = None  # an input, and a row's number in it

    def within(self, rule: str) -> "Failure":
        self.rule = self.rule or rule
        return self

    def as_error(self, space: Space, tables: Mapping[str, Table]) -> RulesError:
        where = [f"`{self.text[:120]}`"] * bool(self.text and self.cause.code != "rulebook-error")
        where = [" of ".join([*where, self.rule] if self.rule else where), space.describe(self.at)]
        if self.row:
            where.append(f"at the row {tables[self.row[0]].place(self.row[1])}")
        doing = f"{self.doing} {space.describe(self.asked)}" if self.asked[:-1] != self.at[:-1] else self.doing
        message = f"{self.cause.message} This arose in {', '.join(filter(None, [*where, self.doing and doing]))}."
        return refusal(self.cause.code, message, self.place, self.cause.remedy)


def attempt(compute: Callable[[], T]) -> T | Failure | RulesError:
    """A fault as a value, so that it can be cached."""
    try:
        return compute()
    except (Failure, RulesError) as fault:
        return fault
