"""For auditors: why a fixing is what it is, and what the rules are."""

from pathlib import Path

from rulesdsl.api.rulebooks import Overrides, PathLike, load, spelled
from rulesdsl.api.supply import Day, Key, ReadOptions, Supply, Tables, as_day
from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.auditing.explanation.making import explain_job
from rulesdsl.compiler.files import bundled_ids, locate
from rulesdsl.engine.jobs import plan


def explain(
    rulebook: PathLike,
    data: PathLike | Tables | None = None,
    *,
    date: Day,
    key: Key | None = None,
    sample: bool = False,
    inputs: Tables | None = None,
    start: Day | None = None,
    overrides: Overrides | None = None,
    read: ReadOptions | None = None,
) -> Explanation:
    """Explains a day's fixings, or those of one key. With `start`, the days from then are determined first."""
    compiled = load(rulebook, overrides)
    tables = Supply.of(rulebook, data, sample, inputs, read).read(compiled)
    # The day alone comes first, since a range would pass over a closed day and explain the one before.
    job = plan(compiled, tables, as_day(date), as_day(date))
    return explain_job(plan(compiled, tables, as_day(start), as_day(date)) if start else job, key or {})


def docs(*rulebooks: PathLike, out: PathLike, overrides: Overrides | None = None) -> Path:
    """Builds the methodology site of these rulebooks, or of all the bundled ones, and gives its first page."""
    from rulesdsl.auditing.site.building import build_site

    found = [(load(each), locate(each)) for each in rulebooks or bundled_ids()]
    return build_site(found, Path(out), spelled(overrides))
