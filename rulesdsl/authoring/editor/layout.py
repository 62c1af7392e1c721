"""What each key and text of a file is for, judged by where it stands."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from rulesdsl.problems import RulesError
from rulesdsl.syntax.examples_schema import EXAMPLES_SCHEMA
from rulesdsl.syntax.schema import SCHEMA, SECTIONS
from rulesdsl.syntax.schema_parts import ABOUT, Schema
from rulesdsl.syntax.tree import Entries, Items, Node, Text
from rulesdsl.syntax.yaml_reader import read_yaml

Trail: TypeAlias = tuple[str | int, ...]  # the keys and list positions that lead from the top of a file

DECLARING = (*SECTIONS, "templates", "calendars")
_PROSE = (*ABOUT, "title", "called", "message", "id", "decided_by")
# Under these keys of an example, each key is a name from that section of the rulebook.
_NAMED_IN_EXAMPLES = {"set": "parameters", "inputs": "inputs", "rows": "inputs"}


class Word(NamedTuple):
    """A key, or a text. A key's trail ends with itself, so it is that of its value too."""

    node: Text
    trail: Trail
    keys: tuple[str, ...]  # the trail without its list positions
    is_key: bool
    owner: Entries  # the nearest mapping around it

    @property
    def is_formula_of_an_example(self) -> bool:
        """Under an example's `values`, the keys are formulas."""
        match self.keys:
            case ("examples" | "edge_cases", _, "values", formula):
                return self.is_key and formula != "at"
        return False

    @property
    def is_prose(self) -> bool:
        return not self.is_key and self.keys[-1] in _PROSE


@lru_cache(maxsize=48)
def tree_of(text: str, file: str = "") -> Entries | None:
    """One file as it is written, or None if YAML cannot read it as a mapping. The tree is shared: never change it."""
    try:
        root = read_yaml(text, file, [])
    except RulesError:
        return None
    return root if isinstance(root, Entries) else None


def words_in(root: Entries) -> Iterator[Word]:
    """Every key and text, in the order of the file."""
    return _words(root, (), (), root)


def _words(node: Node, trail: Trail, keys: tuple[str, ...], owner: Entries) -> Iterator[Word]:
    if isinstance(node, Text):
        yield Word(node, trail, keys, False, owner)
    elif isinstance(node, Items):
        for index, item in enumerate(node.items):
            yield from _words(item, (*trail, index), keys, owner)
    else:
        for key, value in node:
            yield Word(key, (*trail, key.text), (*keys, key.text), True, node)
            yield from _words(value, (*trail, key.text), (*keys, key.text), node)


def names_in(word: Word) -> list[re.Match[str]]:
    """What would be names if the word were a formula: its words outside double quotes."""
    return [found for found in re.finditer(r'"[^"]*"|\w+', word.node.text) if not found[0].startswith('"')]


def holds_examples(root: Entries) -> bool:
    has_their_keys = any(key in root for key in ("examples", "edge_cases", "waivers"))
    return has_their_keys or root.place.file.endswith("examples.yaml")


def schemas_at(root: Entries, trail: Trail) -> list[Schema]:
    """What the schema allows at a trail. In a template's body, that is what any place of its use allows."""
    found = [EXAMPLES_SCHEMA if holds_examples(root) else SCHEMA]
    if trail[:1] == ("templates",) and trail[2:3] == ("body",):
        levels = schemas_at(root, ("benchmarks", "", "levels"))
        steps = schemas_at(root, ("sets", "", "steps"))
        found = [*levels, *steps, SCHEMA["definitions"]["tests"]]
        trail = trail[3:]
    for part in trail:
        found = [inner for schema in found if (inner := _inside(schema, part)) is not None]
    return found


def _inside(schema: Schema, part: str | int) -> Schema | None:
    if isinstance(part, int):
        inner = schema.get("items")
    else:
        inner = schema.get("properties", {}).get(part, schema.get("additionalProperties"))
    if not isinstance(inner, dict):
        return None
    if "$ref" in inner:
        defined: Schema = SCHEMA["definitions"][inner["$ref"].rpartition("/")[2]]
        return defined | inner
    return inner


def section_named(word: Word) -> str | None:
    """The section whose declaration a plain name stands for here, if it stands for one."""
    if word.is_key:
        match word.keys:
            case ("examples" | "edge_cases", _, under, _):
                return _NAMED_IN_EXAMPLES.get(under)
        return None
    match word.keys:
        case ("parameters" | "benchmarks", _, "by") | ("inputs", _, "columns", _) | ("inputs", _, "columns", _, "type"):
            return "dimensions"
        case ("dimensions", _, "listed_in"):
            return "inputs"
        case ("calendar",) | ("calendar", "based_on") | ("calendars", _) | ("calendars", _, "based_on"):
            return "calendars"
        case ("benchmarks", _, "calendar"):
            return "calendars"
        case ("benchmarks", *_, "corrections", "follows") | ("examples" | "edge_cases", _, _, *_, "benchmark"):
            return "benchmarks"
        case ("inputs" | "sets" | "benchmarks" | "templates", *_, "use"):
            return "templates"
    return None
