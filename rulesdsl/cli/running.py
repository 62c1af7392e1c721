"""Commands that determine fixings."""

from pathlib import Path
from typing import Any

import click

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli.terminal import emit_listing, progress_bar, report


@o.command(
    "rulesdsl run my-rate --data today --date 2024-04-01 --set min_trades=3",
    o.rulebook(),
    o.data,
    o.days,
    o.overrides,
    o.formats("table", "csv", "json"),
    o.out,
    click.option(
        "--ledger", type=o.PATH, metavar="FILE", help="Take the history from this ledger, which is only read."
    ),
)
def run(format: str | None, out: Path | None, **arguments: Any) -> None:
    """Determine the fixings of a day or a range.

    RULEBOOK is a bundled id or a path. With no dates, the run covers the days that the data covers. --out can also
    write .xlsx and .parquet.
    """
    from rulesdsl.output.results import listing_of

    with progress_bar() as progress:
        results = rulesdsl.run(**arguments, progress=progress)
    emit_listing(listing_of(results), format, out)
    report(results.warnings)
