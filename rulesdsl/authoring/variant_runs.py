"""The runs that `impact` compares. Each takes from the one before whatever its change of parameters cannot reach."""

from contextlib import suppress
from datetime import date
from itertools import takewhile

from attrs import evolve

from rulesdsl.engine.jobs import Inputs, Job, plan
from rulesdsl.engine.run import Run
from rulesdsl.graph.reach import FIXINGS, Part, Reach
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.problems import RulesError


def job_beside(old: Job, rules: Rulebook, inputs: Inputs, first: date | None, last: date | None) -> Job:
    """The new rules' job, over the old rules' days and those at either end on which only the new rules publish.

    `first` and `last` are the ends that were asked for, if any were.
    """
    life = rules.span
    if first is not None:
        first = max(first, life.first)
    if last is not None:
        last = min(last, life.last)
    own_days: list[date] = []
    with suppress(RulesError):  # the data may give these rules no days of their own
        own_days = plan(rules, inputs, first, last).days
    calendars = [old.calendar.named(benchmark.calendar) for benchmark in old.rulebook.benchmarks.values()]

    def is_new(day: date) -> bool:
        return day not in old.rulebook.span or not any(calendar.is_open(day) for calendar in calendars)

    earlier = takewhile(is_new, (day for day in reversed(own_days) if day < old.days[0]))
    later = takewhile(is_new, (day for day in own_days if day > old.days[-1]))
    start, end = min(earlier, default=old.days[0]), max(later, default=old.days[-1])
    return plan(rules, inputs, max(start, life.first), min(end, life.last))


def run_after(earlier: Run | None, job: Job) -> Run:
    """A run that is yet to be determined. It leaves out the operator's own checks, which bear on no fixing."""
    rules = job.rulebook
    alerts = tuple(alert for alert in rules.alerts if not alert.operating)
    run = Run(evolve(job, rulebook=evolve(rules, alerts=alerts)))
    # Overrides leave a compiled rulebook's nodes as they are, and replace only the parameters that they set.
    if (
        earlier
        and earlier.rulebook.sets is rules.sets
        and earlier.job.inputs is job.inputs
        and earlier.job.days == job.days
    ):
        theirs = earlier.rulebook.parameters
        changed = {Part("parameter", name) for name, own in rules.parameters.items() if own is not theirs[name]}
        reach = Reach(rules)
        run.borrow(earlier, lambda node: {*changed, FIXINGS}.isdisjoint(reach.of(node)))
    return run
