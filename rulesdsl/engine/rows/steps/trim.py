"""The `trim` step."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import Column, Scaled, encode, stack
from rulesdsl.data.integers import positions
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.narrowing import complete, numbers_in, values_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame, runs
from rulesdsl.engine.rows.lineage import Loss, kept_positions, lost_positions
from rulesdsl.engine.rows.partitions import spans
from rulesdsl.engine.rows.steps.context import StepContext, required
from rulesdsl.functions.registry import Undefined
from rulesdsl.functions.showing import show_number
from rulesdsl.graph.formulas import Formula
from rulesdsl.graph.sets import Trim
from rulesdsl.graph.types import Kind, Number


class _Group(NamedTuple):
    """The rows from `start` until before `end` in the sorted order, and how much to remove of them."""

    start: int
    end: int
    lowest: Number
    highest: Number


def run_trim(step: Trim, frame: Frame, context: StepContext) -> Frame:
    rows = context.entering(step, frame)
    if not rows.frame.height:
        return rows.frame
    after = _trimmed(step, rows)
    if witness := context.witness:
        witness.lost(rows.frame, _losses(step, rows, after))
    return after


def _trimmed(step: Trim, rows: ColumnEvaluator) -> Frame:
    frame, by, ids = rows.frame, rows.ranks(step.by), rows.partition(step.per)
    order = ids.split([_required(by, step, step.by.text, rows)]).order()
    starts, ends = spans(ids.series[order])
    leaders = rows.some(order[starts])
    lowest, highest = _amounts(step.lowest, step, leaders), _amounts(step.highest, step, leaders)
    groups = list(map(_Group, starts.to_list(), ends.to_list(), lowest, highest))
    if step.weight is None or step.straddling is None:
        kept = [(min(start + int(low), end), max(end - int(high), start)) for start, end, low, high in groups]
    else:
        weights = _required(frame.rows[step.weight], step, step.weight, rows)
        rules = _required(leaders.of(step.straddling), step, step.straddling.text, leaders)
        scale = _Scale(weights.take(order), step, rows.some(order))
        kept = list(map(scale.cut, groups, complete(values_in(rules, str))))
        if scale.parts:
            cut = order[list(scale.parts)]
            index = positions(frame.height).scatter(cut, positions(len(cut)) + frame.height)
            parts = encode(list(scale.parts.values()), Kind.NUMBER)
            frame = frame.with_columns({step.weight: stack([weights, parts]).take(index)})
    firsts = pl.Series([first for first, _ in kept], dtype=pl.Int64)
    lasts = pl.Series([last for _, last in kept], dtype=pl.Int64)
    _, inside = runs(firsts, lasts)
    return frame.take(order[inside].sort())


class _Scale:
    """The running total of the weights of rows in order."""

    def __init__(self, weights: Column, step: Trim, rows: ColumnEvaluator) -> None:
        self.parts: dict[int, Number] = {}  # what is left of each row that a cut passes through
        listed: list[Number]
        if isinstance(weights.codec, Scaled):
            # Integers add up far faster than fractions.
            self._unit, listed = weights.codec.denominator, weights.series.to_list()
        else:
            self._unit, listed = 1, complete(numbers_in(weights))
        if (least := min(listed)) < 0:
            cause = Undefined("A weight is negative.", "Exclude such rows with an eligibility test.", "negative-weight")
            raise rows.failure(cause, step.about.place, step.weight or "", listed.index(least))
        self._before: list[Number] = list(accumulate(listed, initial=0))

    def cut(self, group: _Group, rule: str) -> tuple[int, int]:
        """Where the rows that are kept start and end."""
        before, start, end = self._before, group.start, group.end
        low, high = before[start] + group.lowest * self._unit, before[end] - group.highest * self._unit
        if low >= high:
            return start, start
        if rule == "drop_whole":
            return bisect_left(before, low, start, end + 1), bisect_right(before, high, start, end + 1) - 1
        first, last = bisect_right(before, low, start, end + 1) - 1, bisect_left(before, high, start, end + 1)
        if rule == "pro_rata":
            for row in (first, last - 1):
                if before[row] < low or before[row + 1] > high:
                    self.parts[row] = Fraction(min(before[row + 1], high) - max(before[row], low), self._unit)
        return first, last


def _amounts(formula: Formula | None, step: Trim, leaders: ColumnEvaluator) -> list[Number]:
    """How much to remove at one end of each group."""
    if formula is None:
        return [0] * leaders.frame.height
    amounts = complete(numbers_in(_required(leaders.of(formula, Kind.NUMBER), step, formula.text, leaders)))
    for amount in dict.fromkeys(amounts):
        if amount < 0 or (step.weight is None and amount.denominator != 1):
            shown = show_number(amount) if step.weight else f"{show_number(amount)} rows"
            remedy = "Keep it at zero or more." if amount < 0 else "Make it whole with `round_to`."
            at = leaders.frame.coordinates_of(amounts.index(amount))
            raise Failure(Undefined(f"A trim cannot remove {shown}.", remedy), formula.place, formula.text, at)
    return amounts


def _required(column: Column, step: Trim, text: str, rows: ColumnEvaluator) -> Column:
    cause = Undefined("A trim needs a value that is missing.", "Exclude such rows first, or use `otherwise`.")
    return required(column, cause, step, text, rows)


def _losses(step: Trim, rows: ColumnEvaluator, after: Frame) -> Iterator[Loss]:
    groups, ranks = rows.partition(step.per).series.to_list(), rows.ranks(step.by).series.to_list()
    one_kept = {groups[position]: (ranks[position], position) for position in kept_positions(after)}

    def reason(position: int) -> str:
        if groups[position] not in one_kept:
            return "the trim leaves no row"
        is_low = (ranks[position], position) < one_kept[groups[position]]
        return f"`{step.by.text}` is among the {'lowest' if is_low else 'highest'}"

    for position in lost_positions(rows.frame, after):
        yield Loss(position, "trimmed", "trim", partial(reason, position))
