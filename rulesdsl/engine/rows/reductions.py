"""One figure for each group of rows. The common aggregates stay in integer columns where that is provably exact."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias

import polars as pl

from rulesdsl.data.column import LARGEST, WHOLE, Column, Scaled
from rulesdsl.data.integers import long_runs, true_positions
from rulesdsl.engine.rows.leaving_one_out import Without, leaving_one_out
from rulesdsl.engine.rows.partitions import Ids, spans
from rulesdsl.functions.registry import Reducer, reduce_values
from rulesdsl.graph.types import Kind, Scalar

_WIDEST = 2**127 - 1
# Reports a fault at the row in this position.
Guard: TypeAlias = Callable[[int, Callable[[], Scalar]], Scalar]


class Grouped(NamedTuple):
    """The rows that an aggregate reads. An option's column may hold one value for all."""

    ids: Ids
    value: Column | None
    weight: Column | None
    by: Column | None
    options: Sequence[Column]
    folds: bool  # the values are texts whose letter case and spacing do not count


class Reduced(NamedTuple):
    ids: pl.Series  # of the groups that have rows
    results: Column | list[Scalar]


def reduce_groups(entry: Reducer, rows: Grouped, guard: Guard) -> Reduced:
    quick = _QUICK.get(entry.name) if len(rows.ids.series) else None
    reduced = quick(rows) if quick else None
    return _by_definition(entry, rows, guard) if reduced is None else reduced


class Listed:
    """The groups as Python lists, each in its order."""

    def __init__(self, entry: Reducer, rows: Grouped) -> None:
        self.order = rows.ids.split([rows.by] if rows.by else []).order()
        ordered = rows.ids.series[self.order]
        starts, ends = spans(ordered)
        self.ids = ordered[starts]
        self.spans: list[tuple[int, int]] = list(zip(starts.to_list(), ends.to_list(), strict=True))
        self._values: list[Scalar] = rows.value.take(self.order).to_list() if rows.value else [True] * len(ordered)
        self._weights = rows.weight.take(self.order).to_list() if rows.weight else None
        self._options = [
            column.take(self.order).to_list() if len(column) > 1 else column.to_list() for column in rows.options
        ]
        self._entry = entry
        self._folds = rows.folds
        self._quick: dict[int, Without | None] = {}  # by the start of a group

    def term(self, index: int) -> tuple[Scalar, Scalar]:
        """The value and weight at this index of the order."""
        return self._values[index], None if self._weights is None else self._weights[index]

    def reduce(self, start: int, end: int, without: int | None = None) -> Scalar:
        """The aggregate of the rows from `start` until before `end` in the order, but for the one at `without`."""
        if without is not None and (quick := self._leaving_one_out(start, end)):
            return quick(without - start)
        values = self._values[start:end]
        weights = None if self._weights is None else self._weights[start:end]
        if without is not None:
            del values[without - start]
            if weights is not None:
                del weights[without - start]
        options = [option[start if len(option) > 1 else 0] for option in self._options]
        return reduce_values(self._entry, values, weights, options, self._folds)

    def _leaving_one_out(self, start: int, end: int) -> Without | None:
        if start not in self._quick:
            weights = None if self._weights is None else self._weights[start:end]
            options = [option[start if len(option) > 1 else 0] for option in self._options]
            self._quick[start] = leaving_one_out(
                self._entry.name, self._values[start:end], weights, options, self._folds
            )
        return self._quick[start]


def _by_definition(entry: Reducer, rows: Grouped, guard: Guard) -> Reduced:
    listed = Listed(entry, rows)
    order = listed.order.to_list()
    return Reduced(listed.ids, [guard(order[start], partial(listed.reduce, start, end)) for start, end in listed.spans])


def _gather(rows: Grouped, columns: dict[str, pl.Series], *figures: pl.Expr) -> pl.DataFrame:
    return pl.DataFrame({"id": rows.ids.series, **columns}).group_by("id").agg(*figures)


def _if_complete(figure: pl.Expr, series: pl.Series) -> pl.Expr:
    return pl.when(pl.col("value").null_count() == 0).then(figure) if series.has_nulls() else figure


def _count(rows: Grouped) -> Reduced:
    ids = rows.ids.series
    if rows.value:
        found = _gather(rows, {"value": rows.value.series}, pl.col("value").count().alias("count"))
    elif (starts := long_runs(ids)) is None:
        found = _gather(rows, {}, pl.len().alias("count"))
    else:
        lengths = starts.shift(-1, fill_value=len(ids)) - starts
        found = pl.DataFrame({"id": ids[starts], "count": lengths}).group_by("id").sum()
    return Reduced(found["id"], Column(found["count"].cast(pl.Int64), WHOLE, Kind.NUMBER))


def _extreme(lowest: bool) -> Callable[[Grouped], Reduced]:
    def extreme(rows: Grouped) -> Reduced:
        assert rows.value is not None
        figure = pl.col("value").min() if lowest else pl.col("value").max()
        found = _gather(rows, {"value": rows.value.series}, _if_complete(figure, rows.value.series).alias("value"))
        return Reduced(found["id"], rows.value.like(found["value"]))

    return extreme


def _sum(rows: Grouped) -> Reduced | None:
    value = rows.value
    if value is None or not isinstance(value.codec, Scaled):
        return None
    wide = value.magnitude * len(value) > LARGEST
    series = value.series.cast(pl.Int128) if wide else value.series
    found = _gather(rows, {"value": series}, _if_complete(pl.col("value").sum(), series).alias("value"))
    if wide:
        denominator = value.codec.denominator
        totals = found["value"].to_list()
        return Reduced(found["id"], [None if total is None else Fraction(total, denominator) for total in totals])
    return Reduced(found["id"], value.like(found["value"]))


def _mean(rows: Grouped) -> Reduced | None:
    value, weight = rows.value, rows.weight
    if value is None or not isinstance(value.codec, Scaled):
        return None
    if weight and (not isinstance(weight.codec, Scaled) or (weight.series < 0).any()):
        return None
    largest = max(value.magnitude, 1) * max(weight.magnitude if weight else 1, 1) * len(value)
    if largest > _WIDEST:
        return None
    dtype = pl.Int128 if largest > LARGEST else pl.Int64
    weights = {"weight": weight.series.cast(dtype)} if weight else {}
    products = value.series.cast(dtype) * weights["weight"] if weight else value.series.cast(dtype)
    total = _if_complete(pl.col("value").sum(), products).alias("value")
    found = _gather(rows, {"value": products, **weights}, total, pl.col("weight").sum() if weight else pl.len())
    pairs = zip(*(column.to_list() for column in found.get_columns()[1:]), strict=True)
    scale = value.codec.denominator
    return Reduced(found["id"], [Fraction(a, b * scale) if a is not None and b else None for a, b in pairs])


def _median(rows: Grouped) -> Reduced | None:
    value = rows.value
    if value is None or rows.weight or value.series.has_nulls() or rows.options[0].to_list() != ["average"]:
        return None
    if value.kind != Kind.NUMBER:
        return None
    low, high = value.extent
    width = high - low + 1
    if not isinstance(value.codec, Scaled) or rows.ids.size * (width + 1) >= 1 << 62:
        return None
    # One integer holds the group and the value, so one sort orders both.
    ordered = rows.ids.split([value]).series.sort()
    starts, ends = _spans_of_groups(ordered, width, rows.ids.size)
    below = (ordered[(starts + ends - 1) // 2] % width).to_list()
    above = (ordered[(starts + ends) // 2] % width).to_list()
    totals = [a + b for a, b in zip(below, above, strict=True)]
    # Medians repeat, and fractions are slow to make.
    medians = {total: Fraction(total + 2 * low, 2 * value.codec.denominator) for total in set(totals)}
    return Reduced((ordered[starts] // width).cast(rows.ids.series.dtype), [medians[total] for total in totals])


def _spans_of_groups(ordered: pl.Series, width: int, count: int) -> tuple[pl.Series, pl.Series]:
    """Where each group that has rows starts and ends, among sorted integers of which each group owns `width`."""
    if count > len(ordered):
        return spans(ordered // width)
    lowest = pl.int_range(0, (count + 1) * width, width, dtype=pl.Int64, eager=True)
    edges = ordered.search_sorted(lowest.cast(ordered.dtype), side="left")
    with_rows = true_positions(edges.slice(1) > edges.slice(0, count))
    return edges[with_rows], edges[with_rows + 1]


# Each gives None where it cannot prove its answer exact.
_QUICK: dict[str, Callable[[Grouped], Reduced | None]] = {
    "count": _count,
    "min": _extreme(lowest=True),
    "max": _extreme(lowest=False),
    "sum": _sum,
    "mean": _mean,
    "median": _median,
}
