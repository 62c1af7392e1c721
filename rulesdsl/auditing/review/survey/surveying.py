"""Surveys a finished run, a block of days at a time."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date

from rulesdsl.auditing.review.survey.contributions import survey_contributions
from rulesdsl.auditing.review.survey.findings import Survey
from rulesdsl.auditing.review.survey.inputs import listen_to, survey_inputs, take_losses
from rulesdsl.auditing.review.survey.listening import Listener
from rulesdsl.auditing.review.survey.thresholds import survey_thresholds
from rulesdsl.engine.blocks import block_length
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.fixings import AFTER_ALL_LEVELS
from rulesdsl.engine.jobs import Progress
from rulesdsl.engine.rows.sets import goes_day_by_day
from rulesdsl.engine.run import Run
from rulesdsl.engine.values.waterfall import Outcome
from rulesdsl.problems import RulesError

# Rows are listed here as Python objects, so a block is this many times shorter than the engine's.
_SHORTER = 10


def survey_run(
    survey: Survey,
    run: Run,
    outcomes: Sequence[Outcome],
    progress: Progress | None = None,
    counts_rows: bool = True,
    earlier_days: Collection[date] = (),
) -> None:
    """Adds what the run did for these outcomes, and with `counts_rows` the rows of their days.

    The rows that it holds of `earlier_days` are counted too, where no other run has had any.
    """
    by_day: dict[date, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        by_day[outcome.at.today].append(outcome)
    days, length = sorted(by_day), _block_length(run)
    with run.reporting():
        for start in range(0, len(days), length):
            block = days[start : start + length]
            survey_thresholds(survey, run, [outcome for day in block for outcome in by_day[day]])
            for listener in _listeners(survey, run, block):
                run.fixings.stand_at(listener.day, "", AFTER_ALL_LEVELS)
                if counts_rows or listener.columns:
                    survey_inputs(survey, listener, listener.days.union(earlier_days), counts_rows)
                    take_losses(survey, listener, counts_rows)
                if listener.columns:
                    _add_contributions(
                        survey, listener, [each for day in sorted(listener.days) for each in by_day[day]]
                    )
            if progress:
                progress("surveying days", start + len(block), len(days))


def _block_length(run: Run) -> int:
    if any(goes_day_by_day(pipeline.shape.needs) for pipeline in run.rulebook.sets.values()):
        return 1
    days_covered = max(map(len, run.job.inputs.covered.values()), default=1)
    return max(1, block_length(run.job.inputs.tables, days_covered, run.space) // _SHORTER)


def _listeners(survey: Survey, run: Run, days: Sequence[date]) -> list[Listener]:
    """One that has heard every set for these days, or one for each day if a set fails for the block."""
    run.fixings.stand_at(days[-1], "", AFTER_ALL_LEVELS)
    listener = Listener(survey, run, days)
    for pipeline in run.rulebook.sets.values():
        # What reads today's fixings differs from level to level, and has no one count.
        if pipeline.shape.needs.same_day:
            survey.uncounted[pipeline.name].update(days)
            continue
        try:
            listen_to(pipeline, listener)
        except (Failure, RulesError):
            if len(days) > 1:
                return [each for day in days for each in _listeners(survey, run, [day])]
            survey.uncounted[pipeline.name].update(days)
    return [listener]


def _add_contributions(survey: Survey, listener: Listener, outcomes: Sequence[Outcome]) -> None:
    """A set may fail at a key that no fixing asked about."""
    try:
        survey_contributions(survey, listener, outcomes)
    except (Failure, RulesError):
        survey.unrated.update(listener.days)
