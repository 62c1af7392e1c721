"""Commands for operators: writing the ledger, reading it and verifying it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli.terminal import DIFFERENT, OK, emit, emit_lines, emit_listing, progress_bar, report, say
from rulesdsl.output.diagnostics import problem_text
from rulesdsl.wording.voice import counted

if TYPE_CHECKING:
    from rulesdsl.api.ledger import Receipt
    from rulesdsl.ledger.records import Entry

_LEDGER = click.option("--ledger", type=o.PATH, metavar="FILE", required=True, help="The ledger's file.")
_NOW = click.option("--now", metavar="TIME", help="Act as at this time, such as 2024-04-01T11:15:00.")
_REASON = click.option("--reason", metavar="TEXT", required=True, help="What happened, for the record.")
_FORMATS = o.formats("table", "csv", "json")
_PART = o.pairs("--key", "key", "DIMENSION=VALUE", "Only the fixings that have this key.")
_GAPS = click.option(
    "--accept-gaps", is_flag=True, help="Publish although the day's rows or earlier fixings are absent."
)
_WRITING = o.together(o.rulebook(), o.data, o.day(required=True), _PART, _LEDGER, _NOW, _FORMATS)
_DETERMINING = o.together(
    o.overrides,
    click.option("--approved-by", metavar="NAME", help="Who approved it, where the rulebook requires that."),
    click.option("--accept-placeholders", is_flag=True, help="Publish although placeholder parameters are relied on."),
)
_READING = o.together(o.rulebook(required=False), _LEDGER, _FORMATS, o.out)


def _show(entries: Sequence["Entry"], view: str, format: str | None, out: Path | None = None) -> None:
    from rulesdsl.ledger import views

    emit_listing(views.listing_of(entries, view), format, out)


def _acknowledge(receipt: "Receipt", view: str, format: str | None) -> None:
    if receipt.entries or format in ("csv", "json"):
        _show(receipt.entries, view, format)
    report(receipt.warnings)
    if receipt.entries:
        say(f"Record {receipt.entries[0].record} holds {counted(len(receipt.entries), 'fixing')}. Head: {receipt.head}")
    else:
        say("There is nothing new to record. The ledger was not changed.")


@o.command(
    "rulesdsl publish my-rate --data today --date 2024-04-01 --ledger my-rate.ledger",
    _WRITING,
    _DETERMINING,
    _GAPS,
)
def publish(ledger: Path, format: str | None, **arguments: Any) -> None:
    """Determine a day, and record it in a ledger.

    The ledger supplies the history. Publishing the same again changes nothing, and anything else is refused.
    """
    _acknowledge(rulesdsl.Ledger(ledger).publish(**arguments), "values", format)


@o.command(
    "rulesdsl correct my-rate --data fixed --date 2024-04-01 --ledger my-rate.ledger --reason 'A trade was mistyped'",
    _WRITING,
    _REASON,
    _DETERMINING,
)
def correct(ledger: Path, format: str | None, **arguments: Any) -> None:
    """Record errors, and republish as the rulebook's policy says.

    The --set of the publication still holds.
    """
    _acknowledge(rulesdsl.Ledger(ledger).correct(**arguments), "errors", format)


@o.command(
    "rulesdsl delay my-rate --date 2024-04-01 --key tenor=10Y --ledger my-rate.ledger --reason 'In doubt'",
    _WRITING,
    _REASON,
)
def delay(ledger: Path, format: str | None, **arguments: Any) -> None:
    """Hold fixings back until they are released."""
    _acknowledge(rulesdsl.Ledger(ledger).delay(**arguments), "values", format)


@o.command(
    "rulesdsl release my-rate --no-fix --date 2024-04-01 --ledger my-rate.ledger --reason 'Doubt remains'",
    _WRITING,
    _REASON,
    _DETERMINING,
    _GAPS,
    click.option("--no-fix", is_flag=True, help="Declare No Fix instead. It needs no data."),
)
def release(ledger: Path, format: str | None, **arguments: Any) -> None:
    """Publish delayed fixings, or declare them No Fix."""
    _acknowledge(rulesdsl.Ledger(ledger).release(**arguments), "values", format)


@o.command(
    "rulesdsl verify --ledger my-rate.ledger",
    _LEDGER,
    click.option("--head", metavar="HASH", help="A head hash that was kept elsewhere."),
)
def verify(ledger: Path, head: str | None) -> int:
    """Check a ledger's chain, and replay every determination.

    Exits 1 if a record was altered or removed, or no longer reproduces, as when the engine has been corrected.
    """
    with progress_bar() as progress:
        found = rulesdsl.Ledger(ledger).verify(head=head, progress=progress)
    emit("".join(f"{problem_text(fault)}\n" for fault in found.faults))
    emit_lines(
        f"{counted(found.records, 'record')}, {found.replayed:,} replayed, {counted(len(found.faults), 'fault')}.",
        f"Head: {found.head}",
    )
    return DIFFERENT if found.faults else OK


@o.command(
    "rulesdsl ledger values --ledger my-rate.ledger --from 2024-04-01",
    _READING,
    o.days,
    o.key,
    click.option("--as-of", metavar="TIME", help="As they were known at this time."),
)
def values(ledger: Path, format: str | None, out: Path | None, **arguments: Any) -> None:
    """List the values in force, embargoed or not."""
    _show(rulesdsl.Ledger(ledger).values(**arguments), "values", format, out)


@o.command(
    "rulesdsl ledger revisions --ledger my-rate.ledger --date 2024-04-01 --key tenor=3M", _READING, o.days, o.key
)
def revisions(ledger: Path, format: str | None, out: Path | None, **arguments: Any) -> None:
    """List all that was ever recorded of fixings."""
    _show(rulesdsl.Ledger(ledger).revisions(**arguments), "revisions", format, out)


@o.command(
    "rulesdsl ledger export --ledger my-rate.ledger --date 2024-04-01 --out release.csv", _READING, o.days, o.key, _NOW
)
def export(ledger: Path, format: str | None, out: Path | None, **arguments: Any) -> None:
    """Write a release file, without what is delayed or under embargo."""
    entries = rulesdsl.Ledger(ledger).export(**arguments)
    _show(entries, "release", format, out)
    if not entries:
        say("There is nothing to release. What is delayed, private or under embargo is in `rulesdsl ledger values`.")


@o.command(
    "rulesdsl ledger errors --ledger my-rate.ledger --quarter 2024Q2",
    _READING,
    click.option("--quarter", metavar="YEARQN", required=True, help="The fixings' quarter, as 2024Q2."),
)
def errors(ledger: Path, format: str | None, out: Path | None, **arguments: Any) -> None:
    """List a quarter's errors, republished or not."""
    _show(rulesdsl.Ledger(ledger).errors(**arguments), "errors", format, out)


@o.command(
    "rulesdsl ledger backup --ledger my-rate.ledger my-rate-2024-04-01.ledger",
    _LEDGER,
    click.argument("target", type=o.PATH),
)
def backup(ledger: Path, target: Path) -> None:
    """Copy a ledger to a new file, safely even while it is in use."""
    rulesdsl.Ledger(ledger).backup(target)
    say(f"Copied to {target}. Check it with: rulesdsl verify --ledger {target}")


ledger = click.Group(
    "ledger",
    [values, revisions, export, errors, backup],
    help="Read a ledger. RULEBOOK is needed only if it holds several.",
    short_help="Read a ledger: values, revisions, export, errors, backup.",
    epilog="\b\nExample:\n  rulesdsl ledger values --ledger my-rate.ledger",
)
