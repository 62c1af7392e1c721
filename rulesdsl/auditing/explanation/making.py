"""From a job to the explanation of its last day."""

from collections.abc import Mapping

from rulesdsl.auditing.explanation.document import document
from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.run import Determined, Run
from rulesdsl.engine.selection import matches, no_match, spelled_out
from rulesdsl.tracing.accounts import accounts


def named(each: Determined) -> tuple[str, dict[str, str]]:
    return each.outcome.benchmark.name, dict(zip(each.outcome.benchmark.by, each.outcome.key, strict=True))


def explain_job(job: Job, key: Mapping[str, str]) -> Explanation:
    run, wanted, day = Run(job), spelled_out(job.rulebook, key), job.days[-1]
    of_the_day = [each for each in run.determine() if each.outcome.at.today == day]
    if not (chosen := [each for each in of_the_day if matches(wanted, *named(each))]):
        raise no_match(wanted, map(named, of_the_day), day)
    warnings = tuple(run.warnings())
    return Explanation(document(run, chosen, accounts(run, [each.outcome for each in chosen]), warnings), warnings)
