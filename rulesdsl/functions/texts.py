"""Text and lists"""

from rulesdsl.functions.registry import Argument, Undefined, builtin
from rulesdsl.graph.types import FLAG, TEXT, Kind
from rulesdsl.spelling import fold

LONGEST = 100_000
_MEMBERSHIP = [Argument("a", Kind.TEXT), Argument("b", Kind.LIST)]


@builtin(
    "in", _MEMBERSHIP, FLAG, "{0} is one of {1}", ('"lch" in ["ICE", "LCH"]', "true"), folds=True, cannot_fail=True
)
def is_listed(text: str, items: tuple[str, ...]) -> bool:
    """Whether the list holds the text, compared as `=` does. `a not in b` is the opposite."""
    return fold(text) in map(fold, items)


@builtin("in", _MEMBERSHIP, FLAG, "{0} is one of {1}", ('"c" not in ["a", "b"]', "true"), cannot_fail=True)
def is_listed_verbatim(text: str, items: tuple[str, ...]) -> bool:
    """For a `verbatim` column, letter case and spacing count."""
    return text in items


@builtin(
    "overlaps",
    [Argument("a", Kind.LIST), Argument("b", Kind.LIST)],
    FLAG,
    "{0} names at least one of {1}",
    ('overlaps(["a", "b"], ["B", "c"])', "true"),
    cannot_fail=True,
)
def overlaps(a: tuple[str, ...], b: tuple[str, ...]) -> bool:
    """Whether two lists have an item in common."""
    return not set(map(fold, a)).isdisjoint(map(fold, b))


@builtin(
    "concat",
    [Argument("a", Kind.TEXT), Argument("b", Kind.TEXT)],
    TEXT,
    "{all}, written end to end",
    ('concat("RATE", "3M")', '"RATE3M"'),
    repeats=True,
)
def concatenate(*texts: str) -> str:
    """The texts end to end. The result is ordinary text, even if a part is `verbatim`."""
    if sum(map(len, texts)) > LONGEST:
        raise Undefined(f"A text has grown past {LONGEST:,} characters.", code="too-large")
    return "".join(texts)
