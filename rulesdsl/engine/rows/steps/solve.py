"""The `solve` step. Each round tries one number for every group of rows whose root is not yet found."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import encode
from rulesdsl.data.integers import first_positions, positions
from rulesdsl.engine.failures import FAULTS
from rulesdsl.engine.narrowing import numbers_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.lineage import Rounds
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.functions.roots import Search
from rulesdsl.functions.showing import show
from rulesdsl.graph.sets import Solve
from rulesdsl.graph.types import Kind, Number


class _Trial(NamedTuple):
    tried: Number | None
    left: Number | None
    right: Number | None


def run_solve(step: Solve, frame: Frame, context: StepContext) -> Frame:
    rows = context.rows(context.spread(step, frame))
    frame = rows.frame
    if step.per is None:
        firsts = groups = positions(frame.height)
    else:
        ids = rows.partition(step.per)
        firsts = ids.firsts()
        groups = ids.index_in(ids.series[firsts])
    leaders = rows.some(firsts)
    searches = list(_searches(step, leaders))
    trials: list[list[_Trial]] = [[] for _ in searches]
    while going := [group for group, search in enumerate(searches) if search.trial is not None]:
        for group, trial in zip(going, _try(step, frame, groups, searches, context), strict=True):
            trials[group].append(trial)
            try:
                searches[group].tell(None if trial.left is None or trial.right is None else trial.left - trial.right)
            except FAULTS as fault:
                raise leaders.failure(fault, step.equation.place, step.equation.text, group) from None
    after = frame.with_columns({step.unknown: encode([search.root for search in searches], Kind.NUMBER).take(groups)})
    if witness := context.witness:
        witness.worked_on(context.rows(after))
        witness.went_round(_told(step, leaders, searches, trials, context))
    return after


def _searches(step: Solve, leaders: ColumnEvaluator) -> Iterator[Search]:
    limits = [numbers_in(leaders.of(formula, Kind.NUMBER)) for formula in (step.low, step.high, step.places)]
    for position, (low, high, places) in enumerate(zip(*limits, strict=True)):
        try:
            yield Search(low, high, places)
        except FAULTS as fault:
            raise leaders.failure(fault, step.about.place, "", position) from None


def _try(step: Solve, frame: Frame, groups: pl.Series, searches: list[Search], context: StepContext) -> list[_Trial]:
    """Both sides of the equation for each search that goes on. `groups` has the search of each row."""
    tried = encode([search.trial for search in searches], Kind.NUMBER).take(groups)
    goes_on = tried.series.is_not_null()
    rows = context.rows(frame.with_columns({step.unknown: tried}).filter(goes_on))
    leaders = rows.some(first_positions(groups.filter(goes_on)))
    left, right = (numbers_in(leaders.of(side, Kind.NUMBER)) for side in step.equation.arguments)
    return list(map(_Trial, numbers_in(leaders.frame.rows[step.unknown]), left, right))


def _told(
    step: Solve, leaders: ColumnEvaluator, searches: list[Search], trials: list[list[_Trial]], context: StepContext
) -> Iterator[Rounds]:
    zone, (left, right) = context.evaluator.clock.zone, step.equation.arguments
    shown = partial(show, type=step.shape.columns[step.unknown])
    per = [(formula, leaders.of(formula).to_list()) for formula in step.per or ()]
    for group, search in enumerate(searches):
        name = ", ".join(f"{formula.text} {show(values[group], formula.type, zone)}" for formula, values in per)
        if step.per is None:
            name = _row_name(leaders.frame, group)
        told = [
            f"At {shown(each.tried)} the sides are {show(each.left, left.type)} and {show(each.right, right.type)}"
            for each in trials[group]
        ]
        yield Rounds(leaders.frame.coordinates_of(group), name, told, f"`{step.unknown}` is {shown(search.root)}")


def _row_name(frame: Frame, position: int) -> str:
    """Its place among the rows of its day and key."""
    return f"row {(frame.at.head(position + 1) == frame.at[position]).sum()}"
