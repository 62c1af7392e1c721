"""Tries each slip on the examples, the likeliest first, until one notices."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rulesdsl.authoring.examples.corrections import Judge
from rulesdsl.authoring.examples.reading import Example, Waiver
from rulesdsl.authoring.examples.running import Slips, Trials
from rulesdsl.authoring.slips.making import Slip, slipped, slips_of
from rulesdsl.authoring.slips.parts import DAYS, level_part
from rulesdsl.engine.jobs import Progress
from rulesdsl.engine.run import Run
from rulesdsl.graph.formulas import Test
from rulesdsl.graph.reach import FIXINGS, Part, Reach
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.output.results import Fixing, fixings_of
from rulesdsl.problems import Problem, RulesError, suggest, warning


class Lookout:
    """An example that passes, and what it bears on."""

    def __init__(self, rulebook: Rulebook, example: Example, judge: Judge, reach: Reach) -> None:
        self._trials = Trials(rulebook, example, judge)
        self._reach = reach
        verdicts: set[tuple[Test, bool]] = set()
        trial = self._trials.trial(verdicts)
        self._failed_tests = {test for test, verdict in verdicts if not verdict}
        # What is borrowed leaves no notes, from which some warnings are made.
        self._lender = None if example.warnings else trial.run
        self._bears_on = frozenset(self._parts_reached(rulebook, trial.fixings))
        self._noticed = Counter[object]()  # by rule, and by part

    def promise(self, slip: Slip) -> tuple[int, ...]:
        """The higher, the likelier this example is to notice the slip. It only decides the order."""
        return (
            self._noticed[slip.rule] > 0,
            not self._bears_on.isdisjoint(slip.parts),
            not self._failed_tests.isdisjoint(slip.tests),
            sum(self._noticed[part] for part in slip.parts),
            self._noticed.total(),
        )

    def notices(self, rulebook: Rulebook, slip: Slip) -> bool:
        """Whether the example fails on a rulebook that has the slip."""
        changed = slip.parts | {FIXINGS}
        try:
            run = Run(self._trials.job(rulebook))
            if self._lender is not None and DAYS not in changed:
                run.borrow(self._lender, lambda node: changed.isdisjoint(self._reach.of(node)))
            fails = any(self._trials.misses(run, fixings_of(rulebook, run.determine())))
        except RulesError as error:
            fails = not self._trials.expects(error)
        if fails:
            self._noticed.update([slip.rule, *slip.parts])
        return fails

    def _parts_reached(self, rulebook: Rulebook, fixings: Sequence[Fixing]) -> Iterator[Part]:
        example = self._trials.example
        if example.error:
            yield DAYS
            for spec in rulebook.inputs.values():
                yield from (Part("input", spec.name), *self._reach.of(spec))
            return
        reached = {(fixing.benchmark, fixing.level) for fixing in fixings}
        for name, benchmark in rulebook.benchmarks.items():
            for level in benchmark.levels:
                if (name, level.id) in reached:
                    yield from (level_part(name, level.id), Part("rounding", name), *self._reach.of(level))
            if example.corrections and (policy := benchmark.publication.corrections):
                yield from (Part("corrections", name), *self._reach.of(policy))
        raised = {name for line in example.expectations for name in line.cells.get("raises", "").split(", ")}
        for alert in rulebook.alerts:
            if alert.name in raised:
                yield from (Part("warning", alert.name), *self._reach.of(alert))
        for probe in self._trials.probes:
            for formula in probe.formulas:
                yield from self._reach.of(formula)


def hunt(
    rulebook: Rulebook,
    examples: Sequence[Example],
    waivers: Sequence[Waiver],
    judge: Judge,
    progress: Progress | None = None,
) -> Slips:
    """What became of each slip. Every example must pass on the rulebook itself."""
    reach = Reach(rulebook)
    lookouts = [Lookout(rulebook, example, judge, reach) for example in examples]
    slips = slips_of(rulebook, reach)
    missed = []
    for done, slip in enumerate(slips, 1):
        changed = slipped(rulebook, slip)
        in_order = sorted(lookouts, key=lambda lookout: lookout.promise(slip), reverse=True)
        if not any(lookout.notices(changed, slip) for lookout in in_order):
            missed.append(slip)
        if progress:
            progress("slips", done, len(slips))
    waived = {(waiver.rule, waiver.slip) for waiver in waivers}
    unnoticed = tuple(_unnoticed(slip) for slip in missed if (slip.rule, slip.name) not in waived)
    stale = tuple(_stale(waivers, slips, missed))
    return Slips(len(slips) - len(missed), len(missed) - len(unnoticed), unnoticed, stale)


def _unnoticed(slip: Slip) -> Problem:
    message = f"No example notices this slip in `{slip.rule}`: `{slip.name}`."
    return warning("unnoticed-slip", message, slip.place, "Add an example that does, or waive it if none could.")


def _stale(waivers: Sequence[Waiver], slips: Sequence[Slip], missed: Sequence[Slip]) -> Iterator[Problem]:
    for waiver in waivers:
        own = {slip.name: slip for slip in slips if slip.rule == waiver.rule}
        if not own:
            message = f"No slip is made in `{waiver.rule}`."
            yield warning("stale-waiver", message, waiver.place, suggest(waiver.rule, [slip.rule for slip in slips]))
        elif waiver.slip not in own:
            message = f"`{waiver.rule}` has no slip `{waiver.slip}`."
            yield warning("stale-waiver", message, waiver.place, suggest(waiver.slip, own))
        elif own[waiver.slip] not in missed:
            message = f"An example notices `{waiver.slip}` in `{waiver.rule}`, so it does change something."
            yield warning("stale-waiver", message, waiver.place, "Remove the waiver.")
