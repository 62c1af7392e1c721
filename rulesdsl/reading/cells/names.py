"""One spelling for each name, however files spell it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from fractions import Fraction

from rulesdsl.graph.rulebook import Dimension, Input, InputColumn
from rulesdsl.spelling import fold

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff"))
_UNITS = {
    "d": r"d|days?|日間?",
    "w": r"w|wks?|weeks?|週間?",
    "m": r"m|mos?|mths?|months?|[ヶケカヵか箇]月間?",
    "y": r"y|yrs?|years?|年間?",
}
_LENGTH = r"([0-9]{1,4}(?:\.[0-9]{1,2})?)-?(?:" + "|".join(f"({unit})" for unit in _UNITS.values()) + ")"
# A hyphen or underscore that stands for a space. Between digits it may be a range.
_JOINER = re.compile(r"(?<=[^\W\d_])[-_](?=[^\W_])|(?<=\d)[-_](?=[^\W\d_])")
_PERIOD = re.compile(rf"{_LENGTH}(?:{_LENGTH})?物?")


def trimmed(text: str) -> str:
    """The text without outer spaces, and without the invisible characters that come along when text is copied."""
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip()


def narrowed(text: str) -> str:
    """The text in ordinary characters with single spaces."""
    if not text.isascii():
        # A footnote's raised or circled digit must not join the number before it.
        text = "".join("?" if unicodedata.category(c) == "No" else c for c in text.translate(_INVISIBLE))
        text = unicodedata.normalize("NFKC", text)
    return " ".join(text.split())


def period_keys(folded: str) -> list[str]:
    """If the text spells a period: the period in its own units, and then its length."""
    match = _PERIOD.fullmatch(folded)
    if not match:
        return []
    groups = match.groups()
    counts = dict.fromkeys(_UNITS, Fraction(0))
    ranks = []
    for count, *units in (groups[:5], groups[5:]):
        for rank, (unit, spelled) in enumerate(zip(_UNITS, units, strict=True)):
            if spelled:
                counts[unit] = Fraction(count)
                ranks.append(rank)
    # `1Y6M` is one period, but `5Y5Y` and `6M1Y` are a period that starts after another.
    if len(ranks) == 2 and ranks[0] <= ranks[1]:
        return []
    as_written = " ".join(f"{count}{unit}" for unit, count in counts.items())
    return [as_written, f"{counts['y'] * 12 + counts['m']} {counts['w'] * 7 + counts['d']}"]


def _likenesses(folded: str) -> list[str]:
    return period_keys(folded) or [_JOINER.sub("", folded)]


class Names:
    """Declared names, found by any of their spellings."""

    def __init__(self, names: Iterable[str] = (), aliases: Iterable[tuple[str, str]] = ()) -> None:
        self._exact: set[str] = set()
        self._by_fold: dict[str, str] = {}
        self._by_likeness: dict[str, str | None] = {}  # None where two names are alike
        for name in names:
            self._exact.add(name)
            self.add(name, name)
        for alias, name in aliases:
            self.add(alias, name)

    def add(self, spelling: str, name: str) -> str:
        """Gives the name that the spelling has from now on."""
        name = self._by_fold.setdefault(fold(spelling), name)
        for key in _likenesses(fold(spelling)):
            self._by_likeness[key] = name if self._by_likeness.get(key, name) == name else None
        return name

    def get(self, text: str) -> str | None:
        """The name that a text spells; None if it spells none, or could be either of two."""
        if text in self._exact:
            return text
        folded = fold(text)
        if folded in self._by_fold:
            return self._by_fold[folded]
        for key in _likenesses(folded):
            if key in self._by_likeness:
                return self._by_likeness[key]
        return None


class Vocabulary:
    """The spellings that all inputs of a run share."""

    def __init__(self, dimensions: Mapping[str, Dimension]) -> None:
        self._dimensions = dimensions
        self._values = {
            name: Names(
                (value.name for value in dimension.values),
                ((alias, value.name) for value in dimension.values for alias in value.aliases),
            )
            for name, dimension in dimensions.items()
        }
        self._first_seen: dict[tuple[str, str], dict[str, str]] = {}

    def dimension_of(self, spec: Input, column: InputColumn) -> str | None:
        """The dimension whose values a column holds, if any."""
        own = self._dimensions.get(column.name)
        name = column.type.dimension or (column.name if own and own.listed_in == spec.name else None)
        return name if name in self._dimensions else None

    def values_of(self, dimension: str) -> Names:
        return self._values[dimension]

    def lists(self, spec: Input, dimension: str) -> bool:
        """Whether this input is the one that lists the dimension's values."""
        return self._dimensions[dimension].listed_in == spec.name

    def first_spellings(self, spec: Input, column: InputColumn) -> dict[str, str]:
        """By fold. Each column has its own, so that the order in which inputs are read cannot show in a result."""
        return self._first_seen.setdefault((spec.name, column.name), {})
