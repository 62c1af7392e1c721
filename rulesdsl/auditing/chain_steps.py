"""Checks a published chain one step at a time, so that one bad step is one finding."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from attrs import evolve

from rulesdsl.engine.fixings import FixingId, History, Published
from rulesdsl.engine.jobs import Job, Progress
from rulesdsl.engine.narrowing import giving, giving_numbers
from rulesdsl.engine.run import Determined, Run
from rulesdsl.engine.values.rounding import Rounder
from rulesdsl.engine.values.waterfall import Outcome
from rulesdsl.graph.formulas import Formula
from rulesdsl.graph.rulebook import Benchmark
from rulesdsl.graph.types import UNITS, Number
from rulesdsl.tracing.accounts import unrounded_value


class _Scales(NamedTuple):
    """The least and the greatest factor by which our unrounded chain gives all that was published since a bad step."""

    low: Number
    high: Number


def determined_from(published: History, job: Job, progress: Progress | None) -> tuple[Run, list[Determined]]:
    """A run in which rules that read an earlier day's fixing see the published one, where there is one."""
    history = {entry: dict(keyed) for entry, keyed in published.items()}
    for entry, keyed in job.inputs.history.items():
        history[entry] = _with_values(keyed, published.get(entry, {}))
    run = Run(evolve(job, inputs=evolve(job.inputs, history=history)))

    def after_a_day(label: str, done: int, total: int) -> None:
        for name in job.rulebook.benchmarks:
            entry = name, job.days[done - 1]
            run.fixings.known[entry] = _with_values(run.fixings.known.get(entry, {}), published.get(entry, {}))
        if progress:
            progress(label, done, total)

    # A value that reads no fixing is the same whenever it is worked out, so `rebased` can ask for it if need be.
    reads_fixings = any(value.needs.fixings for value in _chained_values(*job.rulebook.benchmarks.values()))
    return run, run.determine(after_a_day, keeps_exact=reads_fixings)


def _chained_values(*benchmarks: Benchmark) -> list[Formula]:
    values = (level.value for benchmark in benchmarks for level in benchmark.levels)
    return [value for value in values if value and value.needs.chained]


def _with_values(
    own: Mapping[tuple[str, ...], Published], published: Mapping[tuple[str, ...], Published]
) -> dict[tuple[str, ...], Published]:
    """A published file seldom says which level set a value, so our own is kept then."""
    merged = dict(own)
    for key, theirs in published.items():
        if theirs.value is not None:
            merged[key] = Published(theirs.value, theirs.level or (own[key].level if key in own else None))
    return merged


def rebased(run: Run, determined: Sequence[Determined], published: History) -> dict[FixingId, Decimal]:
    """For the fixings of unrounded chains: what each should be, had the published chain been right the day before.

    Such a chain cannot be restarted from a rounded figure. So it is scaled instead, and a step is good if one factor
    gives both it and every step since the last bad one.
    """
    chains = {name for name, benchmark in run.rulebook.benchmarks.items() if _chained_values(benchmark)}
    scales: dict[tuple[str, tuple[str, ...]], _Scales] = {}
    found: dict[FixingId, Decimal] = {}
    for outcome, _, _ in determined:
        name, day = outcome.benchmark.name, outcome.at.today
        theirs = published.get((name, day), {}).get(outcome.key)
        if name not in chains or outcome.value is None or theirs is None or theirs.value is None:
            continue
        is_ours = Fraction(outcome.value) * UNITS[outcome.benchmark.rounding.unit] == theirs.value
        if (before := scales.get((name, outcome.key), _Scales(1, 1))) == (1, 1) and is_ours:
            continue
        if not (exact := unrounded_value(outcome, run.evaluator)):
            continue
        today = _scales_of(outcome, exact, theirs.value, run)
        both = _Scales(max(before.low, today.low), min(before.high, today.high))
        is_good = both.low < both.high
        scales[name, outcome.key] = both if is_good else today
        expected = theirs.value if is_good or is_ours else exact * Fraction(before.low + before.high, 2)
        rounder = Rounder(outcome.benchmark.rounding, run.evaluator)
        found[name, day, outcome.key] = rounder.round(expected, outcome.at).printed
    return found


def _scales_of(outcome: Outcome, exact: Number, published: Number, run: Run) -> _Scales:
    """The factors that could take the unrounded value to the published one."""
    rounding, closure = outcome.benchmark.rounding, run.evaluator.closure
    assert outcome.value is not None
    step = giving_numbers(closure(rounding.step))(outcome.at) if rounding.step else None
    width = (step or Fraction(10) ** int(outcome.value.as_tuple().exponent)) * UNITS[rounding.unit]
    mode = giving(closure(rounding.mode), str)(outcome.at) or ""
    if mode.startswith("half_"):
        below = width / 2
    elif mode == "ceiling" or mode == ("up" if published > 0 else "down"):
        below = width
    else:
        below = Fraction(0)
    return _Scales(*sorted([(published - below) / exact, (published - below + width) / exact]))
