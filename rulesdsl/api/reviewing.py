"""The periodic review, of a ledger or of a back-test."""

from functools import partial
from pathlib import Path

from rulesdsl.api.ledger import Ledger
from rulesdsl.api.rulebooks import Overrides, PathLike, load, spelled
from rulesdsl.api.supply import Day, ReadOptions, Supply, Tables, as_day
from rulesdsl.auditing.review.backtest import period_of_backtest
from rulesdsl.auditing.review.writing import Review, check_folder, write_review
from rulesdsl.engine.jobs import Progress
from rulesdsl.ledger.reviewing import period_of_ledger
from rulesdsl.ledger.store import Store
from rulesdsl.output.extras import require
from rulesdsl.problems import refusal


def review(
    rulebook: PathLike | None = None,
    data: PathLike | Tables | None = None,
    *,
    out: PathLike,
    ledger: PathLike | None = None,
    sample: bool = False,
    inputs: Tables | None = None,
    start: Day | None = None,
    end: Day | None = None,
    overrides: Overrides | None = None,
    read: ReadOptions | None = None,
    contributors: bool = True,
    head: str | None = None,
    seed: int = 0,
    max_explained: int = 20,
    progress: Progress | None = None,
) -> Review:
    """Writes into the folder `out` the review of a ledger's period, or of a back-test of a rulebook on data."""
    require("matplotlib", "mkdocs", "material")
    days = first, last = as_day(start), as_day(end)
    if first and last and last < first:
        raise refusal("no-days", f"The period ends on {last}, before it starts on {first}.", None, "Swap the dates.")
    if max_explained < 0:
        raise refusal("bad-usage", "The most days to explain cannot be negative.", None, "Give 0 or more.")
    check_folder(Path(out))
    if ledger is not None:
        if data is not None or sample or inputs or overrides or read:
            message = "A ledger is reviewed from what it stored."
            raise refusal("bad-usage", message, None, "Give data or --ledger, not both.")
        journal = partial(Ledger(ledger)._journal, rulebook)
        period = period_of_ledger(Store(Path(ledger)), journal, days, contributors, head, progress)
    elif rulebook is None or head is not None:
        raise refusal("bad-usage", "This needs a ledger.", None, "Give --ledger FILE, or only a rulebook and its data.")
    else:
        compiled = load(rulebook, overrides)
        tables = Supply.of(rulebook, data, sample, inputs, read).read(compiled, progress)
        period = period_of_backtest(compiled, spelled(overrides), tables, days, contributors, progress)
    return write_review(period, Path(out), seed, max_explained, progress)
