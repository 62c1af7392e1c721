"""Commands for operators: writing the ledger, reading it and verifying it."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli import scheduling
from rulesdsl.cli.terminal import DIFFERENT, OK, emit, emit_lines, emit_listing, outcome, progress_bar, report, say
from rulesdsl.output.diagnostics import problem_text
from rulesdsl.wording.voice import counted

if TYPE_CHECKING:
    from rulesdsl.ledger.recording import Receipt
    from rulesdsl.ledger.records import Entry
    from rulesdsl.ledger.verification import Verification

_LEDGER = click.option("--ledger", type=o.PATH, metavar="FILE", required=True, help="The ledger's file.")
_NOW = click.option(
    "--now", metavar="TIME", help="For a rehearsal, act as if it were this time: 2024-04-01T11:15, or 11:15 on --date."
)
_REASON = click.option("--reason", metavar="TEXT", required=True, help="What happened, for the record.")
_FORMATS = o.formats("table", "csv", "json")
_PART = o.pairs("--key", "key", "DIMENSION=VALUE", "Only the fixings that have this key.")
_GAPS = click.option(
    "--accept-gaps", is_flag=True, help="Publish although the day's rows or earlier fixings are absent."
)
_WRITING = o.together(
    o.rulebook(),
    o.data,
    o.day(required=True),
    _PART,
    _LEDGER,
    _NOW,
    _FORMATS,
    scheduling.STRICT,
    scheduling.SKIP_CLOSED,
)
_DETERMINING = o.together(
    o.overrides,
    click.option("--approved-by", metavar="NAME", help="Who approved it, where the rulebook requires that."),
    click.option("--accept-placeholders", is_flag=True, help="Publish although placeholder parameters are relied on."),
    click.option("--digest", metavar="HASH", help="The digest of the approved figures, as `run --ledger` printed it."),
)
_READING = o.together(o.rulebook(required=False), _LEDGER, _FORMATS, o.out)

_EXAMPLE_INIT = "rulesdsl ledger init my.ledger"
_EXAMPLE_PUBLISH = "rulesdsl publish my-rate --sample --date 2024-04-02 --ledger my.ledger --now 16:30"
_EXAMPLE_DELAY = 'rulesdsl delay my-rate --date 2024-04-02 --ledger my.ledger --reason "Feed in doubt" --now 16:30'
_EXAMPLE_CORRECT = (
    'rulesdsl correct my-rate --sample --date 2024-04-02 --ledger my.ledger --set min_amount=2e6 --reason "Wrong limit"'
)


def _on_new_ledger(*lines: str) -> str:
    return o.on_new_rulebook(_EXAMPLE_INIT, *lines)


def _once_published(*lines: str) -> str:
    return _on_new_ledger(_EXAMPLE_PUBLISH, *lines)


def _show(entries: Sequence["Entry"], view: str, format: str | None, out: Path | None = None) -> None:
    from rulesdsl.ledger import views

    is_table = format == "table" or (format is None and out is None)
    emit_listing(views.listing_of(entries, view, brief=is_table), format, out)


def _act(action: Callable[..., "Receipt"], view: str, format: str | None, skip_closed: bool, **arguments: Any) -> None:
    """Carries out one of the ledger's actions, and tells what it recorded."""
    from rulesdsl.api.rulebooks import load

    if scheduling.passes_over(skip_closed, arguments["date"], lambda: load(arguments["rulebook"])):
        return
    receipt = action(**arguments)
    entries = receipt.entries
    late = sum(entry.late for entry in entries)
    if entries:
        outcome.receipt = {
            "record": entries[0].record,
            "head": receipt.head,
            "at": entries[0].at.isoformat(),
            "actions": Counter(entry.action for entry in entries),
            "late": late,
            "accepted": entries[0].accepted,
        }
    if entries or format in ("csv", "json"):
        _show(entries, "receipt" if view == "values" and format in (None, "table") else view, format)
    report(receipt.warnings)
    if late:
        say(f"Recorded as late: {counted(late, 'fixing')}.")
    if entries:
        say(f"Record {entries[0].record} holds {counted(len(entries), 'fixing')}. Head: {receipt.head}")
    else:
        say("There is nothing new to record. The ledger was not changed.")


def _tell_faults(found: "Verification") -> None:
    if outcome.as_json:
        report(found.faults)
    else:
        emit("".join(f"{problem_text(fault)}\n" for fault in found.faults))


@o.command(
    _once_published(),
    _WRITING,
    _DETERMINING,
    _GAPS,
    click.option("--reason", metavar="TEXT", help="Why the warnings are accepted, for the record."),
)
def publish(ledger: Path, **arguments: Any) -> None:
    """Determine a day's fixings, and record them in a ledger.

    Earlier fixings are read from the ledger. Publishing the same figures again changes nothing. Different figures
    are refused: use `correct` or `withdraw`.
    """
    _act(rulesdsl.Ledger(ledger).publish, "values", **arguments)


@o.command(
    _once_published(_EXAMPLE_CORRECT),
    _WRITING,
    _REASON,
    _DETERMINING,
    click.option("--decision", metavar="TEXT", help="Who decided to revise, where the policy leaves that to a body."),
)
def correct(ledger: Path, **arguments: Any) -> None:
    """Record an error, and republish if the rulebook allows it.

    It determines a published day again, and each fixing that differs is an error. Any --set that was given to
    `publish` still holds.
    """
    _act(rulesdsl.Ledger(ledger).correct, "errors", **arguments)


@o.command(
    _on_new_ledger(_EXAMPLE_DELAY),
    _WRITING,
    _REASON,
)
def delay(ledger: Path, **arguments: Any) -> None:
    """Hold fixings back until they are released."""
    _act(rulesdsl.Ledger(ledger).delay, "values", **arguments)


@o.command(
    _on_new_ledger(
        _EXAMPLE_DELAY, 'rulesdsl release my-rate --sample --date 2024-04-02 --ledger my.ledger --reason "Feed checked"'
    ),
    _WRITING,
    _REASON,
    _DETERMINING,
    _GAPS,
    click.option("--no-fix", is_flag=True, help="Declare No Fix instead. It needs no data."),
)
def release(ledger: Path, **arguments: Any) -> None:
    """Publish delayed fixings, or declare them No Fix."""
    _act(rulesdsl.Ledger(ledger).release, "values", **arguments)


@o.command(
    _once_published('rulesdsl withdraw my-rate --date 2024-04-02 --ledger my.ledger --reason "Wrong file" --now 16:45'),
    o.rulebook(),
    o.day(required=True),
    _PART,
    _LEDGER,
    _NOW,
    _FORMATS,
    _REASON,
    scheduling.STRICT,
    scheduling.SKIP_CLOSED,
)
def withdraw(ledger: Path, **arguments: Any) -> None:
    """Take back fixings that are still under embargo.

    They can then be published or delayed afresh. The publication and the withdrawal both stay on record.
    """
    _act(rulesdsl.Ledger(ledger).withdraw, "values", **arguments)


@o.command(
    _once_published("rulesdsl verify --ledger my.ledger"),
    _LEDGER,
    click.option("--head", metavar="HASH", help="A head hash that you kept. Its record must still be in the ledger."),
    click.option("--after", metavar="HASH", help="Replay only the records after this head, which was verified before."),
    scheduling.REPORT,
)
def verify(ledger: Path, head: str | None, after: str | None) -> int:
    """Check that a ledger is intact, and replay its fixings.

    Exits 1 if a record was altered or removed, or no longer reproduces, as when the engine has been corrected.
    """
    with progress_bar() as progress:
        found = rulesdsl.Ledger(ledger).verify(head=head, progress=progress, after=after)
    _tell_faults(found)
    emit_lines(
        f"{counted(found.records, 'record')}, {found.replayed:,} replayed, {counted(len(found.faults), 'fault')}.",
        f"Head: {found.head}",
    )
    return DIFFERENT if found.faults else OK


@o.command(
    _once_published("rulesdsl ledger values --ledger my.ledger"),
    _READING,
    o.days,
    o.key,
    click.option("--as-of", metavar="TIME", help="List the values as they were known at this time."),
)
def values(ledger: Path, format: str | None, out: Path | None, **arguments: Any) -> None:
    """List the values in force, even those under embargo."""
    _show(rulesdsl.Ledger(ledger).values(**arguments), "values", format, out)


@o.command(_once_published("rulesdsl ledger revisions --ledger my.ledger --key tenor=3M"), _READING, o.days, o.key)
def revisions(ledger: Path, format: str | None, out: Path | None, **arguments: Any) -> None:
    """List everything that was recorded about each fixing."""
    _show(rulesdsl.Ledger(ledger).revisions(**arguments), "revisions", format, out)


@o.command(
    _once_published("rulesdsl ledger export --ledger my.ledger --date 2024-04-02 --out release.csv"),
    _READING,
    o.days,
    o.key,
    _NOW,
    click.option("--since", metavar="TIME", help="Only what has become public after this time."),
    click.option("--with-delayed", is_flag=True, help="Give each delayed fixing a row, with no value."),
    scheduling.STRICT,
    scheduling.IDLE_REASON,
    scheduling.SKIP_CLOSED,
)
def export(ledger: Path, format: str | None, out: Path | None, skip_closed: bool, **arguments: Any) -> None:
    """Write the release file for subscribers.

    It leaves out the fixings that are private or still under embargo.
    """
    opened = rulesdsl.Ledger(ledger)
    if scheduling.passes_over(skip_closed, arguments["date"], lambda: opened._rulebook(arguments["rulebook"])):
        return
    release = opened.export(**arguments)
    emit_listing(release._listing, format, out)
    report(release.warnings)
    if release._left_out:
        say(f"Delayed, and left out: {counted(release._left_out, 'fixing')}. --with-delayed gives each a row.")


@o.command(
    _once_published(_EXAMPLE_CORRECT, "rulesdsl ledger errors --ledger my.ledger --quarter 2024Q2"),
    _READING,
    click.option("--quarter", metavar="YEARQN", required=True, help="The fixings' quarter, as 2024Q2."),
)
def errors(ledger: Path, format: str | None, out: Path | None, **arguments: Any) -> None:
    """List a quarter's errors, republished or not."""
    _show(rulesdsl.Ledger(ledger).errors(**arguments), "errors", format, out)


@o.command(
    _once_published("rulesdsl ledger backup --ledger my.ledger backup.ledger"),
    _LEDGER,
    click.argument("target", type=o.PATH),
    scheduling.REPORT,
)
def backup(ledger: Path, target: Path) -> int:
    """Copy a ledger safely, even while it is in use.

    Every hash in the copy is checked. Exits 1 if one is wrong, and the copy is then no backup to rely on.
    """
    found = rulesdsl.Ledger(ledger).backup(target)
    _tell_faults(found)
    if found.faults:
        say(f"Copied to {target}, but the copy is damaged. Keep the earlier backups.")
        return DIFFERENT
    say(f"Copied to {target}: {counted(found.records, 'record')}, whose hashes are right. Head: {found.head}")
    return OK


@o.command(_EXAMPLE_INIT, click.argument("file", type=o.PATH), scheduling.REPORT)
def init(file: Path) -> None:
    """Make a new ledger, with no records."""
    rulesdsl.Ledger(file).init()
    say(f"Made {file}.")


ledger = click.Group(
    "ledger",
    [init, values, revisions, export, errors, backup],
    help="Make, read, export or back up a ledger. Name a RULEBOOK only if the ledger holds several.",
    short_help="Make, read, export or back up a ledger.",
    epilog=o.epilog(_once_published("rulesdsl ledger values --ledger my.ledger")),
)
