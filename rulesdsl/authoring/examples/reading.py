"""The examples file beside a rulebook."""

from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path

from attrs import frozen

from rulesdsl.compiler.files import DiskFiles
from rulesdsl.compiler.merging import read_document
from rulesdsl.problems import Place, Problem, RulesError, refusal
from rulesdsl.syntax.examples_schema import EXAMPLES_SCHEMA
from rulesdsl.syntax.tree import Entries, Text
from rulesdsl.syntax.validation import validate

_CHECKS = ("expect", "values", "corrections", "warnings")


@frozen
class Expectation:
    """A line about one fixing."""

    cells: Mapping[str, str]
    place: Place


@frozen(eq=False)
class ExpectedValues:
    """Formulas, each with the value that it must have at one day and key."""

    at: Mapping[str, str]
    pairs: tuple[tuple[Text, str], ...]
    place: Place


@frozen
class Correction:
    """Wrong publications that are found together."""

    found: Text
    decided: Text | None
    published_at: Text | None
    errors: tuple[Expectation, ...]


@frozen
class Example:
    name: str
    description: str
    place: Place
    first: date | None
    last: date | None
    overrides: Mapping[str, str]
    inputs: Mapping[str, Text]  # as written
    patterns: Mapping[str, tuple[Text, ...]]  # the parts of those inputs that have patterns
    expectations: tuple[Expectation, ...]
    values: tuple[ExpectedValues, ...]
    corrections: tuple[Correction, ...]
    warnings: tuple[str, ...]
    error: str
    is_edge_case: bool


@frozen
class Waiver:
    """One slip that is said to change nothing."""

    rule: str
    slip: str
    place: Place


def examples_file(rulebook: Path) -> Path:
    return rulebook.with_name("examples.yaml" if rulebook.stem == "rulebook" else f"{rulebook.stem}.examples.yaml")


def read_examples(path: Path) -> list[Example]:
    """The examples of a file, and of those that it includes."""
    return examples_in(DiskFiles(path))


def examples_in(files: DiskFiles) -> list[Example]:
    """As `read_examples`, for a caller who wants to know which files were opened."""
    return [
        _example(key, entries, section == "edge_cases")
        for root in _documents(files)
        for section in ("examples", "edge_cases")
        for key, entries in root.section(section)
    ]


def read_waivers(path: Path) -> list[Waiver]:
    """The waivers of a file, and of those that it includes."""
    waivers = []
    for root in _documents(DiskFiles(path)):
        for entries in root.listed("waivers"):
            if not entries.text("reason"):
                raise refusal("missing-key", "This waiver has no reason.", entries.place, "Say why it changes nothing.")
            waivers += [Waiver(entries.text("rule"), slip.text.strip(), slip.place) for slip in entries.listed("slips")]
    return waivers


def _documents(files: DiskFiles) -> Iterator[Entries]:
    problems: list[Problem] = []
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
        yield root


def _example(key: Text, entries: Entries, is_edge_case: bool) -> Example:
    _check_shape(key, entries)
    settings, rows = entries.section("set"), entries.section("rows")
    patterns = {name.text: tuple(rows.listed(name.text)) for name, _ in rows}
    joined = {
        name: Text("\n".join(part.text.strip() for part in parts), rows[name].place) for name, parts in patterns.items()
    }
    return Example(
        name=key.text,
        description=entries.text("description"),
        place=key.place,
        first=_day(entries.get("date") or entries.get("from")),
        last=_day(entries.get("date") or entries.get("to")),
        overrides=_texts(settings),
        inputs=entries.section("inputs").values | joined,
        patterns=patterns,
        expectations=_expectations(entries.listed("expect")),
        values=tuple(map(_expected_values, entries.listed("values"))),
        corrections=tuple(
            Correction(
                item["found_at"], item.get("decided_at"), item.get("published_at"), _expectations(item.listed("errors"))
            )
            for item in entries.listed("corrections")
        ),
        warnings=tuple(code.text for code in entries.listed("warnings")),
        error=entries.text("error"),
        is_edge_case=is_edge_case,
    )


def _check_shape(key: Text, entries: Entries) -> None:
    if "error" not in entries and not any(map(entries.listed, _CHECKS)):
        raise refusal("missing-key", "This example expects nothing.", key.place, "Give it `expect` or `error`.")
    if "error" in entries and any(name in entries for name in _CHECKS):
        raise refusal(
            "bad-shape", "A run that stops has no fixings or warnings to check.", key.place, "Split the example."
        )
    if "date" in entries and ("from" in entries or "to" in entries):
        raise refusal("bad-shape", "This example has a `date` and a range.", key.place, "Keep one of them.")
    for name, _ in entries.section("rows"):
        if name.text in entries.section("inputs"):
            message = f"`{name.text}` is under both `inputs` and `rows`."
            raise refusal("duplicate-key", message, name.place, "Put all of it under `rows`.")


def _texts(entries: Entries) -> dict[str, str]:
    """Each key's text. A list is joined by commas."""
    return {name: ", ".join(item.text.strip() for item in entries.listed(name)) for name in entries.keys}


def _expectations(items: list[Entries]) -> tuple[Expectation, ...]:
    return tuple(Expectation(_texts(item), item.place) for item in items)


def _expected_values(entries: Entries) -> ExpectedValues:
    formulas = [key for key, _ in entries if key.text != "at"]
    if not formulas:
        raise refusal("missing-key", "This line expects nothing.", entries.place, "Add a line `FORMULA: VALUE`.")
    pairs = tuple((key, ", ".join(item.text.strip() for item in entries.listed(key.text))) for key in formulas)
    return ExpectedValues(_texts(entries.section("at")), pairs, entries.place)


def _day(node: Text | None) -> date | None:
    if node is None:
        return None
    try:
        return date.fromisoformat(node.text)
    except ValueError:
        raise refusal("bad-literal", f"`{node.text}` is not a date.", node.place, "Write it as 2024-04-01.") from None
