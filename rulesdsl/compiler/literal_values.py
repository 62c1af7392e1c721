"""The values of parameters and attributes, which are literals, plain text or lists."""

import re
import unicodedata
from collections.abc import Sequence

from rulesdsl.compiler.context import Compilation, described
from rulesdsl.functions.registry import same
from rulesdsl.graph.types import TEXT, Kind, Scalar, Type
from rulesdsl.problems import suggest
from rulesdsl.syntax.literals import SPELLINGS, read_literal
from rulesdsl.syntax.tree import Items, Text
from rulesdsl.syntax.yaml_reader import full_width


def read_alike(
    book: Compilation,
    nodes: Sequence[Text | Items],
    choices: tuple[str, ...] | None = None,
    mixed_is_text: bool = False,
) -> tuple[list[Scalar], Type]:
    """Values that must be of one type, and that type."""
    read = [_read(book, node, choices) for node in nodes]
    kinds = [type.kind for _, type in read if type.kind != Kind.MISSING]
    if mixed_is_text and Kind.TEXT in kinds:
        return [node.text for node in nodes if isinstance(node, Text)], TEXT
    for node, (_, type) in zip(nodes, read, strict=True):
        if type.kind not in (*kinds[:1], Kind.MISSING):
            message = f"This is {described(type.kind)}, and the first value is {described(kinds[0])}."
            book.report("type-mismatch", message, node.place, SPELLINGS)
    numbers = [
        (node, type.unit) for node, (value, type) in zip(nodes, read, strict=True) if type.kind == Kind.NUMBER and value
    ]
    if any(unit for _, unit in numbers):
        for node, unit in numbers:
            if not unit:
                message = "This number has no unit, and the others have."
                book.warn("bare-number", message, node.place, "Add `%` or `bp`.")
    return [value for value, _ in read], same(*(type for _, type in read))


def _read(book: Compilation, node: Text | Items, choices: tuple[str, ...] | None) -> tuple[Scalar, Type]:
    items = node.items if isinstance(node, Items) else [node]
    texts = [item for item in items if isinstance(item, Text)]
    if len(texts) < len(items):
        book.report("bad-shape", "A list holds texts only.", node.place, "Write it as [a, b].")
    for item in texts:
        if re.fullmatch(r'"[^"]*"', item.text):
            message = f"The quotation marks of `{item.text}` are a part of the text here."
            book.warn("bad-literal", message, item.place, "Leave them out: only a formula needs them.")
        if choices is not None and item.text not in choices:
            book.report(
                "bad-value", f"`{item.text}` is not among the choices.", item.place, suggest(item.text, choices)
            )
    if isinstance(node, Items):
        return tuple(item.text for item in texts), Type(Kind.LIST, choices=choices)
    if choices is not None:
        return node.text, Type(Kind.TEXT, choices=choices)
    if node.text == "missing":
        return None, Type(Kind.MISSING)
    if (literal := book.literal(node)) is None:
        _check_text(book, node)
    return literal or (node.text, TEXT)


def _check_text(book: Compilation, node: Text) -> None:
    """Reports text that was surely meant as a number."""
    narrow = unicodedata.normalize("NFKC", node.text)
    if not node.text.strip():
        book.report("bad-literal", "There is no value here.", node.place, "Give one, or write `missing`.")
    elif re.fullmatch(r"-?[0-9]+(,[0-9]+)+(\.[0-9]+)? ?(%|bp)?", node.text):
        book.report("split-number", f"`{node.text}` has a comma.", node.place, "Write 1_000 or 0.5.")
    elif narrow != node.text and len(narrow) < 30 and _is_literal(narrow):
        offset = next(i for i, character in enumerate(node.text) if not character.isascii())
        book.problems.append(full_width(node.text[offset], node.place_at(offset)))


def _is_literal(text: str) -> bool:
    try:
        return read_literal(text) is not None
    except ValueError:
        return True
