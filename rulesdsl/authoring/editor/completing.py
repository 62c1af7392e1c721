"""What may be typed at the cursor: a key from the schema, a declared name, or a word of a formula."""

import re
from collections.abc import Iterator
from pathlib import Path

from rulesdsl.authoring.editor.analysis import Analysis
from rulesdsl.authoring.editor.columns import Columns
from rulesdsl.authoring.editor.formula_offers import Offer, declared, offers_in_formula
from rulesdsl.authoring.editor.layout import Word, schemas_at, section_named, tree_of, words_in
from rulesdsl.authoring.editor.mending import line_ending, mended
from rulesdsl.authoring.editor.positions import Spot, lines_of
from rulesdsl.authoring.editor.watching import CURSOR
from rulesdsl.authoring.editor.workspace import Workspace
from rulesdsl.compiler.files import bundled_calendars, bundled_ids
from rulesdsl.compiler.inputs import COLUMN_TYPES
from rulesdsl.compiler.steps import STRADDLING
from rulesdsl.functions.rounding import MODES
from rulesdsl.functions.zones import zone_names
from rulesdsl.syntax.tree import Entries, Items
from rulesdsl.syntax.validation import validate

_WITH_FORMULAS = ("inputs", "sets", "formulas", "values", "benchmarks", "warnings", "templates")


def complete(workspace: Workspace, path: Path, offset: int) -> tuple[Spot, list[Offer]]:
    """The part of a word that is typed so far, and what may take its place. The editor narrows the list."""
    text = workspace.text(path)
    line_start, line_end = lines_of(text).line_around(offset)
    head, tail = text[line_start:offset], text[offset:line_end]
    # Outside formulas, a name may have a hyphen or a slash in it.
    is_plain = re.search(r"(calendar|based_on|extends|follows|time_zone): [\w\[, /-]*$", head)
    before = re.sub(r"[\w/-]*$" if is_plain else r"\w*$", "", head)
    typed = Spot(path, line_start + len(before), offset)
    attempts = [text[:line_start] + line + text[line_end:] for line in _readings(before, re.sub(r"^\w*", "", tail))]
    for attempt in _as_they_are_and_mended(attempts):
        tree = tree_of(attempt, str(path))
        word = next((word for word in words_in(tree) if CURSOR in word.node.text), None) if tree else None
        if tree is None or word is None or (word.is_key and not _takes_keys(tree, word)):
            continue
        offers = _offers(workspace, path, attempt, tree, word)
        return typed, list({offer.label: offer for offer in offers if CURSOR not in offer.label}.values())
    return typed, []


def _readings(before: str, after: str) -> Iterator[str]:
    """The ways to finish the line that is being typed, likeliest first."""
    if re.fullmatch(r"[\s-]*", before) and not after.strip():
        yield f"{before}{CURSOR}:"
    for line in (before + CURSOR + after, before + CURSOR):
        yield line
        yield line + line_ending(line)


def _as_they_are_and_mended(attempts: list[str]) -> Iterator[str]:
    attempts = list(dict.fromkeys(attempts))
    yield from attempts
    yield from map(mended, attempts)


def _takes_keys(tree: Entries, word: Word) -> bool:
    """Whether a mapping may stand where this key's mapping does. The schema says nothing of some places."""
    around = schemas_at(tree, word.trail[:-1])
    return not around or any("object" in schema.get("type", ["object"]) for schema in around)


def _offers(workspace: Workspace, path: Path, text: str, tree: Entries, word: Word) -> Iterator[Offer]:
    section = section_named(word)
    if word.is_formula_of_an_example:
        analysis = workspace.readable(workspace.home_of(path))
        if analysis.book is not None:
            yield from offers_in_formula(analysis, analysis.book, word, Columns(analysis.book.root))
    if word.is_key and section is None and word.keys[-2:-1] != ("with",):
        yield from _keys(tree, word)
        return
    if word.is_prose:
        return
    schemas = schemas_at(tree, word.trail)
    choices = [choice for schema in schemas for choice in schema.get("enum", ()) if isinstance(choice, str)]
    if choices and not word.is_key:
        yield from (Offer(choice, "choice") for choice in choices)
        return
    yield from (Offer(choice, "choice") for choice in _fixed_words(word))
    if workspace.holds_examples(path):
        analysis = workspace.readable(workspace.home_of(path))
    else:
        analysis = Analysis(workspace.home_of(path), workspace.mended_texts() | {path: text}, {})
    if section is not None:
        yield from declared(analysis, section)
    elif word.is_key:
        yield from _template_arguments(analysis, _template_used(tree, word))
    elif word.keys[0] == "templates" and re.search(rf"\$\{{?{CURSOR}", word.node.text):
        yield from _template_arguments(analysis, word.keys[1])
    elif word.keys[0] in _WITH_FORMULAS:
        yield from _in_a_rule(analysis, tree, word)


def _keys(tree: Entries, word: Word) -> Iterator[Offer]:
    for schema in schemas_at(tree, word.trail[:-1]):
        for key in schema.get("properties", ()):
            if key not in word.owner:
                inner = schemas_at(tree, (*word.trail[:-1], key))
                yield Offer(key, "key", meaning=inner[0].get("description", ""))


def _fixed_words(word: Word) -> list[str]:
    """The words that the compiler takes here, where the schema does not list them."""
    if section_named(word) == "calendars":
        return bundled_calendars()
    match word.keys:
        case ("extends",):
            return bundled_ids()
        case ("time_zone",):
            return sorted(zone_names())
        case ("inputs", _, "columns", _) | ("inputs", _, "columns", _, "type"):
            return [*COLUMN_TYPES, "optional"]
        case (*_, "rounding", "mode"):
            return list(MODES)
        case (*_, "trim", "straddling"):
            return list(STRADDLING)
    return []


def _template_used(tree: Entries, word: Word) -> str:
    """The template that a key under `with` is an argument of."""
    return next(each.owner.text("use") for each in words_in(tree) if each.trail == word.trail[:-1])


def _template_arguments(analysis: Analysis, name: str) -> Iterator[Offer]:
    for tree in analysis.trees.values():
        for word in words_in(tree.section("templates").section(name)):
            if word.keys == ("arguments",) and not word.is_key:
                yield Offer(word.node.text, "argument")


def _in_a_rule(analysis: Analysis, tree: Entries, written: Word) -> Iterator[Offer]:
    if (book := analysis.book) is None:
        return
    # With templates written out the cursor stands in a real step, unless the schema has cut its declaration out.
    in_use = (word for word in words_in(book.root) if CURSOR in word.node.text and word.keys[0] != "templates")
    word = next(in_use, written)
    if word is written and word.keys[0] == "sets":
        _restore_earlier_steps(book.root, tree, word)
    columns = Columns(book.root)
    if listed := columns.listed(word):
        shared = [name for name in listed[0] if all(name in other for other in listed)]
        yield from (Offer(name, "column") for name in shared if not name.endswith("."))
    else:
        yield from offers_in_formula(analysis, book, word, columns)


def _restore_earlier_steps(root: Entries, tree: Entries, word: Word) -> None:
    """Puts a set that was cut out back into `root`, as far as the unfinished step, so that its columns are known."""
    match word.trail:
        case ("sets", str(name), "steps", int(index), *_) if isinstance(root.get("sets"), Entries):
            written: Entries = tree["sets"][name]
            earlier = Entries(written.place)
            for key, node in written:
                earlier.put(key, node)
            earlier.put(written.keys["steps"], Items(written.place, written["steps"].items[:index]))
            earlier["steps"].items.append(Entries(written.place))
            root["sets"].put(tree["sets"].keys[name], earlier)
            validate(root, [])
