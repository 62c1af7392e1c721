"""For authors: starting a rulebook, testing it, and seeing what an edit changed."""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import evolve

from rulesdsl.api.rulebooks import Overrides, PathLike, load, schema
from rulesdsl.api.supply import Day, as_day
from rulesdsl.authoring.diff import Change, changes
from rulesdsl.compiler.files import BUNDLED, locate, read_file
from rulesdsl.facts.rulebook_facts import facts
from rulesdsl.output.files import write_file
from rulesdsl.problems import Place, refusal

if TYPE_CHECKING:
    from rulesdsl.authoring.examples.running import Tested
    from rulesdsl.engine.jobs import Progress

_STARTER = BUNDLED / "common" / "starter"


def test(rulebook: PathLike, *, slips: bool = False, progress: "Progress | None" = None) -> "Tested":
    """Runs the examples that lie beside a rulebook. With `slips`, if they pass, also finds what they miss."""
    from rulesdsl.api.judging import judge
    from rulesdsl.authoring.examples.reading import examples_file, read_examples, read_waivers
    from rulesdsl.authoring.examples.running import run_examples
    from rulesdsl.authoring.slips.hunting import hunt

    compiled = load(rulebook)
    path = examples_file(locate(rulebook))
    if not path.is_file() or not (examples := read_examples(path)):
        remedy = "Write some in this file. `rulesdsl new` makes one to copy from."
        raise refusal("no-examples", "The rulebook has no examples.", Place(str(path)), remedy)
    tested = run_examples(compiled, examples, judge)
    if slips and not tested.failed:
        return evolve(tested, slips=hunt(compiled, examples, read_waivers(path), judge, progress))
    return tested


test.__test__ = False  # type: ignore[attr-defined]  # or pytest would collect it wherever it is imported


def diff(
    old: PathLike,
    new: PathLike | None = None,
    *,
    start: Day | None = None,
    end: Day | None = None,
    overrides: Overrides | None = None,
) -> tuple[Change, ...]:
    """What `new` changes. With dates, `old` as in force on `start` is compared with `new`, or itself, on `end`."""
    if (start is None) != (end is None) or (new is None and start is None and not overrides):
        raise refusal("bad-usage", "There is nothing to compare.", None, "Give two rulebooks, or both --from and --to.")
    sides = (load(old), as_day(start)), (load(new or old, overrides), as_day(end))
    for rulebook, day in sides:
        if day is not None and day not in rulebook.span:
            raise refusal(
                "not-in-force", f"{day} is outside the life of `{rulebook.id}`.", None, "Ask for a day within it."
            )
    return tuple(changes(*(facts(*side) for side in sides)))


def new(folder: PathLike, like: PathLike | None = None) -> Path:
    """Makes a folder with a working rulebook, its examples and a sample; with `like`, a copy of that one."""
    from rulesdsl.syntax.examples_schema import EXAMPLES_SCHEMA

    target = Path(folder)
    source = locate(like).parent if like else _STARTER
    if target.exists() and not (target.is_dir() and not any(target.iterdir())):
        raise refusal(
            "already-exists", "Something is there already.", Place(str(target)), "Name a new or empty folder."
        )
    if like and locate(like).name != "rulebook.yaml":
        raise refusal(
            "bad-usage", "Only a rulebook in a folder of its own can be copied.", Place(str(like)), "Copy the file."
        )
    id = re.sub(r"[^A-Za-z0-9_.-]+", "-", target.resolve().name).strip("-._")[:80] or "my-rate"
    for name, definition in ("rulebook", schema()), ("examples", EXAMPLES_SCHEMA):
        if (file := source / f"{name}.yaml").is_file():
            text = re.sub(r"\A# yaml-language-server.*\n", "", _text_of(file))
            if not like:
                text = text.replace("id: my-rate", f"id: {id}")
            write_file(target / file.name, f"# yaml-language-server: $schema={name}.schema.json\n{text}")
            write_file(target / f"{name}.schema.json", json.dumps(definition, indent=2) + "\n")
    for file in sorted((source / "sample").glob("*.*")):
        write_file(target / "sample" / file.name, file.read_bytes())
    # What a bundled rulebook shares with others comes along, so that the copy can be edited all through.
    if like:
        for file in (target / "rulebook.yaml", target / "examples.yaml"):
            _copy_shared(file, source.parent / "common", target / "common")
    return target / "rulebook.yaml"


def _text_of(file: Path) -> str:
    """In any encoding that a rulebook may have, with the line ends of the lines that are added to it."""
    return read_file(file, Place(str(file))).replace("\r\n", "\n")


def _copy_shared(file: Path, shared: Path, copies: Path) -> None:
    """Copies what a file includes from `shared` to `copies`, and points its includes there."""
    text = _text_of(file) if file.is_file() else ""
    included = "".join(re.findall(r"^include:.*", text, re.MULTILINE))
    for name in re.findall(r"[\w.-]+\.yaml", included):
        if (shared / name).is_file() and not (copies / name).exists():
            write_file(copies / name, (shared / name).read_bytes())
            _copy_shared(copies / name, shared, copies)
    if "../common/" in included:
        write_file(file, text.replace(included, included.replace("../common/", "common/")))
