"""What a survey of runs has found."""

from collections import Counter, defaultdict
from datetime import date
from typing import NamedTuple, TypeAlias

from attrs import Factory, define

from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import Number
from rulesdsl.spelling import fold

# A benchmark's name, and a key.
Series: TypeAlias = tuple[str, tuple[str, ...]]


class Margin(NamedTuple):
    """How much a comparison that held had to spare."""

    share: Number | None  # of the limit; None if that is zero
    spare: Number
    is_exact: bool  # it asks for equality, and so never has anything to spare
    seen: str
    limit: str

    @property
    def order(self) -> tuple[bool, bool, Number]:
        """The narrowest sorts first. An equality says nothing of nearness, and sorts last."""
        return self.is_exact, self.share is None, self.spare if self.share is None else self.share


@define
class Trials:
    """Of one threshold."""

    condition: str
    held: int = 0
    failed: int = 0
    near: list[date] = Factory(list)  # a day for each fixing at which it only just held
    narrowest: tuple[Margin, date, str] | None = None  # with the day and key


@define
class Supplied:
    """One contributor's rows of one input on one day."""

    rows: int = 0
    volumes: dict[str, Number] = Factory(dict)  # by column


@define
class Trimmed:
    """How many of a contributor's rows met a trim, and how many went at each end. A tie makes fractions."""

    rows: int = 0
    low: Number = 0
    high: Number = 0


class Exclusion(NamedTuple):
    day: date
    set: str
    rule: str
    fate: str


@define
class Survey:
    """Where a contributor is None, the row names none."""

    trials: dict[tuple[str, str, str], Trials] = Factory(dict)  # by benchmark, level and threshold
    causes: dict[tuple[date, Series], str] = Factory(dict)  # of each No Fix, without figures
    supplied: dict[tuple[date, str], dict[str | None, Supplied]] = Factory(dict)  # by day and input
    exclusions: dict[Exclusion, Counter[str | None]] = Factory(dict)
    uncounted: dict[str, set[date]] = Factory(lambda: defaultdict(set))  # sets that could not be worked out
    unrated: set[date] = Factory(set)  # days on which the contributors' rates could not be
    panels: dict[date, set[str]] = Factory(dict)  # where the contributors are a dimension's keys
    present: set[tuple[date, str]] = Factory(set)  # contributors with a row in any run of the day
    late: set[tuple[date, str]] = Factory(set)
    has_deadline: bool = False
    rates: dict[tuple[date, Series], dict[str, Number]] = Factory(dict)  # each contributor's mean, for each fixing
    trimmed: dict[tuple[str, str], Trimmed] = Factory(lambda: defaultdict(Trimmed))  # by benchmark and contributor
    _spellings: dict[str, str] = Factory(dict)

    def first_spelling(self, name: str) -> str:
        """The one spelling that stands for all those that differ from this only in case, width or spacing."""
        return self._spellings.setdefault(fold(name), name)


def contributor_columns(rulebook: Rulebook) -> frozenset[str]:
    return frozenset(spec.contributor for spec in rulebook.inputs.values() if spec.contributor)
