"""Commands for auditors."""

from pathlib import Path
from typing import Any

import click

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli.terminal import DIFFERENT, OK, emit, emit_lines, emit_listing, format_for, progress_bar, report, say
from rulesdsl.output.files import write_file
from rulesdsl.problems import refusal


@o.command(
    o.on_new_rulebook("rulesdsl explain my-rate --sample --date 2024-04-02 --key tenor=3M"),
    o.rulebook(required=False),
    o.data,
    o.day(required=True),
    o.key,
    o.overrides,
    click.option("--from", "start", metavar="DAY", help="Start on this day, for rules that read earlier fixings."),
    click.option("--ledger", type=o.PATH, metavar="FILE", help="Explain what this ledger holds. It needs no data."),
    click.option("--as-of", metavar="TIME", help="With --ledger, the fixings as they were known at this time."),
    o.formats("text", "json", "html"),
    o.out,
)
def explain(ledger: Path | None, as_of: str | None, format: str | None, out: Path | None, **arguments: Any) -> None:
    """Explain a day's fixings, down to every input row.

    With --out FILE.xlsx it writes a workbook whose formulas arrive at each fixing.
    """
    if ledger is None:
        if as_of or not arguments["rulebook"]:
            raise refusal("bad-usage", "This needs a ledger.", None, "Give --ledger FILE, or a rulebook and its data.")
        explanation = rulesdsl.explain(**arguments)
    elif any(arguments[name] for name in ("data", "sample", "inputs", "read", "overrides", "start")):
        raise refusal(
            "bad-usage", "A ledger explains itself from what it stored.", None, "Give data or --ledger, not both."
        )
    else:
        explanation = rulesdsl.Ledger(ledger).explain(
            arguments["rulebook"], date=arguments["date"], key=arguments["key"], as_of=as_of
        )
    if out is not None and out.suffix.lower() == ".xlsx":
        write_file(out, explanation.to_xlsx())
        report(explanation.warnings)
        return
    writers = {"text": explanation.to_text, "json": explanation.to_json, "html": explanation.to_html}
    emit(writers.get(format_for(format, out, "text"), explanation.to_text)(), out)
    report(explanation.warnings)


@o.command(
    o.on_new_rulebook("rulesdsl docs my-rate --out site"),
    o.rulebook("rulebooks", nargs=-1, metavar="[RULEBOOK]..."),
    click.option("--out", type=o.PATH, metavar="DIR", required=True, help="The folder for the site."),
    o.overrides,
)
def docs(rulebooks: tuple[str, ...], out: Path, overrides: dict[str, str]) -> None:
    """Write a rulebook's methodology as pages to read or print.

    With no RULEBOOK, it writes the pages of all the bundled ones.
    """
    say(f"Open {rulesdsl.docs(*rulebooks, out=out, overrides=overrides)}")


@o.command(
    o.on_new_rulebook(
        "rulesdsl run my-rate --sample --out fixings.csv",
        "rulesdsl reconcile my-rate --sample --published fixings.csv",
    ),
    o.rulebook(),
    o.data,
    click.option(
        "--published", metavar="FILE", required=True, help="The published fixings. --read calls it `published`."
    ),
    click.option(
        "--step-by-step", is_flag=True, help="For a chained index, build each day on the published day before."
    ),
    o.days,
    o.overrides,
    o.formats("table", "csv", "json"),
    o.out,
)
def reconcile(format: str | None, out: Path | None, **arguments: Any) -> int:
    """Compare computed fixings with published ones.

    Exits 1 if any differ, or if only one side has a value.
    """
    from rulesdsl.auditing.reconciliation import listing_of, summary_of

    with progress_bar() as progress:
        found = rulesdsl.reconcile(**arguments, progress=progress)
    is_table = format_for(format, out, "table") == "table"
    # A file is always written, or it would go on showing the differences of an earlier run.
    if found.differences or out or not is_table:
        emit_listing(listing_of(found), "table" if is_table else format, out)
    report(found.warnings)
    say(summary_of(found))
    return DIFFERENT if found.differences else OK


@o.command(
    o.on_new_rulebook("rulesdsl review my-rate --sample --out review"),
    o.rulebook(required=False),
    click.option("--ledger", type=o.PATH, metavar="FILE", help="Review what this ledger holds. It needs no data."),
    o.data,
    click.option("--from", "start", metavar="DAY", help="The first day."),
    click.option("--to", "end", metavar="DAY", help="The last day."),
    o.overrides,
    click.option("--out", type=o.PATH, metavar="DIR", required=True, help="The folder for the review."),
    click.option("--no-contributors", is_flag=True, help="Leave out everything about named contributors."),
    click.option("--head", metavar="HASH", help="With --ledger, a head hash that you kept, as for `verify`."),
    click.option(
        "--seed", type=int, default=0, metavar="N", help="Another number picks other ordinary days to explain."
    ),
    click.option(
        "--max-explained",
        type=int,
        default=20,
        metavar="N",
        help="Explain at most this many exceptional days. By default, 20.",
    ),
)
def review(no_contributors: bool, **arguments: Any) -> int:
    """Write the oversight report of a period, with its evidence.

    It reviews a ledger, or a back-test of a rulebook on data. Exits 1 if the ledger fails verification.
    """
    with progress_bar() as progress:
        written = rulesdsl.review(**arguments, contributors=not no_contributors, progress=progress)
    emit_lines(*written.attention)
    report(written.warnings)
    say(f"Open {written.page}")
    return DIFFERENT if written.verified is False else OK
