"""The day of a rulebook's sample that its page works through."""

from datetime import date

from attrs import evolve

from rulesdsl.auditing.explanation.making import Finished, finished
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.run import Run
from rulesdsl.graph.formulas import Move
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.sets import MovedSet, Union
from rulesdsl.graph.walk import descendants

_MOST_TRIES = 5


def sample_run(whole: Job) -> Finished | None:
    """A run that ends on a late day with fixings. None if no fixing is ever due.

    A day with a value is preferred to one of No Fix. Earlier days are run only if the rules read earlier fixings.
    """
    if _reads_other_days(whole.rulebook):
        return _until_the_last_value(finished(whole))
    no_fix = None
    for day in _due_days(whole):
        found = finished(evolve(whole, days=[day]))
        if any(each.outcome.level for each in found.determined):
            return found
        if no_fix is None and found.determined:
            no_fix = found
    return no_fix


def up_to(job: Job, last: date) -> Job:
    return evolve(job, days=[day for day in job.days if day <= last])


def _reads_other_days(rulebook: Rulebook) -> bool:
    """Whether a day may need the days before it, if only to know whether a fixing is due."""
    for node in descendants(rulebook):
        if isinstance(node, Move) and node.date and node.target.needs.fixings:
            return True
        if isinstance(node, MovedSet) and node.date and node.source.shape.needs.fixings:
            return True
        if isinstance(node, Union) and node.shape.needs.fixings:  # the walk stops at it, and it may hold a move
            return True
    return any(each.when and each.when.needs.fixings for each in rulebook.benchmarks.values())


def _due_days(job: Job) -> list[date]:
    """A few days on which a fixing is due, the latest first, and first those that every input still reaches."""
    reached = min((max(days) for days in job.inputs.covered.values() if days), default=date.max)
    days = sorted(job.days, key=lambda day: (day <= reached, day), reverse=True)
    run = Run(job)
    due: list[date] = []
    with run.reporting():
        for day in days:
            if len(due) < _MOST_TRIES and any(waterfall.due(day) for waterfall in run.waterfalls.values()):
                due.append(day)
    return due


def _until_the_last_value(whole: Finished) -> Finished | None:
    outcomes = [each.outcome for each in whole.determined]
    if not outcomes:
        return None
    last = ([outcome for outcome in outcomes if outcome.level] or outcomes)[-1].at.today
    return whole if last == whole.run.job.days[-1] else finished(up_to(whole.run.job, last))
