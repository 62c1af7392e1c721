"""A period as a run of a rulebook over data gives it."""

from collections.abc import Mapping
from datetime import date

from attrs import evolve

from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.auditing.explanation.making import explain_job
from rulesdsl.auditing.review.pages.sensitivity import sensitivity_page
from rulesdsl.auditing.review.parts import Page, on_days
from rulesdsl.auditing.review.period import Period, Reviewed, Version
from rulesdsl.auditing.review.survey.surveying import survey_run
from rulesdsl.engine.jobs import Inputs, Progress, plan
from rulesdsl.engine.run import Run
from rulesdsl.facts.rulebook_facts import fingerprint
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.output.results import fixings_of
from rulesdsl.problems import RulesError
from rulesdsl.wording.voice import counted


def period_of_backtest(
    rulebook: Rulebook,
    overrides: Mapping[str, str],
    inputs: Inputs,
    days: tuple[date | None, date | None],
    with_contributors: bool,
    progress: Progress | None,
) -> Period:
    """Runs the rulebook, which has the overrides in it already, from the first of `days` to the last."""
    period = Period(rulebook.title, "A back-test, worked out from data.", *days, with_contributors)
    try:
        job = plan(rulebook, inputs, *days)
    except RulesError as error:
        if error.problems[0].code not in ("closed-day", "no-days"):
            raise
        period.alarms.append(f"The period is empty. {error.problems[0].message}")
        return period
    run = Run(job)
    determined = run.determine(progress, keeps_exact=False)
    # Taken now, since the survey reads more than the fixings do.
    period.warnings, placeholders = tuple(run.warnings()), frozenset(run.notes.placeholders)
    period.first, period.last = days[0] or job.days[0], days[1] or job.days[-1]
    version = Version(rulebook, fingerprint(rulebook), overrides)
    period.fixings = [Reviewed(fixing, version) for fixing in fixings_of(rulebook, determined)]
    if not determined:
        period.alarms.append("The period is empty: no fixing is due in it.")
        return period
    survey_run(period.survey, run, [each.outcome for each in determined], progress)
    if all(each.fixing.value is None for each in period.fixings):
        if period.survey.supplied:
            period.alarms.append("No fixing in the period has a value.")
        else:
            period.alarms.append("The period is empty: no input has a row in it, and no fixing has a value.")
    with_history = evolve(inputs, history=run.fixings.known)

    def explain(day: date) -> Explanation:
        return explain_job(plan(rulebook, with_history, day, day), {})

    period.explain = explain
    period.own_pages.append(sensitivity_page(period, job, placeholders, progress))
    if period.warnings:
        period.own_pages.append(_warnings_page(period, run))
    return period


def _warnings_page(period: Period, run: Run) -> Page:
    page, rows = Page("warnings", "Warnings"), []
    for alert, raised in run.alerts_about([run.space.nowhere]).items():
        days = [at.today for at in raised]
        page.attention.append(f"{alert.message} `{alert.name}` was raised {on_days(days)}.")
        page.exceptional += [(day, f"the warning {alert.name}") for day in days]
        for at in raised:
            key = " ".join(run.space.keys_at(at).values()) if period.with_contributors else None
            rows.append((at.today, alert.name, key))
    page.table("rulebook-warnings", "The rulebook's own warnings", "date warning key", rows)
    others = [each for each in period.warnings if each.code != "rulebook-warning"]
    told = [(each.code, each.message if period.with_contributors else None) for each in others]
    page.table("warnings", "Other warnings of the run", "code message", told)
    if others:
        codes = ", ".join(dict.fromkeys(f"`{each.code}`" for each in others))
        page.attention.append(f"The run gave {counted(len(others), 'warning')}: {codes}.")
    return page
