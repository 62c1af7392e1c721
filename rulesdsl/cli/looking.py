"""Commands with which an author sees what the rules do."""

from pathlib import Path
from typing import Any

import click

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli.terminal import emit, format_for, report, say
from rulesdsl.output.extras import require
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

    For a set, it lists the rows after a step and those that the step removed. For an input, it says how the files were
    read.
    """
    chosen = format_for(format, out, "table")
    if chosen not in ("table", "csv", "json"):
        remedy = "End the name with .txt, .csv or .json, or give --format."
        raise refusal("bad-usage", "The file's format is not clear from its name.", Place(str(out)), remedy)
    shown = rulesdsl.show(**arguments)
    writers = {"table": shown.to_text, "csv": shown.to_csv, "json": shown.to_json}
    emit(writers[chosen](), out)
    report(shown.warnings)


@o.command(
    "rulesdsl preview my-rate --sample",
    o.rulebook(),
    o.data,
    o.days,
    click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="By default 8642, or else any free one."),
)
def preview(**arguments: Any) -> None:
    """Serve a page that follows every save of a rulebook, its examples and its data.

    It listens on 127.0.0.1 alone and writes nothing. Ctrl+C stops it.
    """
    require("starlette", "uvicorn", "watchfiles", "markdown", extra="authoring")
    from rulesdsl.api.previewing import preview as serve

    serve(**arguments, announce=lambda address: say(f"The preview is at {address} until you press Ctrl+C."))
