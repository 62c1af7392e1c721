"""The arguments and options that several commands share."""

import textwrap
from collections.abc import Callable
from glob import glob
from pathlib import Path
from typing import Any, TypeAlias

import click
from click.shell_completion import CompletionItem

from rulesdsl.problems import refusal

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]
PATH = click.Path(path_type=Path, readable=False)


def on_new_rulebook(*lines: str) -> str:
    """An example of these commands, which starts by making the rulebook that they name."""
    return "\n".join(["rulesdsl new my-rate", *lines])


def epilog(example: str) -> str:
    """The end of a help text. Its first line keeps click from wrapping the commands."""
    return "\b\nExample:\n" + textwrap.indent(example, "  ")


def command(
    example: str, *decorators: Decorator, name: str | None = None
) -> Callable[[Callable[..., Any]], click.Command]:
    """Makes a command with these arguments and options, whose help ends with the example."""

    def make(function: Callable[..., Any]) -> click.Command:
        summary = (function.__doc__ or "").partition(".")[0] + "."
        return click.command(name, epilog=epilog(example), short_help=summary)(together(*decorators)(function))

    return make


def together(*decorators: Decorator) -> Decorator:
    """Several arguments and options as one, in this order."""

    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def rulebook(name: str = "rulebook", **more: Any) -> Decorator:
    def complete(context: click.Context, parameter: click.Parameter, start: str) -> list[CompletionItem]:
        from rulesdsl.compiler.files import bundled_ids

        return [CompletionItem(id) for id in bundled_ids() if id.startswith(start)] or [CompletionItem(start, "file")]

    if more.get("nargs") == -1:
        more["callback"] = _expanded
    return click.argument(name, shell_complete=complete, **more)


def _expanded(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    """The paths that the arguments match, since Windows' shells leave patterns to the program."""
    found = []
    for text in given:
        matches = []
        if "*" in text or "?" in text:
            matches = sorted(glob(text))  # noqa: PTH207 - the pattern may be absolute
        found += matches or [text]
    return tuple(found)


def pairs(flag: str, name: str, metavar: str, help: str) -> Decorator:
    """An option that may be repeated, as a mapping."""

    def gather(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
        found: dict[str, str] = {}
        for text in given:
            key, sign, value = text.partition("=")
            if not sign or not key.strip():
                raise refusal("bad-usage", f"`{flag} {text}` cannot be read.", None, f"Write {flag} {metavar}.")
            if found.setdefault(key.strip(), value) != value:
                raise refusal("bad-usage", f"`{flag} {key}` is given twice.", None, "Give it once.")
        return found

    return click.option(flag, name, multiple=True, metavar=metavar, callback=gather, help=f"{help} Repeatable.")


def formats(*choices: str) -> Decorator:
    return click.option("--format", type=click.Choice(choices), help=f"By default, {choices[0]}.")


def day(required: bool = False) -> Decorator:
    return click.option("--date", metavar="DAY", required=required, help="One day, written as 2024-04-01.")


# Each of these is named as the API's argument is.
data = together(
    click.option("--data", type=PATH, metavar="DIR", help="The folder with a file for each input."),
    click.option("--sample", is_flag=True, help="Use the rulebook's own made-up data."),
    pairs("--input", "inputs", "NAME=FILE", "Take this input from a file, a folder or a pattern such as *.csv."),
    pairs("--read", "read", "INPUT.OPTION=VALUE", "How to read an input's file."),
)
days = together(
    day(),
    click.option("--from", "start", metavar="DAY", help="The first day."),
    click.option("--to", "end", metavar="DAY", help="The last day."),
)
overrides = pairs("--set", "overrides", "NAME[.KEY]=VALUE", "A parameter's value for this run.")
key = pairs("--key", "key", "DIMENSION=VALUE", "Only the fixings with this key, such as tenor=3M or benchmark=NAME.")
out = click.option(
    "--out", type=PATH, metavar="FILE", help="Write to this file, in the format that its name ends with."
)
