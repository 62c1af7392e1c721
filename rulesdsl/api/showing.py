"""For authors: what one input, set, value or parameter holds on a day."""

from rulesdsl.api.rulebooks import Overrides, PathLike, load
from rulesdsl.api.supply import Day, Key, ReadOptions, Supply, Tables, as_day
from rulesdsl.authoring.show.looking import look_at, name_meant
from rulesdsl.authoring.show.shown import Shown
from rulesdsl.engine.jobs import plan


def show(
    rulebook: PathLike,
    name: str,
    data: PathLike | Tables | None = None,
    *,
    date: Day,
    key: Key | None = None,
    step: int | None = None,
    sample: bool = False,
    inputs: Tables | None = None,
    start: Day | None = None,
    overrides: Overrides | None = None,
    read: ReadOptions | None = None,
) -> Shown:
    """Shows a name for one key or all, and a set after any step. With `start`, the days from then are its history."""
    compiled = load(rulebook, overrides)
    name = name_meant(compiled, name)  # before the data is read, which may take long
    tables = Supply.of(rulebook, data, sample, inputs, read).read(compiled)
    # The day alone comes first, since a range would pass over a closed day and show the one before.
    job = plan(compiled, tables, as_day(date), as_day(date))
    if start:
        job = plan(compiled, tables, as_day(start), as_day(date))
    view, warnings = look_at(job, name, key or {}, step)
    return Shown(view, tuple(warnings))
