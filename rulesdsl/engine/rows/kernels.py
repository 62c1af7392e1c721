"""Operators over whole columns of integers.

Each one returns None unless it can prove its result exact, and the operator's own definition is then applied to each
distinct set of arguments. A column of one value stands for that value in every row.
"""

import operator
from bisect import bisect_left
from collections.abc import Callable
from datetime import date
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import TypeAlias
from zoneinfo import ZoneInfo

import polars as pl

from rulesdsl.data.column import DAYS, FLAGS, LARGEST, WHOLE, Column, Scaled, align
from rulesdsl.engine.narrowing import numbers_in
from rulesdsl.functions.moments import offset_at
from rulesdsl.graph.types import DAY, Kind

Kernel: TypeAlias = Callable[..., Column | None]
_EPOCH = date(1970, 1, 1).toordinal()
_UNORDERED = (Kind.TEXT, Kind.LIST)


def apply_kernel(name: str, arguments: list[Column], kind: Kind, zone: ZoneInfo) -> Column | None:
    """The operator's result as a column of this kind. None if it has no kernel, or if that cannot be exact."""
    kernel = partial(_ZONED[name], zone) if name in _ZONED else _KERNELS.get(name)
    result = kernel(*arguments) if kernel else None
    if result is not None:
        result.kind = kind
    return result


def flags(series: pl.Series) -> Column:
    return Column(series, FLAGS, Kind.FLAG)


def _compare(compare: Callable[[pl.Series, pl.Series], pl.Series], a: Column, b: Column) -> Column | None:
    if a.kind in _UNORDERED:
        return None
    a, b = align([a, b])
    return flags(compare(a.series, b.series))


def _bounded(series: pl.Series, denominator: int, extent: tuple[int, int]) -> Column:
    column = Column(series, Scaled(denominator), Kind.NUMBER)
    column.extent = extent
    return column


def _add(sign: int, a: Column, b: Column | None = None) -> Column | None:
    if b is None:
        return a.like(-a.series) if isinstance(a.codec, Scaled) else None
    if not (isinstance(a.codec, Scaled) and isinstance(b.codec, Scaled)):
        return None
    a, b = align([a, b])
    if not isinstance(a.codec, Scaled):
        return None
    low, high = sorted(sign * end for end in b.extent)
    extent = a.extent[0] + low, a.extent[1] + high
    if max(map(abs, extent)) > LARGEST:
        return None
    return _bounded(a.series + b.series if sign > 0 else a.series - b.series, a.codec.denominator, extent)


def _multiply(a: Column, b: Column) -> Column | None:
    if not (isinstance(a.codec, Scaled) and isinstance(b.codec, Scaled) and a.kind == b.kind == Kind.NUMBER):
        return None
    denominator = a.codec.denominator * b.codec.denominator
    if max(a.magnitude * b.magnitude, denominator) > LARGEST:
        return None
    return Column(a.series * b.series, Scaled(denominator), Kind.NUMBER)


def _divide(a: Column, b: Column) -> Column | None:
    if len(b) != 1 or not isinstance(a.codec, Scaled) or not (divisor := numbers_in(b)[0]):
        return None
    top, bottom = (1 / (Fraction(divisor) * a.codec.denominator)).as_integer_ratio()
    if max(max(a.magnitude, 1) * abs(top), bottom) > LARGEST:
        return None
    return Column(a.series if top == 1 else a.series * top, Scaled(bottom), Kind.NUMBER)


def _absolute(x: Column) -> Column | None:
    return x.like(x.series.abs()) if isinstance(x.codec, Scaled) else None


def _choose(condition: Column, a: Column, b: Column) -> Column:
    a, b = align([a, b])
    holds = pl.lit(condition.series)
    return a.like(pl.select(pl.when(holds).then(pl.lit(a.series)).when(~holds).then(pl.lit(b.series))).to_series())


def _extreme(prefer: Callable[[pl.Series, pl.Series], pl.Series], *columns: Column) -> Column:
    best, *others = align(columns)
    for other in others:
        best = _choose(flags(prefer(best.series, other.series)), best, other)
    return best


def _slot(ending: bool, moment: Column, start: Column, length: Column) -> Column | None:
    elapsed = _add(-1, moment, start)
    if elapsed is None or len(length) != 1 or (length.series[0] or 0) <= 0 or elapsed.magnitude >= LARGEST:
        return None
    size = length.series[0]
    slots = (elapsed.series - 1 if ending else elapsed.series) // size + 1
    return Column(slots, WHOLE, Kind.NUMBER)


def wall_clock(zone: ZoneInfo, moments: Column) -> pl.Series | None:
    """The moments as nanoseconds on the zone's clock."""
    low, high = moments.extent
    if moments.magnitude > LARGEST - 2 * DAY:
        return None
    changes, offsets = [], [offset_at(low, zone)]
    # No zone changes its offset and back again within a day.
    for before, after in pairwise([*range(low, high, DAY), high]):
        if (offset := offset_at(after, zone)) != offsets[-1]:
            within = bisect_left(range(before, after), True, key=lambda moment: offset_at(moment, zone) != offsets[-1])
            changes.append(before + within)
            offsets.append(offset)
    if not changes:
        return moments.series + offsets[0]
    era = pl.Series(changes, dtype=pl.Int64).search_sorted(moments.series.fill_null(low), side="right")
    return moments.series + pl.Series(offsets, dtype=pl.Int64)[era]


def _date_of(zone: ZoneInfo, moments: Column) -> Column | None:
    wall = wall_clock(zone, moments)
    return None if wall is None else Column(wall // DAY + _EPOCH, DAYS, Kind.DATE)


def _time_of(zone: ZoneInfo, moments: Column) -> Column | None:
    wall = wall_clock(zone, moments)
    return None if wall is None else Column(wall % DAY, WHOLE, Kind.TIME)


_COMPARISONS = {"=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_ZONED: dict[str, Kernel] = {"date_of": _date_of, "time_of": _time_of}
_KERNELS: dict[str, Kernel] = {
    **{name: partial(_compare, getattr(operator, method)) for name, method in _COMPARISONS.items()},
    "differs": partial(_compare, pl.Series.ne_missing),
    "+": partial(_add, 1),
    "-": partial(_add, -1),
    "*": _multiply,
    "/": _divide,
    "abs": _absolute,
    "least": partial(_extreme, operator.le),
    "greatest": partial(_extreme, operator.ge),
    "and": lambda a, b: flags(a.series & b.series),
    "or": lambda a, b: flags(a.series | b.series),
    "not": lambda a: flags(~a.series),
    "if": _choose,
    "otherwise": lambda a, b: _choose(flags(a.series.is_not_null()), a, b),
    "present": lambda a: flags(a.series.is_not_null()),
    "slot": partial(_slot, False),
    "slot_ending": partial(_slot, True),
}
