"""Runs examples, and holds each result to what is expected."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from attrs import frozen

from rulesdsl.authoring.examples.corrections import Judge, correction_misses
from rulesdsl.authoring.examples.fixings import Miss, fixing_misses
from rulesdsl.authoring.examples.inputs import ExampleInputs
from rulesdsl.authoring.examples.reading import Example
from rulesdsl.authoring.examples.values import Probe, compile_probe, value_misses
from rulesdsl.compiler.overrides import override
from rulesdsl.data.calendars import Calendar
from rulesdsl.engine.days import choose_days
from rulesdsl.engine.jobs import Inputs, Job
from rulesdsl.engine.run import Run
from rulesdsl.graph.formulas import Test
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.sets import tests_of
from rulesdsl.output.results import Fixing, fixings_of
from rulesdsl.problems import Problem, RulesError, warning


@frozen
class Slips:
    """How the examples fared with the slips."""

    noticed: int
    waived: int
    unnoticed: tuple[Problem, ...]
    stale_waivers: tuple[Problem, ...]  # of slips that are noticed, or are not made


@frozen
class Tested:
    """How a rulebook fared with its examples."""

    passed: tuple[str, ...]  # the examples' names
    failed: tuple[str, ...]
    failures: tuple[Problem, ...]
    gaps: tuple[Problem, ...]  # levels never reached, and tests not seen both to pass and to fail
    slips: Slips | None = None  # if they were asked for, and every example passed


class Trial(NamedTuple):
    fixings: list[Fixing]  # all that the run gave
    failures: list[Problem]
    run: Run | None = None  # if it finished


class Trials:
    """One example, to be tried on its rulebook or on slightly changed copies. Its inputs are read once."""

    def __init__(self, rulebook: Rulebook, example: Example, judge: Judge | None) -> None:
        """With no `judge`, the example's corrections are not checked."""
        self.example = example
        self._rulebook = rulebook
        self._judge = judge
        self._calendar = Calendar(rulebook)
        self._texts: ExampleInputs | None = None

    @cached_property
    def probes(self) -> list[Probe]:
        return [compile_probe(self._rulebook, line) for line in self.example.values]

    @cached_property
    def _inputs(self) -> Inputs:
        self._texts = ExampleInputs(self._rulebook, self.example)
        return self._texts.read(override(self._rulebook, self.example.overrides))

    def job(self, rulebook: Rulebook) -> Job:
        inputs, example = self._inputs, self.example
        changed = override(rulebook, example.overrides)
        days = choose_days(changed, self._calendar, inputs.covered, inputs.history, example.first, example.last)
        return Job(changed, inputs, self._calendar, days)

    def trial(self, seen: set[tuple[Test, bool]] | None = None) -> Trial:
        """Tries the rulebook itself. `seen` gathers how each test came out, for coverage."""
        try:
            run = Run(self.job(self._rulebook), seen)
            fixings = fixings_of(self._rulebook, run.determine())
        except RulesError as error:
            if self.expects(error):
                return Trial([], [])
            return Trial([], self._failures(_stopped("the run stopped. ", error, self.example)))
        return Trial(fixings, self._failures(self.misses(run, fixings)), run)

    def expects(self, error: RulesError) -> bool:
        return any(problem.code == self.example.error for problem in error.problems)

    def misses(self, run: Run, fixings: Sequence[Fixing]) -> Iterator[Miss]:
        """Each way in which a finished run is not as expected."""
        example = self.example
        given = cache(lambda: {problem.code: problem.message for problem in run.warnings()})
        if example.error:
            yield Miss(f"the error `{example.error}` is expected, and the run finished.", example.place)
        for code in example.warnings:
            if code not in given():
                yield Miss(f"the warning `{code}` is expected, and is not given.", example.place)
        for line in example.expectations:
            for miss in fixing_misses(run, line, fixings):
                yield miss._replace(remedy=given().get("unknown-key") or miss.remedy)
        try:
            for probe in self.probes:
                yield from value_misses(run, probe)
            if self._judge is not None:
                for correction in example.corrections:
                    yield from correction_misses(run, correction, fixings, self._judge)
        except RulesError as error:
            yield from _stopped("", error, example)

    def _failures(self, misses: Iterator[Miss]) -> list[Problem]:
        name = self.example.name
        problems = [Problem("example-failed", f"{name}: {miss.message}", miss.place, miss.remedy) for miss in misses]
        return list(map(self._texts.located, problems)) if self._texts else problems


def _stopped(opening: str, error: RulesError, example: Example) -> Iterator[Miss]:
    for problem in error.problems:
        yield Miss(f"{opening}[{problem.code}] {problem.message}", problem.place or example.place, problem.remedy)


def job_of(rulebook: Rulebook, example: Example) -> Job:
    return Trials(rulebook, example, None).job(rulebook)


def try_example(rulebook: Rulebook, example: Example) -> Trial:
    """Runs one example, and checks all but its corrections."""
    return Trials(rulebook, example, None).trial()


def run_examples(rulebook: Rulebook, examples: Sequence[Example], judge: Judge) -> Tested:
    seen: set[tuple[Test, bool]] = set()
    reached: set[tuple[str, str | None]] = set()
    passed, failed = [], []
    failures: list[Problem] = []
    for example in examples:
        trial = Trials(rulebook, example, judge).trial(seen)
        reached.update((fixing.benchmark, fixing.level) for fixing in trial.fixings)
        failures += trial.failures
        if trial.failures:
            failed.append(example.name)
        else:
            passed.append(example.name)
    return Tested(tuple(passed), tuple(failed), tuple(failures), tuple(_gaps(rulebook, reached, seen)))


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
