"""The options by which a scheduler runs a command unattended."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from rulesdsl.cli import options as o
from rulesdsl.cli.terminal import outcome
from rulesdsl.problems import refusal

if TYPE_CHECKING:
    from rulesdsl.graph.rulebook import Rulebook

# `main.execute` reads it.
REPORT = click.option(
    "--report",
    type=click.Choice(["text", "json"]),
    expose_value=False,
    help="With json, write the problems and what was recorded to standard error as one JSON document.",
)
STRICT = o.together(
    click.option("--strict", is_flag=True, help="Stop at any warning, and write nothing."),
    click.option(
        "--accept", metavar="CODE", multiple=True, help="Go on in spite of this warning, by code or name. Repeatable."
    ),
    REPORT,
)
SKIP_CLOSED = click.option("--skip-closed", is_flag=True, help="Do nothing, and exit 0, if --date is a closed day.")
# So that one set of flags serves every command of a day's script.
IDLE_REASON = click.option(
    "--reason",
    metavar="TEXT",
    expose_value=False,
    help="May be given with --accept, but this command does not record it.",
)


def passes_over(skip_closed: bool, date: str | None, rulebook: Callable[[], "Rulebook | None"]) -> bool:
    """Whether the command is to do nothing, because the day is closed."""
    if not skip_closed:
        return False
    from rulesdsl.api.requests import is_closed

    if date is None:
        raise refusal("bad-usage", "--skip-closed is for one day.", None, "Give --date.")
    if (compiled := rulebook()) is None:
        raise refusal("bad-usage", "The ledger holds no calendar yet.", None, "Name the rulebook.")
    outcome.skipped = is_closed(compiled, date)
    return outcome.skipped
