"""Commands that determine fixings."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli.terminal import emit_listing, progress_bar, report


def run(
    rulebook: o.Rulebook,
    data: o.Data = None,
    sample: o.Sample = False,
    inputs: o.Inputs = None,
    date: o.Date = None,
    start: o.From = None,
    end: o.To = None,
    settings: o.Set = None,
    read: o.Read = None,
    format: Annotated[Literal["table", "csv", "json"] | None, Option(help="By default, a table.")] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write .csv, .json, .xlsx or .parquet instead.")] = None,
) -> None:
    """Determine the fixings of a day or a range. With no dates, of the days that the data covers.

    Example: rulesdsl run tokyo-swap-rate --sample --set max_dealer_spread=3bp
    """
    from rulesdsl.reports.results import listing_of

    given = o.supply(data, sample, inputs, read)
    with progress_bar() as progress:
        results = rulesdsl.run(
            rulebook, date=date, start=start, end=end, overrides=o.pairs(settings, "--set"), progress=progress, **given
        )
    emit_listing(listing_of(results), format, out)
    report(results.warnings)
