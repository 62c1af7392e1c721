"""Aggregates"""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from functools import reduce
from typing import cast

from rulesdsl.functions.arithmetic import multiply, square_root
from rulesdsl.functions.logic import ORDERED_KINDS
from rulesdsl.functions.registry import Argument, Ordered, Undefined, first_type, reducer, whole
from rulesdsl.graph.types import FLAG, NUMBER, Kind, Number, Scalar, Type

_NUMBERS = (Kind.NUMBER,)
_TIES = Argument("ties", Kind.TEXT, "average", ("average", "lower", "upper"))
_SHARE = Argument("share", Kind.NUMBER)

Numbers = Sequence[Number]


@reducer(
    "count",
    (),
    NUMBER,
    "the number of {rows}",
    ("count(trades where rate > 2)", "2"),
    empty=0,
    strict=False,
    cannot_fail=True,
)
def count(values: Sequence[Scalar]) -> int:
    """The number of rows. Given a value, as in `count(rate of trades)`, the number of rows that have one."""
    return sum(value is not None for value in values)


@reducer(
    "count_distinct",
    (),
    NUMBER,
    "the number of different values of {value} among {rows}",
    ("count_distinct(bank of trades)", "3"),
    empty=0,
    strict=False,
    cannot_fail=True,
    distinct=True,
)
def count_distinct(values: Sequence[Scalar]) -> int:
    """The number of different values. Missing is not one."""
    return len(set(values) - {None})


@reducer(
    "sum",
    _NUMBERS,
    first_type,
    "the total {value} of {rows}",
    ("sum(amount of trades)", "9.8"),
    empty=0,
    cannot_fail=True,
)
def total(values: Numbers) -> Number:
    """The total."""
    return sum(values)


@reducer(
    "sum_of_largest",
    _NUMBERS,
    first_type,
    "the total of the {0} largest values of {value} among {rows}",
    ("sum_of_largest(amount of trades, 2)", "6.3"),
    empty=0,
    options=(Argument("n", Kind.NUMBER),),
)
def sum_of_largest(values: Numbers, n: Number) -> Number:
    """The total of the `n` largest values, or of all if there are fewer."""
    if n < 0:
        raise Undefined(f"A count cannot be {n}.")
    return sum(sorted(values, reverse=True)[: whole(n, "A count")])


@reducer(
    "product",
    _NUMBERS,
    NUMBER,
    "the product of {value} over {rows}",
    ("product(rate of trades)", "24"),
    empty=1,
    cannot_fail=True,
)
def product(values: Numbers) -> Number:
    """The product."""
    return reduce(multiply, values)


@reducer(
    "min", ORDERED_KINDS, first_type, "the lowest {value} of {rows}", ("min(amount of trades)", "1.1"), cannot_fail=True
)
def lowest(values: Sequence[Ordered]) -> Ordered:
    """The lowest number, or the earliest date or time."""
    return min(values)


@reducer(
    "max",
    ORDERED_KINDS,
    first_type,
    "the highest {value} of {rows}",
    ("max(amount of trades)", "3.8"),
    cannot_fail=True,
)
def highest(values: Sequence[Ordered]) -> Ordered:
    """The highest number, or the latest date or time."""
    return max(values)


@reducer(
    "mean",
    _NUMBERS,
    first_type,
    "the mean {value} of {rows}",
    ("mean(rate of trades)", "2.5"),
    weighted=True,
    cannot_fail=True,
)
def mean(values: Numbers, weights: Numbers | None) -> Number | None:
    """The arithmetic mean."""
    if weights is None:
        return Fraction(sum(values), len(values))
    total_weight = _total_weight(weights)
    if not total_weight:
        return None
    return Fraction(sum(value * weight for value, weight in zip(values, weights, strict=True)), total_weight)


@reducer(
    "median",
    (Kind.NUMBER, Kind.DATE),
    first_type,
    "the median {value} of {rows}",
    ("median(rate of trades weighted by amount)", "2.5"),
    options=(_TIES,),
    weighted=True,
    cannot_fail=True,
)
def median(values: Numbers | Sequence[date], weights: Numbers | None, ties: str) -> Number | date | None:
    """The quantile at 50%. Of an even count it is the mean of the middle two, unless `ties` says otherwise.
    It takes dates too, and a mean that falls between two days is then the earlier."""
    if not isinstance(values[0], date):
        return quantile(cast(Numbers, values), weights, Fraction(1, 2), ties)
    ordinals = [day.toordinal() for day in cast(Sequence[date], values)]
    middle = quantile(ordinals, weights, Fraction(1, 2), ties)
    return None if middle is None else date.fromordinal(middle // 1)


@reducer(
    "quantile",
    _NUMBERS,
    first_type,
    "the quantile at {0} of {value} among {rows}",
    ('quantile(rate of trades, 25%, "lower")', "1"),
    options=(_SHARE, _TIES),
    weighted=True,
)
def quantile(values: Numbers, weights: Numbers | None, share: Number, ties: str) -> Number | None:
    """The first value, from the lowest up, at which the running weight reaches `share` of the total. Where it lands
    exactly on that share, there is a tie with the next value: `ties` takes the lower, the upper or their average."""
    weights = weights or [1] * len(values)
    remaining = _checked_share(share) * _total_weight(weights)
    pairs = sorted((value, weight) for value, weight in zip(values, weights, strict=True) if weight)
    for position, (value, weight) in enumerate(pairs):
        remaining -= weight
        if remaining == 0 and position + 1 < len(pairs) and ties != "lower":
            upper = pairs[position + 1][0]
            return upper if ties == "upper" else Fraction(value + upper, 2)
        if remaining <= 0:
            return value
    return None


@reducer(
    "interpolated_quantile",
    _NUMBERS,
    first_type,
    "the interpolated quantile at {0} of {value} among {rows}",
    ("interpolated_quantile(rate of trades, 25%)", "1.75"),
    options=(_SHARE,),
)
def interpolated_quantile(values: Numbers, share: Number) -> Number:
    """Places the sorted values evenly from 0% to 100% and interpolates, as a spreadsheet's PERCENTILE does."""
    ordered = sorted(values)
    below, part = divmod(_checked_share(share) * (len(values) - 1), 1)
    lower = ordered[int(below)]
    if not part:
        return lower
    return lower + part * (ordered[int(below) + 1] - lower)


@reducer(
    "stdev",
    _NUMBERS,
    first_type,
    "the {0} standard deviation of {value} among {rows}",
    ('stdev(rate of trades where rate > 2, "population")', "0.5"),
    options=(Argument("kind", Kind.TEXT, choices=("sample", "population")),),
    cannot_fail=True,
)
def standard_deviation(values: Numbers, kind: str) -> Number | None:
    """The standard deviation, as precise as `sqrt`.
    For a sample it divides by one less than the count, so it is missing for one row."""
    divisor = len(values) - 1 if kind == "sample" else len(values)
    if not divisor:
        return None
    centre = Fraction(sum(values), len(values))
    return square_root(Fraction(sum((value - centre) ** 2 for value in values), divisor))


@reducer(
    "any",
    (Kind.FLAG,),
    FLAG,
    "for at least one of {rows}, {value}",
    ("any(rate > 3 of trades)", "true"),
    empty=False,
    strict=False,
    cannot_fail=True,
)
def for_any(values: Sequence[bool | None]) -> bool | None:
    """Whether the condition holds for any row. Missing conditions count as they do with `or`."""
    if True in values:
        return True
    return None if None in values else False


@reducer(
    "all",
    (Kind.FLAG,),
    FLAG,
    "for all of {rows}, {value}",
    ("all(rate > 3 of trades)", "false"),
    empty=True,
    strict=False,
    cannot_fail=True,
)
def for_all(values: Sequence[bool | None]) -> bool | None:
    """Whether the condition holds for every row. Missing conditions count as they do with `and`."""
    if False in values:
        return False
    return None if None in values else True


@reducer(
    "first",
    (),
    first_type,
    "{value}, for the first of {rows}",
    ("first(rate of trades by amount)", "4"),
    ordered=True,
    strict=False,
    cannot_fail=True,
)
def first(values: Sequence[Scalar]) -> Scalar:
    """The value of the first row, in the order of `by` and then of the rows."""
    return values[0]


@reducer(
    "last",
    (),
    first_type,
    "{value}, for the last of {rows}",
    ("last(rate of trades by amount)", "3"),
    ordered=True,
    strict=False,
    cannot_fail=True,
)
def last(values: Sequence[Scalar]) -> Scalar:
    """The value of the last row, in the order of `by` and then of the rows."""
    return values[-1]


@reducer(
    "only",
    (),
    first_type,
    "{value} in the one row of {rows}",
    ('only(rate of trades where bank = "C")', "4"),
    strict=False,
)
def only(values: Sequence[Scalar]) -> Scalar:
    """The value of the one row. More than one row is an error."""
    if len(values) > 1:
        raise Undefined(f"One row was expected, and there are {len(values)}.", "Remove the others.", "several-rows")
    return values[0]


@reducer(
    "list",
    (Kind.TEXT,),
    Type(Kind.LIST),
    "the list of each {value} among {rows}",
    ("list(bank of trades)", '["A", "B", "C"]'),
    empty=(),
    ordered=True,
    strict=False,
    cannot_fail=True,
    distinct=True,
)
def listing(values: Sequence[str | None]) -> tuple[str, ...]:
    """The different texts, in order of first appearance."""
    return tuple(value for value in dict.fromkeys(values) if value is not None)


def _total_weight(weights: Numbers) -> Number:
    if min(weights) < 0:
        raise Undefined("A weight is negative.", "Exclude such rows with an eligibility test.", "negative-weight")
    return sum(weights)


def _checked_share(share: Number) -> Number:
    if not 0 <= share <= 1:
        raise Undefined(f"A quantile's share must lie between 0 and 1, not at {share}.", "Write it as, say, 25%.")
    return share
