"""The full account of fixings of a run's last day."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from rulesdsl.engine.fixings import AFTER_ALL_LEVELS
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.engine.run import Run
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.engine.values.waterfall import LevelInForce, Outcome
from rulesdsl.graph.formulas import Test, Value, ValueRef
from rulesdsl.graph.rulebook import Level
from rulesdsl.graph.types import Scalar
from rulesdsl.tracing.fates import Fate, Fates, Term
from rulesdsl.tracing.reads import AggregateRead, Reads, Role
from rulesdsl.tracing.strays import Stray, memberships, strays

# Each day costs a look at every input, and a chain reads years of them.
_DAYS_OF_STRAYS = 5


class Check(NamedTuple):
    test: Test
    holds: bool
    figures: str


class Attempt(NamedTuple):
    level: Level
    checks: list[Check]  # up to the first that fails
    missing: str = ""  # why it had no value, if its thresholds held


class Account(NamedTuple):
    outcome: Outcome
    attempts: list[Attempt]
    notes: list[tuple[Value, Scalar]]  # the benchmark's and the deciding level's own values
    reads: Reads
    terms: dict[AggregateRead, list[Term]]
    fates: dict[RowId, Fate]


def accounts(run: Run, outcomes: Sequence[Outcome]) -> list[Account]:
    """For these outcomes of a finished run, which are of one day."""
    if not outcomes:
        return []
    day = outcomes[0].at.today
    fates = Fates(run.sets, day)
    found = [Account(outcome, [], [], Reads(run.evaluator), fates.terms, {}) for outcome in outcomes]
    with run.reporting():
        for name in run.waterfalls:
            _go_through_levels(run, name, [each for each in found if each.outcome.benchmark.name == name], fates, day)
        run.fixings.stand_at(day, "", AFTER_ALL_LEVELS)
        for account in found:
            _follow_publication(account)
        fates.complete([account.reads for account in found])
        strays_on = cache(lambda on: list(strays(run.sets, on)))
        for account in found:
            _add_strays(run, account, strays_on)
            account.fates.update(fates.of(account.reads))
    return found


def other_rows(run: Run, found: Sequence[Account]) -> dict[RowId, Fate]:
    """The rows of the day that belong to none of these fixings in particular."""
    day = run.job.days[-1]
    others = dict(memberships(run.sets, day))
    for stray in strays(run.sets, day):
        is_of_these = any(stray.at.agrees_with(account.outcome.at) for account in found)
        if is_of_these or not run.space.is_published(run.space.keys_at(stray.at), day):
            others[stray.row] = stray.fate
    return {row: fate for row, fate in others.items() if not any(row in account.fates for account in found)}


def _go_through_levels(run: Run, name: str, own: list[Account], fates: Fates, day: date) -> None:
    # What a set holds can depend on the level that asks. If it does not, all levels are traced together.
    is_traced_by_level = any(pipeline.shape.needs.fixings for pipeline in run.rulebook.sets.values())
    waiting = [account for account in own if (name, account.outcome.key) not in run.job.withdrawn]
    for tried in run.waterfalls[name].levels_on(day):
        for account in waiting:
            _attempt(run, account, tried)
        if is_traced_by_level:
            fates.complete([account.reads for account in waiting])
        waiting = [account for account in waiting if account.outcome.level is not tried.level]


def _attempt(run: Run, account: Account, tried: LevelInForce) -> None:
    at, level, reasons = account.outcome.at, tried.level, Reasons(run.evaluator)
    checks = []
    for test in tried.thresholds:
        holds = bool(run.evaluator.value(test.condition, at))
        checks.append(Check(test, holds, reasons.of_condition(test.condition, at)))
        account.reads.follow(test.condition, at, Role.COUNTED)
        if not holds:
            account.attempts.append(Attempt(level, checks))
            return
    if account.outcome.level is level:
        account.reads.follow(tried.value, at, Role.USED)
        account.attempts.append(Attempt(level, checks))
        _note(account, f"{account.outcome.benchmark.name}/{level.id}", level.values)
    else:
        account.reads.follow(tried.value, at, Role.COUNTED)
        account.attempts.append(Attempt(level, checks, reasons.of_missing(tried.value, at)))


def _follow_publication(account: Account) -> None:
    """Adds what stands beside the fixing: the benchmark's own values, its rounding and its output columns."""
    benchmark = account.outcome.benchmark
    rounding, publication = benchmark.rounding, benchmark.publication
    _note(account, benchmark.name, benchmark.values)
    columns = [column.value.formula for column in publication.columns]
    for formula in (rounding.places, rounding.mode, rounding.step, publication.at, *columns):
        if formula is not None:
            account.reads.follow(formula, account.outcome.at, Role.CONSULTED)


def _note(account: Account, owner: str, values: Sequence[Value]) -> None:
    """A value that the fixing did not need may have no answer, and is then left out."""
    for value in values:
        formula, key = value.formula, f"{owner}/{value.name}"
        reference = ValueRef(formula.type, formula.needs, formula.place, value.name, key)
        account.reads.follow(reference, account.outcome.at, Role.CONSULTED)
        for (name, _), answer in account.reads.values.items():
            if name == key:
                account.notes.append((value, answer.value))


def _add_strays(run: Run, account: Account, strays_on: Callable[[date], list[Stray]]) -> None:
    at = account.outcome.at
    keys = run.space.keys_at(at)
    days = sorted({there.day for _, there in account.reads.aggregates if there.day})
    for day in days[-_DAYS_OF_STRAYS:]:
        for stray in strays_on(day):
            if keys.get(stray.dimension, stray.key) == stray.key and stray.at.agrees_with(at):
                account.fates[stray.row] = stray.fate
