"""Whether an error is republished, by the rulebook's own correction policy."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.parameters import setting_on
from rulesdsl.facts.structure import structure
from rulesdsl.functions.showing import as_datetime, show
from rulesdsl.graph.formulas import ParameterRef, ValueRef
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import UNITS, Kind, Type
from rulesdsl.graph.walk import descendants
from rulesdsl.ledger.records import Identity
from rulesdsl.output.results import Fixing
from rulesdsl.problems import Problem


class Error(NamedTuple):
    """A published fixing, and what it should have been."""

    old: Fixing
    new: Fixing
    first_published: datetime


class Ruling(NamedTuple):
    republish: bool
    why: str


def rule_on(errors: Mapping[Identity, Error], now: datetime, evaluator: Evaluator) -> dict[Identity, Ruling]:
    """For each error found at `now`, whether it is republished and why."""

    def ruling(error: Error, followers: tuple[str, ...]) -> Ruling:
        policy = evaluator.rulebook.benchmarks[error.new.benchmark].publication.corrections
        if policy is None or not policy.allowed:
            return Ruling(False, "the rulebook allows no correction")
        leaders = []
        if policy.follows and policy.follows not in followers:
            for other in errors.values():
                if other.new.benchmark == policy.follows and _bears_on(other, error):
                    leaders.append(ruling(other, (*followers, error.new.benchmark)))
        if any(leader.republish for leader in leaders):
            return Ruling(True, f"it follows {policy.follows}, which is corrected")
        if leaders or not (policy.before or policy.within):
            return Ruling(False, f"it follows {policy.follows}, which stands")
        return _by_its_limits(error, now, evaluator)

    return {identity: ruling(error, ()) for identity, error in errors.items()}


def _bears_on(leader: Error, follower: Error) -> bool:
    """Whether the leader's value changed, at a key that agrees with the follower's in the dimensions of both."""
    if leader.new.value == leader.old.value:
        return False
    return all(follower.new.key.get(name, key) == key for name, key in leader.new.key.items())


def _by_its_limits(error: Error, now: datetime, evaluator: Evaluator) -> Ruling:
    """The ruling by the policy's deadline, period and threshold."""
    benchmark, zone = evaluator.rulebook.benchmarks[error.new.benchmark], evaluator.clock.zone
    at = evaluator.space.at(error.new.date, error.new.key)
    policy = benchmark.publication.corrections
    assert policy is not None
    limits = (policy.before, policy.within, policy.threshold)
    figures = [evaluator.closure(limit)(at) if limit else None for limit in limits]
    if any(limit and figure is None for limit, figure in zip(limits, figures, strict=True)):
        return Ruling(False, "a limit of the correction policy is missing")
    before, within, least = figures
    met = []
    if before is not None:
        assert isinstance(before, int)
        deadline = as_datetime(before, zone)
        if now >= deadline:
            return Ruling(False, f"not found before {deadline:%Y-%m-%d %H:%M:%S}")
        met.append(f"found before {deadline:%H:%M:%S}")
    if within is not None:
        assert isinstance(within, int | Fraction)
        period = f"within {show(within, Type(Kind.DURATION))} of the first publication"
        if now - error.first_published > timedelta(microseconds=within // 1000):
            return Ruling(False, f"not found {period}")
        met.append(f"found {period}")
    # To or from No Fix is as large as a change can be.
    if least is not None and policy.threshold and error.old.value is not None and error.new.value is not None:
        assert isinstance(least, int | Fraction)
        size = abs(Fraction(error.new.value) - Fraction(error.old.value)) * UNITS[benchmark.rounding.unit]
        if size < least:
            return Ruling(False, f"less than {show(least, policy.threshold.type)}")
        met.append(f"at least {show(least, policy.threshold.type)}")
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
            waiting.append(policy)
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
