"""Errors and warnings as data. Rendering them is the caller's business."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Literal

from attrs import field, frozen


@frozen
class Place:
    """Where something is written. Lines and columns count from 1; 0 means that there is none."""

    file: str
    line: int = 0
    column: int = 0
    excerpt: str = field(default="", eq=False, repr=False)  # the source line, for a caret

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


@frozen
class Problem:
    """One error or warning."""

    code: str
    message: str
    place: Place | None = None
    remedy: str = ""
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place else ""
        return f"{where}{self.severity} [{self.code}]: {self.message} {self.remedy}".rstrip()


class RulesError(Exception):
    """A bad rulebook, bad data or bad usage. `problems` holds everything that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(code: str, message: str, place: Place | None = None, remedy: str = "") -> RulesError:
    """An error of one problem, for the caller to raise."""
    return RulesError(Problem(code, message, place, remedy))


def warning(code: str, message: str, place: Place | None = None, remedy: str = "") -> Problem:
    return Problem(code, message, place, remedy, "warning")


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest known one, or else the list."""
    by_lower = {name.lower(): name for name in known}
    if close := get_close_matches(word.lower(), by_lower, n=1):
        return f"Did you mean `{by_lower[close[0]]}`?"
    names = list(by_lower.values())
    if not names:
        return "None is defined."
    ending = ", ..." if len(names) > 20 else "."
    return f"Use one of: {', '.join(names[:20])}{ending}"
