"""The command that lists a calendar's closed days."""

from pathlib import Path
from typing import Any

import click

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli.terminal import emit_listing


@o.command(
    "rulesdsl calendar london --from 2025-01-01 --to 2025-12-31",
    o.rulebook("calendar"),
    click.option("--from", "start", metavar="DAY", required=True, help="The first day."),
    click.option("--to", "end", metavar="DAY", required=True, help="The last day."),
    click.option("--name", metavar="NAME", help="One of the rulebook's named calendars, in place of its own."),
    o.formats("table", "csv", "json"),
    o.out,
)
def calendar(format: str | None, out: Path | None, **arguments: Any) -> None:
    """List the closed weekdays of a calendar.

    CALENDAR is a bundled calendar's name, or a rulebook's id or path. Saturdays and Sundays are never listed.
    """
    from rulesdsl.output.listing import Listing

    emit_listing(Listing(["date"], [[day] for day in rulesdsl.calendar(**arguments)]), format, out)
