"""Holds a tree to the schema, and cuts out what breaks it so that the rest can still be checked."""

from collections.abc import Iterator, Sequence
from typing import Any

from jsonschema import Draft7Validator, ValidationError

from rulesdsl.problems import Place, Problem, suggest
from rulesdsl.syntax.schema import SCHEMA, SECTIONS
from rulesdsl.syntax.schema_parts import Schema
from rulesdsl.syntax.tree import Entries, Items, Text, plain

_SHAPES = {"string": "a single value", "array": "a list", "object": "a mapping of `key: value` lines"}


def validate(root: Entries, problems: list[Problem], schema: Schema = SCHEMA) -> set[str]:
    """Returns the names of the declarations, or the top-level keys, that were cut out."""
    spoilt: set[tuple[Any, ...]] = set()
    unknown: list[tuple[Entries, str]] = []
    for error in Draft7Validator(schema).iter_errors(plain(root)):
        path = tuple(error.absolute_path)
        node, place = _follow(root, path)
        if error.validator == "additionalProperties":
            for key in _unknown_keys(error):
                problems.append(_unknown_key(node, key, error))
                unknown.append((node, key))
            if not any(_is_split(node, key) for key in _unknown_keys(error)) and len(path) < 2:
                continue
        else:
            problems.extend(_explain(error, node, place, path))
        spoilt.add(path[:2] if path and path[0] in (*SECTIONS, "calendars") else path[:1])
    for node, key in unknown:
        node.remove(key)
    for path in spoilt - {()}:
        owner = root.section(path[0]) if len(path) == 2 else root
        owner.remove(path[-1])
    return {path[-1] for path in spoilt if path}


def _follow(root: Entries, path: Sequence[Any]) -> tuple[Any, Place]:
    """The node at a path, and the place of its key."""
    node: Any = root
    place = root.place
    for part in path:
        if isinstance(node, Items):
            node = node.items[part]
            place = node.place
        else:
            place = node.keys[part].place
            node = node[part]
    return node, place


def _known_keys(error: Any) -> list[str]:
    return list(error.schema.get("properties", ()))


def _unknown_keys(error: Any) -> list[str]:
    return [key for key in error.instance if key not in _known_keys(error)]


def _is_split(node: Entries, key: str) -> bool:
    """Whether the key is really the tail of a text that YAML split at a comma, between `{ }`."""
    return isinstance(node[key], Text) and not node[key].text and "{" in node.place.excerpt


def _unknown_key(node: Entries, key: str, error: ValidationError) -> Problem:
    remedy = suggest(key, _known_keys(error))
    if _is_split(node, key):
        remedy = "Between `{ }` YAML splits text at each comma: put the text in single quotes."
    return Problem("unknown-key", f"`{key}` is not a key here.", node.keys[key].place, remedy)


def _explain(error: Any, node: Any, place: Place, path: Sequence[Any]) -> Iterator[Problem]:
    name = next((f"`{part}`" for part in reversed(path) if isinstance(part, str)), "The rulebook")
    if path and isinstance(path[-1], int):
        name = f"An item of {name}"
    if error.validator == "required":
        misspelt = [suggest(key, _known_keys(error)) for key in _unknown_keys(error)]
        for key in error.validator_value:
            if key not in node and f"Did you mean `{key}`?" not in misspelt:
                meaning = error.schema["properties"][key].get("description", "")
                yield Problem("missing-key", f"{name} has no `{key}`.", place, f"Add it. {meaning}".strip())
    elif error.validator == "enum":
        choices = [choice for choice in error.validator_value if isinstance(choice, str)]
        found = f"`{node.text}`" if isinstance(node, Text) else "this"
        yield Problem("bad-value", f"{name} cannot be {found}.", node.place, suggest(str(error.instance), choices))
    elif error.validator == "type":
        wanted = " or ".join(shape for kind, shape in _SHAPES.items() if kind in error.validator_value)
        remedy = "Check the indentation, and the space after each colon."
        if "string" in error.validator_value:
            remedy = "If it is a text that has `: ` in it or starts with a bracket, put it in single quotes."
        yield Problem("bad-shape", f"{name} must be {wanted}.", place, remedy)
    else:
        yield Problem("bad-shape", f"{name} is empty.", place, "Give it at least one entry.")
