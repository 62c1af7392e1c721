"""The runs that `impact` compares. Each takes from the one before whatever its change of parameters cannot reach."""

from attrs import evolve

from rulesdsl.engine.jobs import Job
from rulesdsl.engine.run import Run
from rulesdsl.graph.reach import FIXINGS, Part, Reach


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
