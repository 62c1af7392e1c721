"""Commands for authors."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import rulesdsl
from rulesdsl.cli import options as o
from rulesdsl.cli.terminal import (
    BAD,
    DIFFERENT,
    OK,
    emit,
    emit_lines,
    emit_listing,
    format_for,
    progress_bar,
    report,
    say,
)
from rulesdsl.output.diagnostics import problem_record, problem_text
from rulesdsl.output.listing import Listing, as_json
from rulesdsl.problems import RulesError, refusal
from rulesdsl.wording.voice import counted

if TYPE_CHECKING:
    from rulesdsl.authoring.examples.running import Slips

_RULEBOOKS = o.rulebook("rulebooks", nargs=-1, required=True, metavar="RULEBOOK...")


@o.command("rulesdsl list", o.formats("table", "csv", "json"), name="list")
def list_rulebooks(format: str | None) -> None:
    """List the bundled rulebooks."""
    emit_listing(Listing(["id", "title"], list(rulesdsl.list_rulebooks().items())), format)


@o.command(
    o.on_new_rulebook("rulesdsl run my-rate --sample"),
    click.argument("folder", type=o.PATH),
    click.option("--like", metavar="RULEBOOK", help="Start from a copy of this rulebook."),
)
def new(folder: Path, like: str | None) -> None:
    """Start a rulebook in a new folder, with examples and data."""
    written = rulesdsl.new(folder, like)
    next_step = f"run {written} --sample" if written.with_name("sample").is_dir() else f"check {written}"
    say(f"Wrote {written}. Try: rulesdsl {next_step}")


@o.command("rulesdsl schema > rulebook.schema.json")
def schema() -> None:
    """Print the JSON Schema of a rulebook, for an editor."""
    emit(as_json(rulesdsl.schema()))


@o.command(o.on_new_rulebook("rulesdsl check my-rate"), _RULEBOOKS, o.formats("text", "json"))
def check(rulebooks: tuple[str, ...], format: str | None) -> int:
    """Report every error and warning in rulebooks.

    Exits 2 if there is an error.
    """
    found = {rulebook: rulesdsl.check(rulebook) for rulebook in rulebooks}
    problems = list(dict.fromkeys(problem for own in found.values() for problem in own))
    if format == "json":
        emit(as_json(list(map(problem_record, problems))))
    else:
        report(problems)
        for rulebook, own in found.items():
            errors = sum(problem.severity == "error" for problem in own)
            if own:
                emit_lines(f"{rulebook}: {counted(errors, 'error')}, {counted(len(own) - errors, 'warning')}")
            else:
                emit_lines(f"{rulebook}: no problems")
    return BAD if any(problem.severity == "error" for problem in problems) else OK


@o.command(
    o.on_new_rulebook("rulesdsl test my-rate"),
    _RULEBOOKS,
    click.option("--complete", is_flag=True, help="Also exit 1 if the examples leave a level or test uncovered."),
    click.option(
        "--slips", is_flag=True, help="Make small mistakes in the rules, and report those that no example notices."
    ),
)
def test(rulebooks: tuple[str, ...], complete: bool, slips: bool) -> int:
    """Run a rulebook's examples, and report what they do not cover.

    Exits 1 if an example fails. With --slips it also exits 1 if a mistake goes unnoticed, or a waiver is no longer
    needed.
    """
    code = OK
    for rulebook in rulebooks:
        try:
            with progress_bar() as progress:
                tested = rulesdsl.test(rulebook, slips=slips, progress=progress)
        except RulesError as error:
            report(error.problems)
            code = BAD
            continue
        emit("".join(f"{problem_text(problem)}\n" for problem in (*tested.failures, *tested.gaps)))
        coverage = f"coverage has {counted(len(tested.gaps), 'gap')}" if tested.gaps else "coverage is complete"
        emit_lines(f"{rulebook}: {len(tested.passed)} passed, {len(tested.failed)} failed; {coverage}")
        if tested.failed or (complete and tested.gaps):
            code = max(code, DIFFERENT)
        if tested.slips is not None:
            code = max(code, _report_slips(rulebook, tested.slips))
        elif slips:
            emit_lines(f"{rulebook}: no slips are made until every example passes")
    return code


def _report_slips(rulebook: str, slips: "Slips") -> int:
    problems = (*slips.unnoticed, *slips.stale_waivers)
    emit("".join(f"{problem_text(problem)}\n" for problem in problems))
    total = counted(slips.noticed + slips.waived + len(slips.unnoticed), "slip")
    stale = f"; {counted(len(slips.stale_waivers), 'stale waiver')}" if slips.stale_waivers else ""
    emit_lines(
        f"{rulebook}: {total}: {slips.noticed} noticed, {slips.waived} waived, {len(slips.unnoticed)} unnoticed{stale}"
    )
    return DIFFERENT if problems else OK


@o.command(
    o.on_new_rulebook("rulesdsl diff my-rate --set min_trades=3"),
    o.rulebook("old"),
    o.rulebook("new", required=False),
    click.option("--from", "start", metavar="DAY", help="Take OLD as it is in force on this day."),
    click.option("--to", "end", metavar="DAY", help="Take NEW, or OLD again, as it is in force on this day."),
    o.overrides,
    o.formats("text", "json"),
)
def diff(format: str | None, **arguments: Any) -> int:
    """Say in English how two versions of a methodology differ.

    Give two rulebooks, or one rulebook with --set or with two dates. Exits 1 if anything differs.
    """
    changes = rulesdsl.diff(**arguments)
    if format == "json":
        emit(as_json([{"subject": each.subject, "old": each.old, "new": each.new} for each in changes]))
    elif changes:
        for change in changes:
            emit_lines(*str(change).split("\n"))
    else:
        emit_lines("The methodology is the same.")
    return DIFFERENT if changes else OK


@o.command(
    o.on_new_rulebook(
        "rulesdsl impact my-rate --sample --set min_amount=2000000",
        "rulesdsl impact my-rate --sample --sweep min_amount=500000,2000000",
    ),
    o.rulebook("old"),
    o.rulebook("new", required=False),
    o.data,
    o.days,
    o.pairs("--set", "overrides", "NAME[.KEY]=VALUE", "A parameter's value under the new rules."),
    click.option("--sweep", metavar="NAME[.KEY]=VALUE,VALUE", help="Try each of these values of one parameter."),
    click.option("--fixings", is_flag=True, help="As CSV or JSON, list each changed fixing instead of the summary."),
    o.formats("table", "csv", "json", "html"),
    o.out,
)
def impact(sweep: str | None, fixings: bool, format: str | None, out: Path | None, **arguments: Any) -> None:
    """Measure how a change of rules would move the fixings.

    It runs the same data under the old rules and the new. The new rules are a second rulebook, --set, or both.
    """
    from rulesdsl.authoring.impact_tables import every_shift, summary

    name, sign, values = (sweep or "").partition("=")
    if sweep and not sign:
        raise refusal("bad-usage", f"`--sweep {sweep}` has no values.", None, "Write --sweep NAME=VALUE,VALUE.")
    with progress_bar() as progress:
        found = rulesdsl.impact(**arguments, sweep={name: values.split(",")} if sweep else None, progress=progress)
    chosen = format_for(format, out, "table")
    if chosen == "html":
        emit(found.to_html(), out)
    elif chosen == "table" and not fixings:
        emit(found.to_text(), out)
    else:
        emit_listing(every_shift(found.effects) if fixings else summary(found.effects), format, out)
    report(found.warnings)
