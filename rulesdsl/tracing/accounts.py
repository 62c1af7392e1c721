"""The full account of fixings of a run's last day."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache, partial
from typing import NamedTuple, TypeAlias

from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.fixings import AFTER_ALL_LEVELS
from rulesdsl.engine.narrowing import giving_numbers
from rulesdsl.engine.places import ByPlace
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.engine.run import Run
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.engine.values.waterfall import LevelInForce, Outcome
from rulesdsl.graph.formulas import Test, Value, ValueRef
from rulesdsl.graph.rulebook import Level
from rulesdsl.graph.types import Number, Scalar
from rulesdsl.problems import Problem, warning
from rulesdsl.tracing.cuts import Tally, tallies_in
from rulesdsl.tracing.fates import Fate, Look, Met, fates_of
from rulesdsl.tracing.figures import Figure, Figures
from rulesdsl.tracing.reads import AggregateRead, Reads, Role
from rulesdsl.tracing.strays import Stray, memberships, strays
from rulesdsl.tracing.working import Working, working_of

# Each day costs a look at every input, and a chain reads years of them.
_DAYS_OF_STRAYS = 5
# By the id of the level, and what it read.
_Looks: TypeAlias = dict[tuple[str | None, AggregateRead], Look]


class Check(NamedTuple):
    test: Test
    holds: bool
    figures: str


class Attempt(NamedTuple):
    level: Level
    checks: list[Check]  # up to the first that fails
    missing: str = ""  # why it had no value, if its thresholds held
    working: Working | None = None  # if it set the fixing
    tallies: Sequence[Tally] = ()  # if a threshold failed
    unrounded: Number | None = None  # if it set the fixing


class Account(NamedTuple):
    outcome: Outcome
    attempts: list[Attempt]
    notes: list[tuple[Value, Scalar]]  # the benchmark's and the deciding level's own values
    reads: Reads
    figures: dict[AggregateRead, Figure]  # each as it was read in its highest role
    looks: list[Look]  # each figure once for each level that read it
    fates: dict[RowId, Fate]  # in the fixing as a whole
    last_met: dict[RowId, Met]  # leads to a row's fate in each of the looks

    @property
    def unrounded(self) -> Number | None:
        """The fixing's exact value, if it has one."""
        return self.attempts[-1].unrounded if self.attempts else None


def unrounded_value(outcome: Outcome, evaluator: Evaluator) -> Number | None:
    """Of a fixing that has a value. A run need not keep it, so call while rules see what its level saw."""
    if outcome.exact is not None:
        return outcome.exact
    assert outcome.level is not None
    assert outcome.level.value is not None
    return giving_numbers(evaluator.closure(outcome.level.value))(outcome.at)


def accounts(run: Run, outcomes: Sequence[Outcome]) -> list[Account]:
    """For these outcomes of a finished run, which are of one day."""
    if not outcomes:
        return []
    day = outcomes[0].at.today
    tracing = _Tracing(run, outcomes)
    found = [Account(outcome, [], [], Reads(run.evaluator), {}, [], {}, {}) for outcome in outcomes]
    with run.reporting():
        for name, waterfall in run.waterfalls.items():
            by_turn: dict[int, list[Account]] = defaultdict(list)
            for account in found:
                if account.outcome.benchmark.name == name:
                    by_turn[waterfall.turn_of(account.outcome.key)].append(account)
            for turn in sorted(by_turn):
                _go_through_levels(run, name, by_turn[turn], tracing, turn)
        run.fixings.stand_at(day, "", AFTER_ALL_LEVELS)
        for account in found:
            _follow_publication(run, account)
        tracing.complete(found)
        strays_on = cache(partial(_strays_by_place, run))
        for account in found:
            _add_strays(run, account, strays_on)
            account.looks.extend(tracing.looks[account.reads].values())
            overall, last_met = fates_of(account.looks)
            account.fates.update(overall)
            account.last_met.update(last_met)
    return found


def untraced(found: Sequence[Account]) -> list[Problem]:
    """A warning for each figure that has a value, but whose rows could not be followed."""
    warnings = []
    for look in (look for account in found for look in account.looks):
        if (fault := look.figure.fault) is not None:
            cause = fault.cause.message if isinstance(fault, Failure) else fault.problems[0].message
            node = look.figure.node
            message = f"The rows behind `{node.text}` are missing from the explanation. Following them failed: {cause}"
            warnings.append(warning("not-traced", message, node.place, "The fixing itself is not affected."))
    return list(dict.fromkeys(warnings))


def other_rows(run: Run, found: Sequence[Account]) -> dict[RowId, Fate]:
    """The rows of the day that belong to none of these fixings in particular."""
    day = run.job.days[-1]
    others = dict(memberships(run.sets, day))
    places = ByPlace((account.outcome.at, account) for account in found)
    are_of_these = cache(lambda at: bool(places.agreeing(at)))
    for stray in strays(run.sets, day):
        if are_of_these(stray.at) or not run.space.is_published(run.space.keys_at(stray.at), day):
            others[stray.row] = stray.fate
    for account in found:
        for row in others.keys() & account.fates.keys():
            del others[row]
    return others


class _Tracing:
    def __init__(self, run: Run, outcomes: Sequence[Outcome]) -> None:
        self.day = outcomes[0].at.today
        keys = [run.space.keys_at(outcome.at) for outcome in outcomes]
        shared = {name: key for name, key in keys[0].items() if all(own.get(name) == key for own in keys)}
        self._new_figures = partial(Figures, run.sets, self.day, shared)
        self._figures = self._new_figures()
        self.looks: dict[Reads, _Looks] = defaultdict(dict)  # of each account, by its reads

    def complete(self, found: Sequence[Account]) -> Figures:
        """Traces what these have read, and adds to each what the steps of those sets read in turn."""
        # What reads fixings can differ from level to level, so it is traced afresh and worded at once.
        reads_fixings = any(node.needs.fixings for each in found for _, (node, _) in each.reads.unsettled)
        figures = self._new_figures() if reads_fixings else self._figures
        while waiting := [read for account in found for _, read in account.reads.unsettled]:
            traced = figures.of(waiting)
            for account in found:
                _look_at(account, traced, self.looks[account.reads])
        return figures


def _look_at(account: Account, traced: Mapping[AggregateRead, Figure], looks: _Looks) -> None:
    reads, unsettled = account.reads, dict(account.reads.unsettled)
    reads.unsettled.clear()
    for (level, read), role in unsettled.items():
        figure = traced[read]
        if figure.node.needs.fixings:
            figure.settle()
        looks.pop((level, read), None)  # a figure comes up again when the same level reads it in a higher role
        looks[level, read] = Look(level, role, figure)
        if role >= reads.aggregates[read].role or read not in account.figures:
            account.figures[read] = figure
        reads.follow_all(figure.feeding, role, level)
        reads.follow_all(figure.consulted(), min(role, Role.CONSULTED), level)


def _go_through_levels(run: Run, name: str, own: list[Account], tracing: _Tracing, turn: int) -> None:
    waiting = [account for account in own if (name, account.outcome.key) not in run.job.withdrawn]
    for tried in run.waterfalls[name].levels_on(tracing.day, turn):
        if not waiting:
            return
        for account in waiting:
            _attempt(run, account, tried)
        figures = tracing.complete(waiting)
        for account in waiting:
            account.attempts[-1] = _with_working(run, account, tried, figures)
        waiting = [account for account in waiting if account.outcome.level is not tried.level]


def _attempt(run: Run, account: Account, tried: LevelInForce) -> None:
    at, level, reasons = account.outcome.at, tried.level, Reasons(run.evaluator)
    checks = []
    for test in tried.thresholds:
        holds = bool(run.evaluator.value(test.condition, at))
        checks.append(Check(test, holds, reasons.of_condition(test.condition, at)))
        account.reads.follow(test.condition, at, Role.COUNTED, level.id)
        if not holds:
            account.attempts.append(Attempt(level, checks))
            return
    if account.outcome.level is level:
        account.reads.follow(tried.value, at, Role.USED, level.id)
        account.attempts.append(Attempt(level, checks, unrounded=unrounded_value(account.outcome, run.evaluator)))
        _note(account, f"{account.outcome.benchmark.name}/{level.id}", level.values)
    else:
        account.reads.follow(tried.value, at, Role.COUNTED, level.id)
        account.attempts.append(Attempt(level, checks, reasons.of_missing(tried.value, at)))


def _with_working(run: Run, account: Account, tried: LevelInForce, figures: Figures) -> Attempt:
    attempt, at = account.attempts[-1], account.outcome.at
    if account.outcome.level is tried.level:
        return attempt._replace(working=working_of(tried.value, at, run.evaluator, figures))
    if attempt.missing:
        return attempt
    tallies = {each.node.text: each for test in tried.thresholds for each in tallies_in(test.condition, at, figures)}
    return attempt._replace(tallies=list(tallies.values()))


def _follow_publication(run: Run, account: Account) -> None:
    """Adds what stands beside the fixing: why it was due, the benchmark's values, its rounding and output columns."""
    benchmark = account.outcome.benchmark
    rounding, publication = benchmark.rounding, benchmark.publication
    _note(account, benchmark.name, benchmark.values)
    columns = [column.value.formula for column in publication.columns]
    when = run.evaluator.timetable(benchmark.name).condition_on_data
    for formula in (when, rounding.places, rounding.mode, rounding.step, publication.at, *columns):
        if formula is not None:
            account.reads.follow(formula, account.outcome.at, Role.CONSULTED)


def _note(account: Account, owner: str, values: Sequence[Value]) -> None:
    """A value that the fixing did not need may have no answer, and is then left out."""
    for value in values:
        formula, key = value.formula, f"{owner}/{value.name}"
        reference = ValueRef(formula.type, formula.needs, formula.place, value.name, key)
        account.reads.follow(reference, account.outcome.at, Role.NOTED)
        for (name, _), answer in account.reads.values.items():
            if name == key:
                account.notes.append((value, answer.value))
                break


def _strays_by_place(run: Run, day: date) -> ByPlace[list[Stray]]:
    found: dict[Coordinates, list[Stray]] = defaultdict(list)
    for stray in strays(run.sets, day):
        found[stray.at].append(stray)
    return ByPlace(found.items())


def _add_strays(run: Run, account: Account, strays_on: Callable[[date], ByPlace[list[Stray]]]) -> None:
    at = account.outcome.at
    keys = run.space.keys_at(at)
    days = sorted({there.day for _, there in account.reads.aggregates if there.day})
    for day in days[-_DAYS_OF_STRAYS:]:
        for _, own in strays_on(day).agreeing(at):
            for stray in own:
                if keys.get(stray.dimension, stray.key) == stray.key:
                    account.fates[stray.row] = stray.fate
