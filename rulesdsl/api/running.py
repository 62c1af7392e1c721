"""Running a rulebook."""

import datetime
from collections.abc import Iterable
from pathlib import Path

from attrs import evolve

from rulesdsl.api.rulebooks import Overrides, PathLike, load
from rulesdsl.api.supply import Day, ReadOptions, Supply, Tables, day_range
from rulesdsl.engine.jobs import Job, Progress, plan
from rulesdsl.engine.run import Determined, Run
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger.strictness import Codes, Strictness, doubtful_lints
from rulesdsl.output.results import ResultColumns, Results, fixings_of


def run(
    rulebook: PathLike,
    data: PathLike | Tables | None = None,
    *,
    sample: bool = False,
    inputs: Tables | None = None,
    date: Day | None = None,
    start: Day | None = None,
    end: Day | None = None,
    overrides: Overrides | None = None,
    read: ReadOptions | None = None,
    ledger: PathLike | None = None,
    progress: Progress | None = None,
    strict: bool = False,
    accept: Codes = (),
) -> Results:
    """Determines the fixings of one day, of a range, or of the days that the data covers. A ledger is only read."""
    compiled = load(rulebook, overrides)
    days = day_range(date, start, end)
    supply = Supply.of(rulebook, data, sample, inputs, read)
    if ledger is not None:
        results = _with_ledger(compiled, supply, days, Path(ledger), progress)
    else:
        results = results_of(plan(compiled, supply.read(compiled, progress), *days), progress)
        if strict:
            results = evolve(results, warnings=(*doubtful_lints(compiled), *results.warnings))
    Strictness.of(strict, accept).enforce(results.warnings, compiled)
    return results


def _with_ledger(
    rulebook: Rulebook,
    supply: Supply,
    days: tuple[datetime.date | None, datetime.date | None],
    ledger: Path,
    progress: Progress | None,
) -> Results:
    """One day is determined as `publish` would, with the same doubts about its data. A range only takes the history."""
    from rulesdsl.api.requests import read_for_ledger
    from rulesdsl.ledger import doubts
    from rulesdsl.ledger.determination import Determination, with_history
    from rulesdsl.ledger.records import Journal
    from rulesdsl.ledger.store import Store

    tables = read_for_ledger(rulebook, supply, progress)
    job = plan(rulebook, tables, *days)
    journal = Journal(Store(ledger), rulebook.id)
    if len(job.days) > 1:
        results = results_of(evolve(job, inputs=with_history(rulebook, tables, journal, job.days[0])), progress)
        return evolve(results, warnings=(*doubtful_lints(rulebook), *results.warnings))
    found = Determination(rulebook, {}, tables, journal, job.days[0])
    warnings = doubts.of_data(journal, found.fixings, found)
    return Results(tuple(found.fixings), tuple(warnings), ResultColumns.of(rulebook), found.digest)


def results_of(job: Job, progress: Progress | None = None) -> Results:
    """Runs a job, and gives its fixings and warnings."""
    started = Run(job)
    return _results(started, started.stream(progress))


def results_of_run(started: Run, progress: Progress | None = None) -> Results:
    """The same, from a run that keeps its working for another to borrow."""
    return _results(started, started.determine(progress, keeps_exact=False))


def _results(started: Run, determined: Iterable[Determined]) -> Results:
    fixings = fixings_of(started.rulebook, determined)
    return Results(tuple(fixings), tuple(started.warnings()), ResultColumns.of(started.rulebook))
