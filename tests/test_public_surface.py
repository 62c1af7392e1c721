"""What is promised for good. A line of public_surface.txt may be added to, and never taken away or changed."""

import inspect
import os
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
from rulesdsl.ledger.records import Entry
from rulesdsl.ledger.verification import Verification

RETURNED = [
    Change,
    Difference,
    Effect,
    Entry,
    Explanation,
    Impact,
    Receipt,
    Reconciliation,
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
        for member in dict.fromkeys([*fields, *vars(thing)]):
            if not member.startswith("_"):
                yield from described(f"{name}.{member}", getattr(thing, member))
    elif inspect.isfunction(thing):
        signature = inspect.signature(thing)
        bare = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
        yield f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"
    else:
        yield name


def commands(group, words):
    for name, command in sorted(group.commands.items()):
        yield " ".join([*words, name, *(each.opts[0] for each in command.params)])
        yield from commands(command, [*words, name]) if isinstance(command, click.Group) else ()


def test_the_surface_is_as_pinned():
    things = {name: getattr(rulesdsl, name) for name in rulesdsl.__all__} | {kind.__name__: kind for kind in RETURNED}
    lines = [*(line for name, thing in things.items() for line in described(name, thing)), *commands(app, ["rulesdsl"])]
    pinned = Path(__file__).with_name("public_surface.txt")
    if os.environ.get("UPDATE_SNAPSHOTS"):
        pinned.write_text("\n".join(lines) + "\n")
    assert lines == pinned.read_text().splitlines()


def test_output_columns():
    header = rulesdsl.run("tokyo-swap-rate", sample=True).to_csv().partition("\n")[0]
    assert header == "date,benchmark,setting,tenor,value,level,status,code,publish_at,reason"
