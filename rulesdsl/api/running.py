"""Running a rulebook."""

from pathlib import Path

from attrs import evolve

from rulesdsl.api.rulebooks import Overrides, PathLike, load
from rulesdsl.api.supply import Day, ReadOptions, Supply, Tables, day_range
from rulesdsl.engine.jobs import Job, Progress, plan
from rulesdsl.engine.run import Run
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
) -> Results:
    """Determines the fixings of one day, of a range, or of the days that the data covers. A ledger is only read."""
    compiled = load(rulebook, overrides)
    days = day_range(date, start, end)
    tables = Supply.of(rulebook, data, sample, inputs, read).read(compiled, progress)
    job = plan(compiled, tables, *days)
    if ledger is not None:
        from rulesdsl.ledger.determination import with_history
        from rulesdsl.ledger.records import Journal
        from rulesdsl.ledger.store import Store

        job = evolve(job, inputs=with_history(compiled, tables, Journal(Store(Path(ledger)), compiled.id), job.days[0]))
    return results_of(job, progress)


def results_of(job: Job, progress: Progress | None = None) -> Results:
    """Runs a job, and gives its fixings and warnings."""
    started = Run(job)
    fixings = fixings_of(job.rulebook, started.determine(progress))
    return Results(tuple(fixings), tuple(started.warnings()), ResultColumns.of(job.rulebook))
