"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any, TypeAlias

from typer import Argument, Option

from rulesdsl.problems import refusal


def _bundled(incomplete: str) -> list[str]:
    from rulesdsl.compiler.files import bundled_ids

    return [id for id in bundled_ids() if id.startswith(incomplete)]


def rulebook_argument(metavar: str = "RULEBOOK", help: str = "A bundled id, or a path.") -> Any:
    return Argument(metavar=metavar, help=help, autocompletion=_bundled, show_default=False)


Rulebook: TypeAlias = Annotated[str, rulebook_argument()]
Rulebooks: TypeAlias = Annotated[list[str], rulebook_argument("RULEBOOK...", "Bundled ids, or paths.")]
Data: TypeAlias = Annotated[Path | None, Option("--data", metavar="DIR", help="The folder with a file for each input.")]
Sample: TypeAlias = Annotated[bool, Option("--sample", help="Use the rulebook's own made-up data.")]
Inputs: TypeAlias = Annotated[
    list[str] | None, Option("--input", metavar="NAME=FILE", help="An input's file, folder or glob. Repeatable.")
]
Read: TypeAlias = Annotated[
    list[str] | None, Option("--read", metavar="INPUT.OPTION=VALUE", help="How to read an input's file. Repeatable.")
]
Date: TypeAlias = Annotated[str | None, Option("--date", metavar="DAY", help="One day, as 2024-04-01.")]
TheDate: TypeAlias = Annotated[str, Option("--date", metavar="DAY", help="The day, as 2024-04-01.")]
From: TypeAlias = Annotated[str | None, Option("--from", metavar="DAY", help="The first day.")]
To: TypeAlias = Annotated[str | None, Option("--to", metavar="DAY", help="The last day.")]
Set: TypeAlias = Annotated[
    list[str] | None, Option("--set", metavar="NAME[.KEY]=VALUE", help="A parameter's value for this run. Repeatable.")
]
Keys: TypeAlias = Annotated[
    list[str] | None, Option("--key", metavar="DIMENSION=VALUE", help="Only this key, or benchmark=NAME. Repeatable.")
]
Out: TypeAlias = Annotated[Path | None, Option("--out", metavar="FILE", help="Write to this file instead.")]


def pairs(given: list[str] | None, option: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in given or ():
        name, sign, value = text.partition("=")
        if not sign or not name.strip():
            raise refusal("bad-usage", f"`{option} {text}` has no name and `=`.", None, f"Write {option} NAME=VALUE.")
        if found.setdefault(name.strip(), value) != value:
            raise refusal("bad-usage", f"`{option} {name}` is given twice.", None, "Give it once.")
    return found


def supply(data: Path | None, sample: bool, inputs: list[str] | None, read: list[str] | None) -> dict[str, Any]:
    """The API's arguments for these options."""
    return {"data": data, "sample": sample, "inputs": pairs(inputs, "--input"), "read": pairs(read, "--read")}
