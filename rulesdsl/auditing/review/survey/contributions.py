"""Each contributor's rate for each fixing, and its share of what the trims removed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, groupby
from typing import NamedTuple

import polars as pl
from attrs import evolve

from rulesdsl.auditing.explanation.rows import fetch
from rulesdsl.auditing.review.survey.findings import Survey
from rulesdsl.auditing.review.survey.inputs import first_steps
from rulesdsl.auditing.review.survey.listening import Listener
from rulesdsl.engine.aggregates import rows_read
from rulesdsl.engine.coordinates import Batch, Coordinates, axes_of
from rulesdsl.engine.narrowing import complete, numbers_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.lineage import ids_of
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.waterfall import Outcome
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Apply, Call, Cell, Constant, Formula, ValueRef
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import Kind, Number, Scalar
from rulesdsl.graph.walk import row_reads


class _Stage(NamedTuple):
    rows: s.RowSet
    next_step: s.Step | None


def survey_contributions(survey: Survey, listener: Listener, outcomes: Sequence[Outcome]) -> None:
    """For those outcomes whose level takes an average of contributors' rows."""
    batch, rulebook = Batch(tuple(sorted(listener.days))), listener.evaluator.rulebook
    users: dict[Aggregate, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        if outcome.level and outcome.level.value:
            for node in _averages(outcome.level.value, outcome.at, listener.evaluator):
                users[node].append(outcome)
    rates: dict[Outcome, dict[str, list[Number]]] = defaultdict(dict)
    trims: dict[tuple[s.Trim, str], set[Coordinates]] = defaultdict(set)
    for node, own in users.items():
        assert node.source is not None
        stages = list(_stages(node.source, rulebook))
        by_place = _rates(node, stages, listener, batch)
        axes = axes_of(node.needs)
        for outcome in own:
            for name, found in by_place.get(listener.space.only(outcome.at, axes), {}).items():
                rates[outcome].setdefault(name, []).extend(found)
        listener.frame(node.source, batch)
        for _, step in stages:
            if isinstance(step, s.Trim):
                axes = axes_of(step.shape.needs)
                for outcome in own:
                    trims[step, outcome.benchmark.name].add(listener.space.only(outcome.at, axes))
    for outcome, by_name in rates.items():
        survey.rates[outcome.at.today, (outcome.benchmark.name, outcome.key)] = {
            name: found[0] if len(found) == 1 else Fraction(sum(found), len(found)) for name, found in by_name.items()
        }
    for (step, benchmark), places in trims.items():
        for rows in listener.worked_on[step].on(None):
            chosen = rows.frame.for_each_row([at in places for at in rows.frame.coordinates]).arg_true()
            places.difference_update(rows.frame.coordinates)  # the step may have been worked out there again
            if len(chosen):
                _share_out(survey, benchmark, step, rows, chosen, listener)


def _averages(formula: Formula, at: Coordinates, evaluator: Evaluator) -> Iterator[Aggregate]:
    """The mean or median that a value is, or the two that it lies halfway between. Other rows are not like it."""
    if formula.needs.same_day or formula.needs.chained:
        return
    if isinstance(formula, Aggregate):
        if formula.function in ("mean", "median") and formula.source and formula.value:
            yield formula
    elif isinstance(formula, ValueRef):
        yield from _averages(evaluator.rulebook.values[formula.name].formula, at, evaluator)
    elif isinstance(formula, Apply):
        yield from _averages(formula.body, at, evaluator)
    elif isinstance(formula, Call):
        for part in _like_parts(formula, at, evaluator):
            yield from _averages(part, at, evaluator)


def _like_parts(call: Call, at: Coordinates, evaluator: Evaluator) -> Sequence[Formula]:
    if call.function in ("if", "otherwise"):
        return list(evaluator.needed(call, at))[-1:]
    if call.function == "round_to":
        return call.arguments[:1]
    if call.function == "/":
        total, divisor = call.arguments
        if isinstance(total, Call) and total.function == "+" and isinstance(divisor, Constant) and divisor.value == 2:
            return total.arguments
    return ()


def _stages(source: s.RowSet, rulebook: Rulebook, next_step: s.Step | None = None) -> Iterator[_Stage]:
    """A set, and then what it was before each of its steps, from the last back."""
    if not isinstance(source, s.SetRef):
        yield _Stage(source, next_step)
        return
    pipeline = rulebook.sets[source.name]
    for count in range(len(pipeline.steps), 0, -1):
        yield _Stage(first_steps(pipeline, count), next_step)
        next_step = pipeline.steps[count - 1]
    yield from _stages(pipeline.source, rulebook, next_step)


def _rates(
    node: Aggregate, stages: list[_Stage], listener: Listener, batch: Batch
) -> dict[Coordinates, dict[str, list[Number]]]:
    """What the average would take of each contributor, from the last stage before any trim that still names them."""
    assert node.value is not None
    reads = [read for part in (node.value, node.where) if part for read in row_reads(part)]
    needed = {read.column for read in reads if isinstance(read, Cell)}
    start = max((index for index, stage in enumerate(stages) if isinstance(stage.next_step, s.Trim)), default=0)
    found: dict[Coordinates, dict[str, list[Number]]] = defaultdict(dict)
    for source, _ in stages[start:]:
        columns = source.shape.columns.keys()
        if needed <= columns and not columns.isdisjoint(listener.columns):
            rows = rows_read(evolve(node, source=source), axes_of(node.needs), listener, batch)
            if node.where:
                rows = rows.some(rows.holds(node.where).eq_missing(True).arg_true())
            names, rates = listener.contributors(rows.frame.rows), numbers_in(rows.of(node.value, Kind.NUMBER))
            by_code = [found[at] for at in rows.frame.coordinates]
            for code, name, rate in zip(rows.frame.at.to_list(), names, rates, strict=True):
                if name and rate is not None:
                    by_code[code].setdefault(name, []).append(rate)
            break
    return found


def _share_out(
    survey: Survey, benchmark: str, step: s.Trim, rows: ColumnEvaluator, chosen: pl.Series, listener: Listener
) -> None:
    """Adds the trim's work on the chosen rows. Equal rows share equally in what went of them."""
    groups = rows.partition(step.per).take(chosen).series.to_list()
    ranks = rows.ranks(step.by).take(chosen).series.to_list()
    own = rows.some(chosen)
    weights = complete(numbers_in(own.frame.rows[step.weight])) if step.weight else [1] * len(chosen)
    lowest, highest = _amounts(step.lowest, own), _amounts(step.highest, own)
    rules = own.of(step.straddling).to_list() if step.weight and step.straddling else [None] * len(chosen)
    behind = _contributors_behind(own, listener)
    order = sorted(range(len(chosen)), key=lambda row: (groups[row], ranks[row]))
    for _, members in groupby(order, groups.__getitem__):
        group = list(members)
        below: Number = 0
        above = sum(weights[row] for row in group)
        for _, equal in groupby(group, ranks.__getitem__):
            tied = list(equal)
            first, weight = tied[0], sum(weights[row] for row in tied)
            above -= weight
            each = [weights[row] for row in tied]
            low = _part_removed(lowest[first] - below, each, rules[first])
            high = min(_part_removed(highest[first] - above, each[::-1], rules[first]), 1 - low)
            below += weight
            for name in (name for row in tied for name in behind[row]):
                trimmed = survey.trimmed[benchmark, name]
                trimmed.rows += 1
                if low or high:
                    trimmed.low += low
                    trimmed.high += high


def _amounts(formula: Formula | None, rows: ColumnEvaluator) -> list[Number]:
    if formula is None:
        return [0] * rows.frame.height
    return [amount or 0 for amount in numbers_in(rows.of(formula, Kind.NUMBER))]


def _part_removed(left_to_remove: Number, weights: Sequence[Number], straddling: Scalar) -> Number:
    """Of the whole weight of some equal rows, from 0 to 1. The cut reaches them in this order."""
    if left_to_remove <= 0:
        return 0
    ends = [0, *accumulate(weights)]
    if left_to_remove >= ends[-1]:
        return 1
    removed = left_to_remove
    if straddling == "drop_whole":
        removed = min(end for end in ends if end >= left_to_remove)
    elif straddling == "keep_whole":
        removed = max(end for end in ends if end <= left_to_remove)
    return Fraction(removed, ends[-1])


def _contributors_behind(rows: ColumnEvaluator, listener: Listener) -> list[list[str]]:
    """For each row its contributor, or for a pooled row that of each input row in it."""
    if any(column in rows.frame.rows for column in listener.columns):
        return [[name] if name else [] for name in listener.contributors(rows.frame.rows)]
    origins = list(map(listener.origins.rows_of, ids_of(rows.frame)))
    names = {}
    for id, row in fetch(listener.tables, {id for ids in origins for id in ids}).items():
        column = listener.evaluator.rulebook.inputs[row.input].contributor
        if column and isinstance(text := row.cells[column], str):
            names[id] = listener.name(column, text)
    return [[names[id] for id in ids if id in names] for ids in origins]
