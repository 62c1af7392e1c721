"""Runs examples, and holds each result to what is expected."""

from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from attrs import frozen

from rulesdsl.authoring.examples.reading import Example, Expectation
from rulesdsl.compiler.overrides import override
from rulesdsl.engine.jobs import Job, plan, read_inputs
from rulesdsl.engine.run import Run
from rulesdsl.engine.selection import matches, spelled_out
from rulesdsl.graph.formulas import Test
from rulesdsl.graph.rulebook import HISTORY, Rulebook
from rulesdsl.graph.sets import tests_of
from rulesdsl.output.listing import text_of
from rulesdsl.output.results import Fixing, ResultColumns, fixings_of, label_of
from rulesdsl.output.units import UNIT_SIGNS
from rulesdsl.problems import Place, Problem, RulesError, refusal, suggest, warning


@frozen
class Tested:
    """How a rulebook fared with its examples."""

    passed: tuple[str, ...]  # the examples' names
    failed: tuple[str, ...]
    failures: tuple[Problem, ...]
    gaps: tuple[Problem, ...]  # levels never reached, and tests not seen both to pass and to fail


class Trial(NamedTuple):
    fixings: list[Fixing]  # all that the run gave
    failures: list[Problem]


def job_of(rulebook: Rulebook, example: Example) -> Job:
    names = [*rulebook.inputs, HISTORY]
    for name, node in example.inputs.items():
        if name not in names:
            raise refusal("unknown-input", f"There is no input `{name}`.", node.place, suggest(name, names))
    changed = override(rulebook, example.overrides)
    return plan(changed, read_inputs(changed, example.sources()), example.first, example.last)


def run_examples(rulebook: Rulebook, examples: Sequence[Example]) -> Tested:
    seen: set[tuple[Test, bool]] = set()
    trials = [(example, try_example(rulebook, example, seen)) for example in examples]
    reached = {(fixing.benchmark, fixing.level) for _, trial in trials for fixing in trial.fixings}
    return Tested(
        tuple(example.name for example, trial in trials if not trial.failures),
        tuple(example.name for example, trial in trials if trial.failures),
        tuple(failure for _, trial in trials for failure in trial.failures),
        tuple(_gaps(rulebook, reached, seen)),
    )


def try_example(rulebook: Rulebook, example: Example, seen: set[tuple[Test, bool]] | None = None) -> Trial:
    """Runs one example. `seen` gathers how each test came out, for coverage."""

    def failure(message: str, place: Place | None = None, remedy: str = "") -> Problem:
        return Problem("example-failed", f"{example.name}: {message}", place or example.place, remedy)

    try:
        run = Run(job_of(rulebook, example), seen)
        fixings = fixings_of(rulebook, run.determine())
    except RulesError as error:
        if any(problem.code == example.error for problem in error.problems):
            return Trial([], [])
        return Trial(
            [], [failure(f"the run stopped. [{p.code}] {p.message}", p.place, p.remedy) for p in error.problems]
        )
    given = {problem.code: problem.message for problem in run.warnings()}
    failures = []
    if example.error:
        failures.append(failure(f"the error `{example.error}` is expected, and the run finished."))
    failures += [
        failure(f"the warning `{code}` is expected, and is not given.")
        for code in example.warnings
        if code not in given
    ]
    for expectation in example.expectations:
        failures += [
            failure(message, expectation.place, given.get("unknown-key") or remedy)
            for message, remedy in _faults(rulebook, expectation, fixings)
        ]
    return Trial(fixings, failures)


def meant(rulebook: Rulebook, expectation: Expectation, fixings: Sequence[Fixing]) -> list[Fixing]:
    """The fixings that an expectation picks out. Those whose whole key it gives are preferred."""
    cells = expectation.cells
    key = spelled_out(
        rulebook, {name: cells[name] for name in ("benchmark", *ResultColumns.of(rulebook).dimensions) if name in cells}
    )
    found = [
        each
        for each in fixings
        if matches(key, each.benchmark, each.key) and cells.get("date", str(each.date)) == str(each.date)
    ]
    return [each for each in found if set(each.key) <= set(key)] or found


def _faults(rulebook: Rulebook, expectation: Expectation, fixings: Sequence[Fixing]) -> Iterator[tuple[str, str]]:
    """A message and a remedy for each way in which the fixings miss the expectation."""
    columns = ResultColumns.of(rulebook)
    cells = expectation.cells
    locating = ["date", "benchmark", *columns.dimensions]
    checked = ["value", "level", "status", "publish_at", *columns.further]
    if unknown := [name for name in cells if name not in locating + checked]:
        yield f"`{unknown[0]}` is not a key or a column.", suggest(unknown[0], locating + checked)
    elif not set(cells) & set(checked):
        yield "this line expects nothing.", "Give it a `value`, a `level` or `status: no_fix`."
    elif len(found := meant(rulebook, expectation, fixings)) != 1:
        yield f"{len(found) or 'no'} fixings fit this line.", f"Pick out one with: {', '.join(locating)}."
    else:
        fixing = found[0]
        listing = columns.listing(found)
        actual = dict(zip(listing.columns, map(text_of, listing.rows[0]), strict=True))
        sign = UNIT_SIGNS[rulebook.benchmarks[fixing.benchmark].rounding.unit]
        for name in checked:
            if name not in cells:
                continue
            expected = cells[name].removesuffix(sign) if name == "value" else cells[name]
            if not _agree(expected, actual.get(name, ""), name):
                found_text, wanted = actual.get(name) or "blank", cells[name] or "blank"
                yield (
                    f"the {name} of {label_of(fixing)} on {fixing.date} is {found_text}, and {wanted} is expected.",
                    fixing.reason,
                )


def _agree(expected: str, actual: str, column: str) -> bool:
    if column == "publish_at":
        return len(expected) >= len("2024-04-01 12:00") and actual.startswith(expected.replace(" ", "T"))
    try:
        return expected == actual or (column != "level" and Decimal(expected) == Decimal(actual))
    except InvalidOperation:
        return False


def _gaps(rulebook: Rulebook, reached: set[tuple[str, str | None]], seen: set[tuple[Test, bool]]) -> Iterator[Problem]:
    tests: list[tuple[str, Test]] = []
    for name, pipeline in rulebook.sets.items():
        for step in pipeline.steps:
            tests += [(f"The test `{test.name}` of `{name}`", test) for test in tests_of(step)]
    for name, benchmark in rulebook.benchmarks.items():
        for level in benchmark.levels:
            if level.value is None:
                continue
            if (name, level.id) not in reached:
                yield warning("not-covered", f"No example reaches level `{level.id}` of `{name}`.", level.about.place)
            tests += [(f"The threshold `{test.name}` of level `{level.id}`", test) for test in level.thresholds]
    for subject, test in tests:
        if never := [word for word, verdict in (("pass", True), ("fail", False)) if (test, verdict) not in seen]:
            yield warning("not-covered", f"{subject} is never seen to {' or to '.join(never)}.", test.about.place)
