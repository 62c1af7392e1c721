"""The full account of fixings of a run's last day."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from rulesdsl.engine.coordinates import DAY_SLOT
from rulesdsl.engine.fixings import AFTER_ALL_LEVELS
from rulesdsl.engine.run import Run
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.engine.values.waterfall import Outcome
from rulesdsl.graph.formulas import Formula, Test, Value, ValueRef
from rulesdsl.graph.rulebook import Level
from rulesdsl.graph.types import Scalar
from rulesdsl.graph.walk import children
from rulesdsl.tracing.fates import Fate, Fates, Read, Term, agree
from rulesdsl.tracing.lineage import RowId
from rulesdsl.tracing.reads import Reads, Role
from rulesdsl.tracing.strays import Stray, memberships, strays

_DAYS_OF_STRAYS = 5


class Check(NamedTuple):
    test: Test
    holds: bool
    figures: str


class Attempt(NamedTuple):
    level: Level
    checks: list[Check]  # up to the first that fails
    missing: str  # why it had no value, if its thresholds held


class Account(NamedTuple):
    outcome: Outcome
    attempts: list[Attempt]
    notes: list[tuple[Value, Scalar]]  # the benchmark's and the deciding level's own values
    reads: Reads
    terms: dict[Read, list[Term]]
    fates: dict[RowId, Fate]


def accounts(run: Run, outcomes: Sequence[Outcome]) -> list[Account]:
    if not outcomes:
        return []
    day, fates = outcomes[0].at[DAY_SLOT], Fates(run.sets, outcomes[0].at[DAY_SLOT])
    found = [Account(outcome, [], [], Reads(run.scalars), fates.terms, {}) for outcome in outcomes]
    with run.reporting():
        # What a set holds can depend on the level that asks. If it does not, all levels are traced together.
        by_level = any(pipeline.shape.needs.fixings for pipeline in run.rulebook.sets.values())
        for name, waterfall in run.waterfalls.items():
            waiting = [account for account in found if account.outcome.benchmark.name == name]
            waiting = [account for account in waiting if (name, account.outcome.key) not in run.job.withdrawn]
            for _, level, tests in waterfall.levels_on(day):
                for account in waiting:
                    _attempt(run, account, level, tests)
                fates.complete([account.reads for account in waiting if by_level])
                waiting = [account for account in waiting if account.outcome.level is not level]
        run.fixings.stand_at(day, "", AFTER_ALL_LEVELS)
        for account in found:
            benchmark = account.outcome.benchmark
            _note(run, account, benchmark.name, benchmark.values)
            beside = (
                *children(benchmark.rounding),
                benchmark.publication.at,
                *(c.value.formula for c in benchmark.publication.columns),
            )
            for formula in beside:
                if isinstance(formula, Formula):
                    account.reads.follow(formula, account.outcome.at, Role.CONSULTED)
        fates.complete([account.reads for account in found])
        strays_on = cache(lambda on: list(strays(run.sets, on)))
        for account in found:
            # Each day costs a look at every input, and a chain reads years of them.
            for on in sorted({at[DAY_SLOT] for _, at in account.reads.aggregates} - {None})[-_DAYS_OF_STRAYS:]:
                keys = run.space.keys_at(account.outcome.at)
                for stray in strays_on(on):
                    if keys.get(stray.dimension, stray.key) == stray.key and agree(stray.at, account.outcome.at):
                        account.fates[stray.row] = stray.fate
            account.fates.update(fates.of(account.reads))
    return found


def other_rows(run: Run, found: Sequence[Account]) -> dict[RowId, Fate]:
    """The rows of the day that belong to none of these fixings in particular."""
    day = run.job.days[-1]

    def is_of_other_fixings(stray: Stray) -> bool:
        published = all(key in run.space.keys(name, day, True) for name, key in run.space.keys_at(stray.at).items())
        return published and not any(agree(stray.at, account.outcome.at) for account in found)

    others = dict(memberships(run.sets, day))
    others |= {stray.row: stray.fate for stray in strays(run.sets, day) if not is_of_other_fixings(stray)}
    return {row: fate for row, fate in others.items() if not any(row in account.fates for account in found)}


def _attempt(run: Run, account: Account, level: Level, tests: list[Test]) -> None:
    assert level.value is not None
    at, reasons, checks = account.outcome.at, Reasons(run.scalars), []
    for test in tests:
        holds = bool(run.scalars.closure(test.condition)(at))
        checks.append(Check(test, holds, reasons.of_condition(test.condition, at)))
        account.reads.follow(test.condition, at, Role.COUNTED)
        if not holds:
            account.attempts.append(Attempt(level, checks, ""))
            return
    decides = account.outcome.level is level
    account.reads.follow(level.value, at, Role.USED if decides else Role.COUNTED)
    account.attempts.append(Attempt(level, checks, "" if decides else reasons.of_missing(level.value, at)))
    if decides:
        _note(run, account, f"{account.outcome.benchmark.name}/{level.id}", level.values)


def _note(run: Run, account: Account, owner: str, values: Sequence[Value]) -> None:
    """A value that the fixing did not need may have no answer, and is then left out."""
    for value in values:
        formula, key = value.formula, f"{owner}/{value.name}"
        account.reads.follow(
            ValueRef(formula.type, formula.needs, formula.place, value.name, key), account.outcome.at, Role.CONSULTED
        )
        account.notes.extend((value, found) for (name, _), (found, _) in account.reads.values.items() if name == key)
