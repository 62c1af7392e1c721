"""Commands with which an author sees what the rules do."""

from pathlib import Path
from typing import Any

import click

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli.terminal import emit, format_for, report
from rulesdsl.problems import Place, refusal


@o.command(
    "rulesdsl show my-rate eligible_trades --sample --date 2024-04-01 --key tenor=3M --step 1",
    o.rulebook(),
    click.argument("name"),
    o.data,
    o.day(required=True),
    o.pairs("--key", "key", "DIMENSION=VALUE", "Only this key."),
    click.option("--step", type=int, metavar="N", help="A set's rows after this step. 0 is its `from`."),
    o.overrides,
    click.option("--from", "start", metavar="DAY", help="Determine the days from this one first, for their history."),
    o.formats("table", "csv", "json"),
    o.out,
)
def show(format: str | None, out: Path | None, **arguments: Any) -> None:
    """Print an input, set, value or parameter as it is on one day.

    For a set, it lists the rows after a step and those that the step removed.
    """
    chosen = format_for(format, out, "table")
    if chosen not in ("table", "csv", "json"):
        remedy = "End the name with .txt, .csv or .json, or give --format."
        raise refusal("bad-usage", "The file's format is not clear from its name.", Place(str(out)), remedy)
    shown = rulesdsl.show(**arguments)
    writers = {"table": shown.to_text, "csv": shown.to_csv, "json": shown.to_json}
    emit(writers[chosen](), out)
    report(shown.warnings)
