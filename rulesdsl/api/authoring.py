"""For authors: starting a rulebook, testing it, and seeing what an edit changed."""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import evolve

from rulesdsl.api.rulebooks import Overrides, PathLike, load, schema
from rulesdsl.api.supply import Day, as_day
from rulesdsl.authoring.diff import Change, changes
from rulesdsl.compiler.files import BUNDLED, locate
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
    from rulesdsl.authoring.copying import sample_files, texts_of_copy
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
    texts = texts_of_copy(source, target)
    samples = sample_files(source)
    for name, definition in ("rulebook", schema()), ("examples", EXAMPLES_SCHEMA):
        if (file := target / f"{name}.yaml") in texts:
            text = re.sub(r"\A# yaml-language-server.*\n", "", texts[file])
            if not like:
                text = text.replace("id: my-rate", f"id: {id}")
            texts[file] = f"# yaml-language-server: $schema={name}.schema.json\n{text}"
            texts[target / f"{name}.schema.json"] = json.dumps(definition, indent=2) + "\n"
    for file, text in texts.items():
        write_file(file, text)
    for file in samples:
        write_file(target / file.relative_to(source), file.read_bytes())
    return target / "rulebook.yaml"
