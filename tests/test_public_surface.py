"""What is promised for good. A line of public_surface.txt may be added to, and never taken away or changed."""

import inspect
import os
import re
from pathlib import Path

import attrs
import click

import rulesdsl
from rulesdsl.api.ledger import Receipt
from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.auditing.reconciliation import Difference, Reconciliation
from rulesdsl.auditing.review.writing import Review
from rulesdsl.authoring.diff import Change
from rulesdsl.authoring.effects import Effect, Shift
from rulesdsl.authoring.examples import running
from rulesdsl.authoring.impact import Impact
from rulesdsl.authoring.show.shown import Shown
from rulesdsl.cli.main import app
from rulesdsl.compiler.files import bundled_calendars, bundled_ids
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS, REQUIRED
from rulesdsl.ledger import views
from rulesdsl.ledger.exporting import Release
from rulesdsl.ledger.records import Entry
from rulesdsl.ledger.verification import Verification
from rulesdsl.reading.options import Options
from rulesdsl.syntax.examples_schema import EXAMPLES_SCHEMA
from rulesdsl.syntax.schema_parts import ABOUT
from tests import json_keys

RETURNED = [
    Change,
    Difference,
    Effect,
    Entry,
    Explanation,
    Impact,
    Receipt,
    Reconciliation,
    Release,
    Review,
    Shift,
    Shown,
    running.Slips,
    running.Tested,
    Verification,
]


def described(name, thing):
    if inspect.isclass(thing):
        fields = [field.name for field in attrs.fields(thing)] if attrs.has(thing) else []
        if thing is Release:
            fields = list(thing.__annotations__)
        for member in dict.fromkeys([*fields, *vars(thing)]):
            if not member.startswith("_"):
                yield from described(f"{name}.{member}", getattr(thing, member, None))
    elif inspect.isfunction(thing):
        signature = inspect.signature(thing)
        bare = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
        yield f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"
    else:
        yield name


def with_choices(name, choices):
    return f"{name}={'|'.join(choices)}" if choices else name


def commands(group, words):
    for name, command in sorted(group.commands.items()):
        options = [with_choices(each.opts[0], getattr(each.type, "choices", ())) for each in command.params]
        yield " ".join([*words, name, *options])
        yield from commands(command, [*words, name]) if isinstance(command, click.Group) else ()


def fixed_words(schema):
    words = [choice for choice in schema.get("enum", ()) if isinstance(choice, str)]
    return [] if words == ["true", "false"] else words


def keys(schema, path):
    """A line for each mapping that has fixed keys. `*` is any name or item."""
    if properties := schema.get("properties"):
        has_about = ABOUT.keys() <= properties.keys()
        names = [
            with_choices(name, fixed_words(each))
            for name, each in properties.items()
            if not (has_about and name in ABOUT)
        ]
        yield " ".join([f"{path}:", *names, *(["(about)"] if has_about else [])])
    for name, each in (schema.get("properties", {}) | schema.get("definitions", {})).items():
        yield from keys(each, f"{path}.{name}")
    for each in schema.get("additionalProperties"), schema.get("items"):
        if isinstance(each, dict):
            yield from keys(each, f"{path}.*")


def arguments(declared):
    for each in declared:
        shown = with_choices(each.kind.name.lower() if each.kind else "any", each.choices)
        yield shown if each.default is REQUIRED else f"[{shown}]"


def built_ins():
    for name, overloads in sorted(FUNCTIONS.items()):
        for overload in overloads:
            yield f"function {name}({', '.join(arguments(overload.arguments))})"
    for name, reducer in sorted(REDUCERS.items()):
        clauses = [
            clause for clause, taken in (("[weighted by]", reducer.weighted), ("[by]", reducer.ordered)) if taken
        ]
        yield f"aggregate {name}({', '.join([' '.join(['value', *clauses]), *arguments(reducer.options)])})"


def problem_codes():
    """From the first column of the manual's tables. Another test sees that they have each code of the source."""
    page = (Path(__file__).parents[1] / "docs/problems.md").read_text("utf-8")
    return set(re.findall(r"`([a-z-]+)`", " ".join(re.findall(r"^\|([^|]*)", page, re.MULTILINE))))


def surface():
    things = {name: getattr(rulesdsl, name) for name in rulesdsl.__all__} | {kind.__name__: kind for kind in RETURNED}
    for name, thing in things.items():
        yield from described(name, thing)
    yield from commands(app, ["rulesdsl"])
    yield " ".join(["--read", *sorted(field.name for field in attrs.fields(Options))])
    yield from keys(rulesdsl.schema(), "rulebook")
    yield from keys(EXAMPLES_SCHEMA, "examples")
    yield from built_ins()
    yield " ".join(["bundled rulebooks:", *sorted(bundled_ids())])
    yield " ".join(["bundled calendars:", *sorted(bundled_calendars())])
    for view in "receipt", "values", "release", "revisions", "errors":
        yield " ".join([f"columns of {view}:", *views.listing_of([], view).columns])
    for code in sorted(problem_codes()):
        yield f"problem {code}"


def test_the_surface_is_as_pinned(cli, tmp_path):
    lines = [*surface(), *json_keys.lines(cli, tmp_path)]
    pinned = Path(__file__).with_name("public_surface.txt")
    if os.environ.get("UPDATE_SNAPSHOTS"):
        pinned.write_text("\n".join(lines) + "\n", encoding="utf-8")
    assert lines == pinned.read_text(encoding="utf-8").splitlines()


def test_output_columns():
    header = rulesdsl.run("tokyo-swap-rate", sample=True).to_csv().partition("\n")[0]
    assert header == "date,benchmark,setting,tenor,value,level,status,code,publish_at,reason"


def test_the_columns_of_other_commands(cli, tmp_path):
    def header(*words):
        return cli(*words, "--format", "csv")[1].partition("\n")[0]

    book, published = rulesdsl.new(tmp_path / "book"), tmp_path / "published.csv"
    published.write_text("date,tenor,value\n2024-04-02,1M,9\n", encoding="utf-8")
    assert header("calendar", book, "--from", "2024-01-01", "--to", "2024-01-02") == "date"
    shown = header("show", book, "eligible_trades", "--sample", "--date", "2024-04-03")
    assert shown == "(file),(line),time,tenor,rate,amount,(rule),(reason)"
    differences = header("reconcile", book, "--sample", "--published", published)
    assert differences == "date,benchmark,tenor,computed,published,difference,unit,finding,column,reason"


def test_a_program_gets_the_release_file(tmp_path):
    book, ledger = rulesdsl.new(tmp_path / "book"), rulesdsl.Ledger(tmp_path / "ledger")
    ledger.publish(book, sample=True, date="2024-04-02", now="16:30")
    # The sample's two trades of three months: (5.31 x 3 + 5.28 x 2) / 5.
    at = "2024-04-02T17:00:00+01:00"
    assert ledger.export(key={"tenor": "3M"}).to_csv().splitlines() == [
        "date,benchmark,tenor,value,level,status,publish_at,unit,revision,public_from,remark",
        f"2024-04-02,my-rate,3M,5.2980,trades,fixed,{at},percent,0,{at},",
    ]
