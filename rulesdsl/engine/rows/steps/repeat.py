"""The `repeat` step. The rows of each day and key go round until they are settled, and then wait for the others."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial

import polars as pl

from rulesdsl.data.column import Coded, Column, repeat, stack
from rulesdsl.data.rows import concatenate, position_column
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.narrowing import numbers_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator, all_true
from rulesdsl.engine.rows.frames import Frame, all_flags
from rulesdsl.engine.rows.lineage import Loss, Rounds, Witness, failed_tests, why_it_fails
from rulesdsl.engine.rows.steps.context import StepContext, new_column
from rulesdsl.engine.values.evaluator import within_limits
from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.formulas import Formula, Value
from rulesdsl.graph.sets import Repeat
from rulesdsl.graph.types import Kind
from rulesdsl.syntax import limits

_POSITION = "@position"  # of a row as it entered the step


def run_repeat(step: Repeat, frame: Frame, context: StepContext) -> Frame:
    frame = context.spread(step, frame)
    if not frame.height:
        return frame
    names, allowed = frame.rows.names, _most_rounds(step, context.rows(frame))
    story = _Story(step, context, context.witness) if context.witness else None
    going = frame.with_columns({_POSITION: position_column(frame.height)})
    settled: list[Frame] = []
    rounds = 0
    while going.height:
        if step.until is not None:
            is_met = _are_met(step.until, context.rows(going))
            if story:
                story.asked(going)
            settled.append(going.filter(is_met))
            going = going.filter(~is_met)
        if not going.height:
            break
        rounds += 1
        _check_rounds(step, rounds, allowed, context.rows(going))
        going, has_changed = _one_round(step, going, context, story)
        if step.until is None:
            settled.append(going.filter(~has_changed))
            going = going.filter(has_changed)
    if story:
        story.tell(frame)
    rows = concatenate([part.rows for part in settled])
    after = Frame(rows, pl.concat([part.at for part in settled], rechunk=True), frame.coordinates, frame.axes)
    after = after.take(rows[_POSITION].series.arg_sort())
    return after.holding(after.rows.select(names))


def _most_rounds(step: Repeat, rows: ColumnEvaluator) -> dict[int, int]:
    """For the code of each day and key that has rows."""
    firsts = rows.frame.at.arg_unique()
    leaders, allowed = rows.some(firsts), {}
    for position, most in enumerate(numbers_in(leaders.of(step.most_rounds, Kind.NUMBER))):
        if most is None or most.denominator != 1 or not 1 <= most <= limits.ROUNDS:
            cause = Undefined(f"`max_rounds` must be a whole number from 1 to {limits.ROUNDS:,}.", "Correct it.")
            raise leaders.failure(cause, step.most_rounds.place, step.most_rounds.text, position)
        allowed[leaders.frame.at[position]] = int(most)
    return allowed


def _are_met(until: Formula, rows: ColumnEvaluator) -> pl.Series:
    """For each row, whether the condition holds on its day and key."""
    frame = rows.frame
    leaders = rows.some(frame.at.arg_unique())
    met = set(leaders.frame.at.filter(leaders.holds(until)))
    return frame.for_each_row([code in met for code in range(len(frame.coordinates))])


def _check_rounds(step: Repeat, rounds: int, allowed: dict[int, int], rows: ColumnEvaluator) -> None:
    for code in rows.frame.occupied:
        if rounds > allowed[code]:
            what = f"`{step.until.text}` does not hold" if step.until else "The rows still change"
            remedy = "Check that the rule can settle on this data, or raise `max_rounds`."
            cause = Undefined(f"{what} after round {allowed[code]}.", remedy, "no-convergence")
            raise Failure(cause, step.about.place, "", rows.frame.coordinates[code])


def _one_round(step: Repeat, before: Frame, context: StepContext, story: "_Story | None") -> tuple[Frame, pl.Series]:
    """The rows that stay, and for each whether the round changed anything on its day and key."""
    frame, is_altered = before, all_flags(False, before.height)
    for value in step.columns:
        rows = context.rows(frame)
        column = _within_limits(value, rows)
        if value.name in step.shape.columns:
            both = stack([column, before.rows[value.name]]).series
            is_altered = is_altered | both.head(frame.height).ne_missing(both.slice(frame.height))
        frame = frame.with_columns({value.name: column})
        if context.witness:
            frame = context.witness.derived(frame, value, rows)
    rows = context.rows(frame)
    stays = all_true(rows.verdicts(step.tests), frame.height)
    if story:
        story.went_round(before, rows, is_altered, stays)
    changed = set(frame.at.filter(is_altered | ~stays).unique())
    after = frame.holding(frame.rows.select(before.rows.names)).filter(stays)
    return after, after.for_each_row([code in changed for code in range(len(after.coordinates))])


def _within_limits(value: Value, rows: ColumnEvaluator) -> Column:
    """The new column. An exact number can double in length in every round, so it is held to the limit."""
    column = new_column(value, rows, rows.frame.rows[value.name].kind if value.name in rows.frame.rows else None)
    if isinstance(column.codec, Coded) and column.kind == Kind.NUMBER:
        for position, number in enumerate(column.to_list()):
            rows.guard(value.about.place, value.name, position, partial(within_limits, number))
    return column


class _Story:
    """Tells a witness what each round did."""

    def __init__(self, step: Repeat, context: StepContext, witness: Witness) -> None:
        self._step = step
        self._context = context
        self._witness = witness
        self._told: dict[int, list[str]] = defaultdict(list)
        self._verdicts: dict[int, str] = {}  # on `until`, when it was last asked
        self._losses: list[Loss] = []

    def asked(self, frame: Frame) -> None:
        assert self._step.until is not None
        rows = self._context.rows(frame)
        self._worked_on(frame)
        why = why_it_fails(self._step.until, rows, self._witness.reasons)
        for position in frame.at.arg_unique().to_list():
            self._verdicts[frame.at[position]] = why(position)

    def went_round(self, before: Frame, rows: ColumnEvaluator, is_altered: pl.Series, stays: pl.Series) -> None:
        frame = rows.frame
        self._worked_on(before)
        self._witness.worked_on(rows)
        entered, codes = frame.rows[_POSITION].series.to_list(), frame.at.to_list()
        for loss in failed_tests(self._step.tests, rows, self._witness.reasons):
            reason = partial(_in_round, len(self._told[codes[loss.position]]) + 1, loss.reason)
            self._losses.append(loss._replace(position=entered[loss.position], reason=reason))
        altered, removed = Counter(frame.at.filter(is_altered & stays)), Counter(frame.at.filter(~stays))
        for code, height in Counter(codes).items():
            start = f"{self._verdicts.pop(code)}. " if code in self._verdicts else ""
            self._told[code].append(f"{start}Rows: {height}; changed: {altered[code]}; removed: {removed[code]}")

    def tell(self, entering: Frame) -> None:
        self._witness.lost(entering, self._losses)
        usual = "no row is left" if self._step.until else "the last round changed nothing, or left no row"
        self._witness.went_round(
            Rounds(entering.coordinates[code], "", self._told[code], self._verdicts.get(code, usual))
            for code in entering.occupied
        )

    def _worked_on(self, frame: Frame) -> None:
        """Before a round, its own figures are missing."""
        lacking = [value for value in self._step.columns if value.name not in frame.rows]
        blanks = {value.name: repeat(None, value.formula.type.kind, frame.height) for value in lacking}
        self._witness.worked_on(self._context.rows(frame.with_columns(blanks)))


def _in_round(number: int, reason: Callable[[], str]) -> str:
    return f"in round {number}, {reason()}"
