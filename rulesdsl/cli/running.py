"""Commands that determine fixings."""

from pathlib import Path
from typing import Any

import click

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli import scheduling
from rulesdsl.cli.terminal import emit_listing, outcome, progress_bar, report, say


@o.command(
    o.on_new_rulebook(
        "rulesdsl run my-rate --sample",
        "rulesdsl run my-rate --data my-rate/sample --date 2024-04-02 --out fixings.csv",
    ),
    o.rulebook(),
    o.data,
    o.days,
    o.overrides,
    o.formats("table", "csv", "json"),
    o.out,
    click.option(
        "--ledger",
        type=o.PATH,
        metavar="FILE",
        help="Read earlier fixings from this ledger. For one day, also print the digest that an approver hands back.",
    ),
    scheduling.STRICT,
    scheduling.IDLE_REASON,
    scheduling.SKIP_CLOSED,
)
def run(format: str | None, out: Path | None, skip_closed: bool, **arguments: Any) -> None:
    """Determine the fixings of a day or a range of days.

    With no dates, the run covers the days that the data covers. Nothing is recorded: `publish` does that. --out can
    write .csv, .json, .xlsx and .parquet.
    """
    from rulesdsl.api.rulebooks import load
    from rulesdsl.output.results import listing_of

    if scheduling.passes_over(skip_closed, arguments["date"], lambda: load(arguments["rulebook"])):
        return
    with progress_bar() as progress:
        results = rulesdsl.run(**arguments, progress=progress)
    emit_listing(listing_of(results), format, out)
    report(results.warnings)
    if results.digest:
        outcome.digest = results.digest
        say(f"Digest: {results.digest}")
