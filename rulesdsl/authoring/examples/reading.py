"""The examples file beside a rulebook."""

from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path

from attrs import frozen

from rulesdsl.compiler.files import DiskFiles
from rulesdsl.compiler.merging import read_document
from rulesdsl.problems import Place, Problem, RulesError, refusal
from rulesdsl.reading.reader import TextSource
from rulesdsl.syntax.examples_schema import EXAMPLES_SCHEMA
from rulesdsl.syntax.tree import Entries, Text
from rulesdsl.syntax.validation import validate


@frozen
class Expectation:
    cells: Mapping[str, str]
    place: Place


@frozen
class Example:
    name: str
    description: str
    place: Place
    first: date | None
    last: date | None
    overrides: Mapping[str, str]
    inputs: Mapping[str, Text]
    expectations: tuple[Expectation, ...]
    warnings: tuple[str, ...]
    error: str

    def sources(self) -> dict[str, TextSource]:
        """Blank lines stand in for the rest of the file, so that a bad cell is reported at its own line."""
        return {
            name: TextSource(node.place.file, "\n" * (node.place_at(0).line - 1) + node.text.rstrip() + "\n")
            for name, node in self.inputs.items()
        }


def examples_file(rulebook: Path) -> Path:
    return rulebook.with_name("examples.yaml" if rulebook.stem == "rulebook" else f"{rulebook.stem}.examples.yaml")


def read_examples(path: Path) -> list[Example]:
    """The examples of a file, and of those that it includes."""
    files = DiskFiles(path)
    problems: list[Problem] = []
    examples: list[Example] = []
    names = [files.sources.root]
    for name in names:
        root = read_document(files.sources.texts[name], name, problems)
        validate(root, problems, EXAMPLES_SCHEMA)
        if problems:
            raise RulesError(*problems)
        for node in root.listed("include"):
            included = files.follow(name, node)
            if included not in names:
                names.append(included)
        examples += _examples(root.section("examples"))
    return examples


def _examples(section: Entries) -> Iterator[Example]:
    for key, entries in section:
        if not entries.listed("expect") and "error" not in entries and not entries.listed("warnings"):
            raise refusal("missing-key", "This example expects nothing.", key.place, "Give it `expect` or `error`.")
        if "error" in entries and ("expect" in entries or "warnings" in entries):
            raise refusal(
                "bad-shape", "A run that stops has no fixings or warnings to check.", key.place, "Split the example."
            )
        if "date" in entries and ("from" in entries or "to" in entries):
            raise refusal("bad-shape", "This example has a `date` and a range.", key.place, "Keep one of them.")
        settings = entries.section("set")
        yield Example(
            name=key.text,
            description=entries.text("description"),
            place=key.place,
            first=_day(entries.get("date") or entries.get("from")),
            last=_day(entries.get("date") or entries.get("to")),
            overrides={name.text: ", ".join(item.text for item in settings.listed(name.text)) for name, _ in settings},
            inputs=entries.section("inputs").values,
            expectations=tuple(
                Expectation({name.text: item.text(name.text) for name, _ in item}, item.place)
                for item in entries.listed("expect")
            ),
            warnings=tuple(code.text for code in entries.listed("warnings")),
            error=entries.text("error"),
        )


def _day(node: Text | None) -> date | None:
    if node is None:
        return None
    try:
        return date.fromisoformat(node.text)
    except ValueError:
        raise refusal("bad-literal", f"`{node.text}` is not a date.", node.place, "Write it as 2024-04-01.") from None
