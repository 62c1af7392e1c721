"""The aggregates of docs/functions.md, over the rows' values in their order."""

import math
from datetime import date
from fractions import Fraction

from tests.reference import numbers
from tests.reference.scalars import Stop, identity, whole

_FOR_NO_ROWS = {
    "count": Fraction(0),
    "count_distinct": Fraction(0),
    "sum": Fraction(0),
    "sum_of_largest": Fraction(0),
    "product": Fraction(1),
    "any": False,
    "all": True,
    "list": (),
}


def aggregate(name, values, weights, options, verbatim):
    """`weights` is None if there is no `weighted by`."""
    if not values:
        return _FOR_NO_ROWS.get(name)
    if name in _TAKING_MISSING:
        return _TAKING_MISSING[name](values, verbatim)
    if any(each is None for each in (*values, *(weights or ()), *options)):
        return None
    if name not in _WEIGHTED:
        return _PLAIN[name](values, *options)
    if weights and min(weights) < 0:
        raise Stop("a negative weight")
    pairs = zip(values, weights or [1] * len(values), strict=True)
    return _WEIGHTED[name]([(value, weight) for value, weight in pairs if weight], *options)


def _different(values, verbatim):
    first = {}
    for value in values:
        if value is not None:
            first.setdefault(identity(value, verbatim), value)
    return tuple(first.values())


def _joined(values, decisive):
    if any(value is decisive for value in values):
        return decisive
    return None if any(value is None for value in values) else not decisive


def _only(values, _):
    if len(values) > 1:
        raise Stop("several rows")
    return values[0]


def _sum_of_largest(values, n):
    if n < 0:
        raise Stop("a negative count")
    return sum(sorted(values, reverse=True)[: whole(n)], Fraction(0))


def _mean(pairs):
    return sum(value * weight for value, weight in pairs) / sum(weight for _, weight in pairs) if pairs else None


def _quantile(pairs, share, ties="average"):
    _check_share(share)
    pairs = sorted(pairs)
    target, running = share * sum(weight for _, weight in pairs), 0
    for position, (value, weight) in enumerate(pairs):
        running += weight
        if running >= target:
            upper = pairs[position + 1][0] if running == target and position + 1 < len(pairs) else value
            return {"lower": value, "upper": upper, "average": (value + upper) / 2}[ties]
    return None


def _interpolated_quantile(values, share):
    _check_share(share)
    values, position = sorted(values), share * (len(values) - 1)
    below, above = values[math.floor(position)], values[math.ceil(position)]
    return below + (above - below) * (position - math.floor(position))


def _stdev(values, kind):
    divisor = len(values) - 1 if kind == "sample" else len(values)
    mean = sum(values) / len(values)
    return numbers.sqrt(sum((value - mean) ** 2 for value in values) / divisor) if divisor else None


def _check_share(share):
    if not 0 <= share <= 1:
        raise Stop("a share outside 0 to 1")


def _median(pairs, ties="average"):
    if pairs and isinstance(pairs[0][0], date):
        return date.fromordinal(math.floor(_median([(day.toordinal(), weight) for day, weight in pairs], ties)))
    return _quantile(pairs, Fraction(1, 2), ties)


_TAKING_MISSING = {
    "count": lambda values, _: Fraction(len([value for value in values if value is not None])),
    "count_distinct": lambda values, verbatim: Fraction(len(_different(values, verbatim))),
    "list": _different,
    "any": lambda values, _: _joined(values, True),
    "all": lambda values, _: _joined(values, False),
    "first": lambda values, _: values[0],
    "last": lambda values, _: values[-1],
    "only": _only,
}
_PLAIN = {
    "sum": sum,
    "sum_of_largest": _sum_of_largest,
    "product": math.prod,
    "min": min,
    "max": max,
    "interpolated_quantile": _interpolated_quantile,
    "stdev": _stdev,
}
_WEIGHTED = {
    "mean": _mean,
    "median": _median,
    "quantile": _quantile,
}
AGGREGATES = {*_TAKING_MISSING, *_PLAIN, *_WEIGHTED}
