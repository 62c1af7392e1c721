"""Whether an error is republished, by the rulebook's own correction policy."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from attrs import evolve

from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.parameters import setting_on
from rulesdsl.facts.structure import structure
from rulesdsl.functions.showing import as_datetime, show
from rulesdsl.graph.formulas import ParameterRef, ValueRef
from rulesdsl.graph.rulebook import Benchmark, Rulebook
from rulesdsl.graph.types import UNITS, Kind, Number, Type
from rulesdsl.graph.walk import descendants
from rulesdsl.ledger.records import Identity
from rulesdsl.output.results import Fixing
from rulesdsl.problems import Problem


class Error(NamedTuple):
    """A published fixing, and what it should have been."""

    old: Fixing  # in the unit of the new one
    new: Fixing
    first_published: datetime
    first_found: datetime  # when this same error was first recorded, or else now
    may_be_corrected: bool  # False if the rulebook that it was published under allowed no correction


class Ruling(NamedTuple):
    republish: bool
    why: str
    awaits_decision: bool = False


def rule_on(
    errors: Mapping[Identity, Error], now: datetime, is_decided: bool, evaluator: Evaluator
) -> dict[Identity, Ruling]:
    """For each error, whether it is republished at `now` and why. `is_decided` if a decision to revise is given."""
    changes = _Changes(errors.values())

    def ruling(error: Error, followers: tuple[str, ...]) -> Ruling:
        policy = evaluator.rulebook.benchmarks[error.new.benchmark].publication.corrections
        if policy is None or not policy.allowed:
            return Ruling(False, "the rulebook allows no correction")
        if not error.may_be_corrected:
            return Ruling(False, "the rulebook allowed no correction when it was published")
        leaders = []
        if policy.follows and policy.follows not in followers:
            for leader in changes.bearing_on(error, policy.follows):
                leaders.append(ruling(leader, (*followers, error.new.benchmark)))
        if any(leader.republish for leader in leaders):
            return Ruling(True, f"it follows {policy.follows}, which is corrected")
        if leaders or not (policy.before or policy.until or policy.within):
            return Ruling(False, f"it follows {policy.follows}, which stands")
        return _by_its_limits(error, now, is_decided, evaluator)

    return {identity: ruling(error, ()) for identity, error in errors.items()}


def materiality(error: Error, evaluator: Evaluator) -> str | None:
    """The limit from which the policy points an error out, in words, if this one reaches it."""
    benchmark = evaluator.rulebook.benchmarks[error.new.benchmark]
    policy = benchmark.publication.corrections
    if policy is None or policy.material is None or error.old.value == error.new.value:
        return None
    least = evaluator.value(policy.material, evaluator.space.at(error.new.date, error.new.key))
    if isinstance(least, int | Fraction) and _reaches(error, least, benchmark):
        return show(least, policy.material.type)
    return None


def _reaches(error: Error, least: Number, benchmark: Benchmark) -> bool:
    """Whether the error is of at least this size. To or from No Fix is as large as a change can be."""
    if error.old.value is None or error.new.value is None:
        return True
    return abs(Fraction(error.new.value) - Fraction(error.old.value)) * UNITS[benchmark.rounding.unit] >= least


class _Changes:
    """The errors that change a value, found by the keys of a fixing that follows them."""

    def __init__(self, errors: Iterable[Error]) -> None:
        self._errors: dict[str, dict[frozenset[str], list[Error]]] = {}  # by benchmark and its dimensions
        for error in errors:
            if error.new.value != error.old.value:
                self._errors.setdefault(error.new.benchmark, {}).setdefault(frozenset(error.new.key), []).append(error)
        self._by_keys = cache(self._index)

    def bearing_on(self, follower: Error, benchmark: str) -> Iterator[Error]:
        """Those of this benchmark whose keys agree with the follower's in the dimensions of both."""
        for dimensions in self._errors.get(benchmark, ()):
            shared = tuple(name for name in follower.new.key if name in dimensions)
            yield from self._by_keys(benchmark, dimensions, shared).get(_keys(follower, shared), ())

    def _index(
        self, benchmark: str, dimensions: frozenset[str], shared: tuple[str, ...]
    ) -> dict[tuple[str, ...], list[Error]]:
        found: dict[tuple[str, ...], list[Error]] = {}
        for error in self._errors[benchmark][dimensions]:
            found.setdefault(_keys(error, shared), []).append(error)
        return found


def _keys(error: Error, dimensions: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(error.new.key[name] for name in dimensions)


def _by_its_limits(error: Error, now: datetime, is_decided: bool, evaluator: Evaluator) -> Ruling:
    """The ruling by the policy's deadlines, period, threshold and need of a decision."""
    benchmark, zone = evaluator.rulebook.benchmarks[error.new.benchmark], evaluator.clock.zone
    at = evaluator.space.at(error.new.date, error.new.key)
    policy = benchmark.publication.corrections
    assert policy is not None
    limits = (policy.before, policy.until, policy.within, policy.threshold, policy.decided_until)
    figures = [evaluator.closure(limit)(at) if limit else None for limit in limits]
    if any(limit and figure is None for limit, figure in zip(limits, figures, strict=True)):
        return Ruling(False, "a limit of the correction policy is missing")
    before, until, within, least, decided_until = figures
    # A decision that has a deadline of its own may follow the finding.
    found = now if decided_until is None else error.first_found
    met = []
    if before is not None:
        assert isinstance(before, int)
        deadline = as_datetime(before, zone)
        if found >= deadline:
            return Ruling(False, f"not found before {deadline:%Y-%m-%d %H:%M:%S}")
        met.append(f"found before {deadline:%H:%M:%S}")
    if until is not None:
        assert isinstance(until, int)
        deadline = as_datetime(until, zone)
        if found > deadline:
            return Ruling(False, f"not found by {deadline:%Y-%m-%d %H:%M:%S}")
        met.append(f"found by {deadline:%H:%M:%S}")
    if within is not None:
        assert isinstance(within, int | Fraction)
        period = f"within {show(within, Type(Kind.DURATION))} of the first publication"
        if found - error.first_published > timedelta(microseconds=within // 1000):
            return Ruling(False, f"not found {period}")
        met.append(f"found {period}")
    if least is not None and policy.threshold and error.old.value is not None and error.new.value is not None:
        assert isinstance(least, int | Fraction)
        if not _reaches(error, least, benchmark):
            return Ruling(False, f"less than {show(least, policy.threshold.type)}")
        met.append(f"at least {show(least, policy.threshold.type)}")
    if decided_until is not None:
        assert isinstance(decided_until, int)
        deadline = as_datetime(decided_until, zone)
        if now > deadline:
            return Ruling(False, f"no decision of {policy.decided_by} was recorded by {deadline:%Y-%m-%d %H:%M:%S}")
    if policy.decided_by:
        if not is_decided:
            return Ruling(False, f"no decision of {policy.decided_by} is recorded", awaits_decision=True)
        met.append(f"decided by {policy.decided_by}")
    return Ruling(True, ", and ".join(met))


def changed_policy(published: Rulebook, given: Rulebook, benchmarks: Collection[str], day: date) -> Iterator[Problem]:
    """A problem for each term of these policies that was edited: an error is judged by the policy as published."""
    names = [name for name in published.benchmarks if name in benchmarks and name in given.benchmarks]
    terms = dict(_terms(given, names, day))
    changed = [term[0] for term, meaning in _terms(published, names, day) if terms.get(term) != meaning]
    for name in dict.fromkeys(changed):
        message = f"{name} is not as it was at the publication, and a correction cannot change its own policy."
        yield Problem("changed-policy", message, None, "Leave out that --set, or undo that edit of the rulebook.")


def _terms(rulebook: Rulebook, benchmarks: Collection[str], day: date) -> Iterator[tuple[tuple[str, ...], object]]:
    """The policies, with the values and the day's parameters that they read."""
    waiting: list[object] = []
    for name in benchmarks:
        policy = rulebook.benchmarks[name].publication.corrections
        yield (f"The policy of `{name}`",), structure(policy) if policy and policy.allowed else None
        if policy:
            waiting.append(evolve(policy, material=None))
    seen = set[str]()
    while waiting:
        for node in descendants(waiting.pop()):
            if isinstance(node, ParameterRef):
                for key, value in setting_on(rulebook.parameters[node.name], day).values.items():
                    yield (f"`{node.name}`", *key), value
            elif isinstance(node, ValueRef) and node.name not in seen:
                seen.add(node.name)
                formula = rulebook.values[node.name].formula
                waiting.append(formula)
                yield (f"`{node.name}`",), structure(formula)
