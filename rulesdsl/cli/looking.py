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
    o.on_new_rulebook("rulesdsl show my-rate eligible_trades --sample --date 2024-04-03 --key tenor=3M"),
    o.rulebook(),
    click.argument("name"),
    o.data,
    o.day(required=True),
    o.pairs("--key", "key", "DIMENSION=VALUE", "Only this key."),
    click.option("--step", type=int, metavar="N", help="Show a set after this step. 0 is before the first step."),
    o.overrides,
    click.option("--from", "start", metavar="DAY", help="Start on this day, for rules that read earlier fixings."),
    o.formats("table", "csv", "json"),
    o.out,
)
def show(format: str | None, out: Path | None, **arguments: Any) -> None:
    """Print one input, set, value or parameter on one day.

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
    o.on_new_rulebook("rulesdsl preview my-rate --sample"),
    o.rulebook(),
    o.data,
    o.days,
    click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="By default 8642, or else any free one."),
)
def preview(**arguments: Any) -> None:
    """Watch the fixings in a browser while you edit a rulebook.

    The page follows every save of the rulebook, its examples and its data. Only this machine can open it, and nothing
    is written. Ctrl+C stops it.
    """
    require("starlette", "uvicorn", "watchfiles", "markdown", extra="authoring")
    from rulesdsl.api.previewing import preview as serve

    serve(**arguments, announce=lambda address: say(f"The preview is at {address} until you press Ctrl+C."))
