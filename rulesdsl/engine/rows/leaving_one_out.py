"""An aggregate of a group without one of its rows, for each row, without going through the group each time."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from types import NoneType
from typing import Any, TypeAlias

from rulesdsl.data.column import sort_key
from rulesdsl.functions.aggregates import interpolated_quantile
from rulesdsl.functions.arithmetic import multiply, square_root
from rulesdsl.functions.registry import REDUCERS, reduce_values
from rulesdsl.graph.types import Number, Scalar
from rulesdsl.spelling import fold

# From the index of the row that is left out to the answer.
Without: TypeAlias = Callable[[int], Scalar]
Numbers: TypeAlias = Sequence[Number]


def leaving_one_out(
    function: str, values: Sequence[Any], weights: Sequence[Any] | None, options: Sequence[Any], folds: bool = False
) -> Without | None:
    """None if there is no quick way, and for whatever could be missing or an error: the definition then decides."""
    if len(values) < 2:
        return None
    if function in ("first", "last"):
        end, next_in = (0, 1) if function == "first" else (len(values) - 1, len(values) - 2)
        return lambda index: values[next_in if index == end else end]
    if function in ("count_distinct", "list"):
        return _distinct(function, values, folds)
    if function == "count":
        present = sum(value is not None for value in values)
        return lambda index: present - (values[index] is not None)
    if NoneType in map(type, (*values, *(weights or ()), *options)) or (weights and min(weights) < 0):
        return None
    match function:
        case "product":
            return _product(values)
        case "min" | "max":
            best, second = sorted(values, reverse=function == "max")[:2]
            return lambda index: second if values[index] == best else best
        case "sum":
            total = sum(values)
            return lambda index: total - values[index]
        case "mean":
            return _mean(values, weights or [1] * len(values))
        case "stdev":
            return _standard_deviation(values, options[0])
        case "median" if isinstance(values[0], int | Fraction):
            return _quantile(values, weights or [1] * len(values), Fraction(1, 2), options[0])
        case "quantile" if 0 <= options[0] <= 1:
            return _quantile(values, weights or [1] * len(values), options[0], options[1])
        case "interpolated_quantile" if 0 <= options[0] <= 1:
            return _interpolated(values, options[0])
        case "sum_of_largest" if options[0] >= 0 and options[0].denominator == 1:
            return _sum_of_largest(values, int(options[0]))
    return None


def _distinct(function: str, values: Sequence[Scalar], folds: bool) -> Without:
    """Only the first row that has a value can make a difference."""
    keys = [fold(value) if folds and isinstance(value, str) else value for value in values]
    counts: Counter[Scalar] = Counter(key for key in keys if key is not None)
    if function == "count_distinct":
        return lambda index: len(counts) - (counts[keys[index]] == 1)
    firsts = {key: index for index, key in reversed(list(enumerate(keys)))}
    whole = reduce_values(REDUCERS[function], values, None, (), folds)

    def without(index: int) -> Scalar:
        if firsts[keys[index]] != index:
            return whole
        return reduce_values(REDUCERS[function], [*values[:index], *values[index + 1 :]], None, (), folds)

    return without


def _product(values: Numbers) -> Without:
    before, after = (list(accumulate([1, *each], multiply)) for each in (values, values[::-1]))
    return lambda index: multiply(before[index], after[len(values) - 1 - index])


def _mean(values: Numbers, weights: Numbers) -> Without:
    total, total_weight = sum(value * weight for value, weight in zip(values, weights, strict=True)), sum(weights)

    def without(index: int) -> Scalar:
        rest = total_weight - weights[index]
        return Fraction(total - values[index] * weights[index], rest) if rest else None

    return without


def _standard_deviation(values: Numbers, kind: str) -> Without:
    count = len(values) - 1
    divisor = count - 1 if kind == "sample" else count
    total, squares = sum(values), sum(value * value for value in values)

    def without(index: int) -> Scalar:
        own = values[index]
        deviations = squares - own * own - Fraction((total - own) ** 2, count)
        return square_root(deviations / divisor) if divisor else None

    return without


def _ascending(values: Numbers) -> list[int]:
    return sorted(range(len(values)), key=lambda index: sort_key(values[index]))


def _quantile(values: Numbers, weights: Numbers, share: Number, ties: str) -> Without:
    order = [index for index in _ascending(values) if weights[index]]
    place = {index: position for position, index in enumerate(order)}
    running = list(accumulate(weights[index] for index in order))

    def without(index: int) -> Scalar:
        own, weight = place.get(index, len(order)), weights[index]
        if not running or running[-1] == weight:
            return None
        target = share * (running[-1] - weight)
        position = bisect_left(running, target)
        if position >= own:  # past the row, the running weights are too high by its weight
            target += weight
            position = bisect_left(running, target, own + 1)
        value, following = values[order[position]], position + 2 if position + 1 == own else position + 1
        if running[position] != target or following >= len(order) or ties == "lower":
            return value
        upper = values[order[following]]
        return upper if ties == "upper" else Fraction(value + upper, 2)

    return without


def _interpolated(values: Numbers, share: Number) -> Without:
    order = _ascending(values)
    place = {index: position for position, index in enumerate(order)}
    below, part = divmod(share * (len(values) - 2), 1)

    def without(index: int) -> Scalar:
        positions = [n if n < place[index] else n + 1 for n in (int(below), int(below) + 1)]
        return interpolated_quantile([values[order[n]] for n in positions if n < len(order)], part)

    return without


def _sum_of_largest(values: Numbers, count: int) -> Without:
    order = _ascending(values)[::-1]
    largest, total = set(order[:count]), sum(values[index] for index in order[:count])
    next_in = values[order[count]] if count < len(order) else 0
    return lambda index: total - values[index] + next_in if index in largest else total
