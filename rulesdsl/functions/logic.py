"""Comparisons, logic and missing values"""

from rulesdsl.functions.registry import Argument, Ordered, Undefined, builtin, first_type, same
from rulesdsl.graph.types import FLAG, Kind, Scalar, Type
from rulesdsl.spelling import fold

_ANY = [Argument("a"), Argument("b")]
_TEXTS = [Argument("a", Kind.TEXT), Argument("b", Kind.TEXT)]
_FLAGS = [Argument("a", Kind.FLAG), Argument("b", Kind.FLAG)]

COMPARISONS = frozenset({"=", "!=", "<", "<=", ">", ">=", "differs"})
# These take any kind that has an order.
ORDERED_ONLY = frozenset({"<", "<=", ">", ">=", "least", "greatest"})
ORDERED_KINDS = (Kind.NUMBER, Kind.DATE, Kind.TIME, Kind.TIMESTAMP, Kind.DURATION)
SORTABLE_KINDS = (*ORDERED_KINDS, Kind.TEXT)  # what a `by` takes


def _second_unless_false(first: Scalar) -> int | None:
    return None if first is False else 1


def _second_unless_true(first: Scalar) -> int | None:
    return None if first is True else 1


def _second_if_missing(first: Scalar) -> int | None:
    return 1 if first is None else None


def _branch(condition: Scalar) -> int | None:
    if condition is None:
        return None
    return 1 if condition else 2


@builtin("=", _TEXTS, FLAG, "{0} is {1}", ('"Dealer A" = "DEALER  a"', "true"), folds=True, cannot_fail=True)
def same_text(a: str, b: str) -> bool:
    """Whether two texts are the same, apart from letter case, character width and spacing."""
    return a == b or fold(a) == fold(b)


@builtin("=", _ANY, FLAG, "{0} equals {1}", ("15% = 0.15", "true"), cannot_fail=True)
def equal(a: Scalar, b: Scalar) -> bool:
    """Whether two values of one type are equal."""
    return a == b


@builtin("!=", _TEXTS, FLAG, "{0} is not {1}", ('"bid" != "BID"', "false"), folds=True, cannot_fail=True)
def other_text(a: str, b: str) -> bool:
    """Whether two texts differ, apart from letter case, character width and spacing."""
    return fold(a) != fold(b)


@builtin("!=", _ANY, FLAG, "{0} does not equal {1}", ("1 != missing", "missing"), cannot_fail=True)
def unequal(a: Scalar, b: Scalar) -> bool:
    """Whether two values differ. It is missing if either is missing, which `differs` avoids."""
    return a != b


@builtin("<", _ANY, FLAG, "{0} is less than {1}", ("09:50 < 10:10", "true"), cannot_fail=True)
def below(a: Ordered, b: Ordered) -> bool:
    """Less than, or earlier than."""
    return a < b


@builtin("<=", _ANY, FLAG, "{0} is at most {1}", ("2bp <= 0.02%", "true"), cannot_fail=True)
def at_most(a: Ordered, b: Ordered) -> bool:
    """At most, or no later than."""
    return a <= b


@builtin(">", _ANY, FLAG, "{0} is greater than {1}", ("2024-04-01 > 2024-04-01", "false"), cannot_fail=True)
def above(a: Ordered, b: Ordered) -> bool:
    """Greater than, or later than."""
    return a > b


@builtin(">=", _ANY, FLAG, "{0} is at least {1}", ("157 >= 160", "false"), cannot_fail=True)
def at_least(a: Ordered, b: Ordered) -> bool:
    """At least, or no earlier than."""
    return a >= b


@builtin(
    "and",
    _FLAGS,
    FLAG,
    "{0} and {1}",
    ("missing and false", "false"),
    strict=False,
    cannot_fail=True,
    next_needed=_second_unless_false,
)
def both(a: bool | None, b: bool | None) -> bool | None:
    """Whether both are true. It is false if one is false, even if the other is missing."""
    if a is False or b is False:
        return False
    if a is None or b is None:
        return None
    return True


@builtin(
    "or",
    _FLAGS,
    FLAG,
    "{0} or {1}",
    ("missing or true", "true"),
    strict=False,
    cannot_fail=True,
    next_needed=_second_unless_true,
)
def either(a: bool | None, b: bool | None) -> bool | None:
    """Whether either is true. It is true if one is true, even if the other is missing."""
    if a or b:
        return True
    if a is None or b is None:
        return None
    return False


@builtin("not", _FLAGS[:1], FLAG, "it is not the case that {0}", ("not 1 > 2", "true"), cannot_fail=True)
def opposite(a: bool) -> bool:
    """True for false and false for true."""
    return not a


@builtin(
    "if",
    [Argument("condition", Kind.FLAG), *_ANY],
    lambda _, a, b: same(a, b),
    "{1} if {0}, and otherwise {2}",
    ("if 2 > 1 then 10 else 1 / 0", "10"),
    strict=False,
    cannot_fail=True,
    next_needed=_branch,
)
def choose(condition: bool | None, a: Scalar, b: Scalar) -> Scalar:
    """`a` if the condition is true, `b` if it is false, and missing if it is missing. Only one is worked out."""
    if condition is None:
        return None
    return a if condition else b


@builtin(
    "otherwise",
    _ANY,
    same,
    "{0} or, if that is missing, {1}",
    ("missing otherwise 0", "0"),
    strict=False,
    cannot_fail=True,
    next_needed=_second_if_missing,
)
def otherwise(a: Scalar, b: Scalar) -> Scalar:
    """`a` unless it is missing, and then `b`."""
    return b if a is None else a


@builtin("present", _ANY[:1], FLAG, "{0} is present", ("present(missing + 1)", "false"), strict=False, cannot_fail=True)
def present(a: Scalar) -> bool:
    """Whether `a` has a value. The answer is never missing."""
    return a is not None


@builtin(
    "differs",
    _TEXTS,
    FLAG,
    "{0} differs from {1}",
    ('differs("a", "A")', "false"),
    strict=False,
    folds=True,
    cannot_fail=True,
)
def text_differs(a: str | None, b: str | None) -> bool:
    """For texts, it ignores letter case, character width and spacing."""
    if a is None or b is None:
        return a != b
    return fold(a) != fold(b)


@builtin("differs", _ANY, FLAG, "{0} differs from {1}", ("differs(1, missing)", "true"), strict=False, cannot_fail=True)
def differs(a: Scalar, b: Scalar) -> bool:
    """Whether two values differ. It is true if just one is missing, and false if both are."""
    return a != b


@builtin("outer", _ANY[:1], first_type, "{0} (for the key being determined)", ("outer(2) + 1", "3"), cannot_fail=True)
def outer(a: Scalar) -> Scalar:
    """Reads `a` at the keys of the aggregate or step, not at [those of the row](language.md#a-rows-own-keys)."""
    return a


@builtin(
    "error",
    [Argument("message", Kind.TEXT)],
    Type(Kind.MISSING),
    "an error that stops the run ({0})",
    ('5 otherwise error("There is no rate.")', "5"),
    strict=False,
)
def stop(message: str | None) -> None:
    """Stops the run with this message. Use it for data that the methodology cannot do without."""
    raise Undefined(message or "The rulebook stops here.", "Supply what the rule asks for.", "rulebook-error")
