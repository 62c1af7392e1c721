"""The `trim` step."""

from bisect import bisect_left, bisect_right
from fractions import Fraction
from itertools import accumulate

import polars as pl

from rulesdsl.data.column import Column, Scaled, encode, stack
from rulesdsl.data.rows import positions
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.rows.columns import Columns
from rulesdsl.engine.rows.frames import Frame, runs
from rulesdsl.engine.rows.partitions import spans
from rulesdsl.functions.registry import Undefined
from rulesdsl.functions.showing import show_number
from rulesdsl.graph.formulas import Formula
from rulesdsl.graph.sets import Trim
from rulesdsl.graph.types import Kind, Number


def trim(step: Trim, columns: Columns) -> Frame:
    frame = columns.frame
    if not frame.height:
        return frame
    by, ids = columns.of(step.by), columns.partition(step.per)
    _require(by, step, step.by.text, columns)
    order = ids.split([by]).order()
    starts, ends = spans(ids.series[order])
    leaders = columns.some(order[starts])
    lowest, highest = (_amounts(amount, step, leaders) for amount in (step.lowest, step.highest))
    groups = list(zip(starts.to_list(), ends.to_list(), lowest, highest, strict=True))
    if step.weight is None or step.straddling is None:
        kept = [(min(start + int(low), end), max(end - int(high), start)) for start, end, low, high in groups]
    else:
        weights = frame.rows[step.weight]
        _require(weights, step, step.weight, columns)
        rules = leaders.of(step.straddling)
        _require(rules, step, step.straddling.text, leaders)
        scale = _Scale(weights.take(order), step, columns.some(order))
        kept = [scale.cut(*group, rule) for group, rule in zip(groups, rules.to_list(), strict=True)]
        if scale.parts:
            cut = order[list(scale.parts)]
            index = positions(frame.height).scatter(cut, positions(len(cut)) + frame.height)
            parts = encode(list(scale.parts.values()), Kind.NUMBER)
            frame = frame.with_columns({step.weight: stack([weights, parts]).take(index)})
    firsts, lasts = (pl.Series(ends, dtype=pl.Int64) for ends in zip(*kept, strict=True))
    return frame.take(order[runs(firsts, lasts)[1]].sort())


class _Scale:
    """The running total of the weights of rows in order."""

    def __init__(self, weights: Column, step: Trim, rows: Columns) -> None:
        self.parts: dict[int, Number] = {}  # what is left of each row that a cut passes through
        self._unit = weights.codec.denominator if isinstance(weights.codec, Scaled) else 1
        listed = weights.series.to_list() if isinstance(weights.codec, Scaled) else weights.to_list()
        if (least := min(listed)) < 0:
            cause = Undefined("A weight is negative.", "Exclude such rows with an eligibility test.", "negative-weight")
            raise rows.failure(cause, step.about.place, step.weight or "", listed.index(least))
        self._before = list(accumulate(listed, initial=0))

    def cut(self, start: int, end: int, lowest: Number, highest: Number, rule: str) -> tuple[int, int]:
        before = self._before
        low, high = before[start] + lowest * self._unit, before[end] - highest * self._unit
        if low >= high:
            return start, start
        if rule == "drop_whole":
            return bisect_left(before, low, start, end + 1), bisect_right(before, high, start, end + 1) - 1
        first, last = bisect_right(before, low, start, end + 1) - 1, bisect_left(before, high, start, end + 1)
        for row in (first, last - 1) if rule == "pro_rata" else ():
            if before[row] < low or before[row + 1] > high:
                self.parts[row] = Fraction(min(before[row + 1], high) - max(before[row], low), self._unit)
        return first, last


def _amounts(formula: Formula | None, step: Trim, leaders: Columns) -> list[Number]:
    if formula is None:
        return [0] * leaders.frame.height
    column = leaders.of(formula, Kind.NUMBER)
    _require(column, step, formula.text, leaders)
    amounts = column.to_list()
    for amount in dict.fromkeys(amounts):
        if amount < 0 or (step.weight is None and amount.denominator != 1):
            remedy = "Keep it at zero or more." if amount < 0 else "Make it whole with `round_to`."
            cause = Undefined(f"A trim cannot remove {show_number(amount)}{' rows' * (not step.weight)}.", remedy)
            raise Failure(
                cause, formula.place, formula.text, leaders.frame.places[leaders.frame.at[amounts.index(amount)]]
            )
    return amounts


def _require(column: Column, step: Trim, text: str, rows: Columns) -> None:
    if column.series.has_nulls():
        cause = Undefined("A trim needs a value that is missing.", "Exclude such rows first, or use `otherwise`.")
        raise rows.failure(cause, step.about.place, text, column.series.is_null().arg_true()[0])
