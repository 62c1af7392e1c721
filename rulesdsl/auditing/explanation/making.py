"""From a job to the explanation of its last day."""

from collections.abc import Mapping
from typing import NamedTuple

from rulesdsl.auditing.explanation.document import draft
from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.run import Determined, Run
from rulesdsl.engine.selection import matches, no_match, spelled_out
from rulesdsl.tracing.accounts import accounts, untraced


class Finished(NamedTuple):
    run: Run
    determined: list[Determined]


def named(each: Determined) -> tuple[str, dict[str, str]]:
    return each.outcome.benchmark.name, dict(zip(each.outcome.benchmark.by, each.outcome.key, strict=True))


def finished(job: Job) -> Finished:
    """Runs the job. A chain's unrounded values are costly, and an account finds those that it needs."""
    run = Run(job)
    return Finished(run, run.determine(keeps_exact=False))


def explain_job(job: Job, key: Mapping[str, str]) -> Explanation:
    wanted = spelled_out(job.rulebook, key)
    return explain_last_day(finished(job), wanted)


def explain_last_day(done: Finished, wanted: Mapping[str, str]) -> Explanation:
    """`wanted` narrows the fixings, by keys in the rulebook's own spelling."""
    run, day = done.run, done.run.job.days[-1]
    of_the_day = [each for each in done.determined if each.outcome.at.today == day]
    if not (chosen := [each for each in of_the_day if matches(wanted, *named(each))]):
        raise no_match(wanted, map(named, of_the_day), day)
    warnings = tuple(run.warnings())
    found = accounts(run, [each.outcome for each in chosen])
    return Explanation(draft(run, chosen, found, warnings), (*warnings, *untraced(found)))
