"""A formula's text to its syntax tree, by the grammar beside this file."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput

from rulesdsl.problems import Problem, RulesError, refusal
from rulesdsl.syntax import limits
from rulesdsl.syntax.tree import Text
from rulesdsl.syntax.yaml_reader import full_width

KEYWORDS = frozenset(
    {"if", "then", "else", "otherwise", "or", "and", "not", "in", "at", "of", "where", "weighted", "by", "per"}
)
_STRING = re.compile(r'"[^"\n]*"')
_SLIPS = {
    "==": "Write `=` to compare.",
    "<>": "Write `!=` for unequal.",
    "=>": "Write `>=`.",
    "=<": "Write `<=`.",
    "**": "Write `power(x, n)`.",
    "^": "Write `power(x, n)`.",
    "&": "Write `and`.",
    "|": "Write `or`.",
    "'": 'Put text in double quotes: "like this".',
    "“": 'Use straight double quotes: "like this".',
    '"': "Close the quotation mark.",
    ":": "Write a move with `=`, as in `rate[date = business_day(-1)]`, and a weight as `weighted by amount`.",
    "%": "Write `%` directly after a number.",
    "$": "`$name` stands only in a template that lists `name` under `arguments`.",
    "−": "Type the plain `-`.",
    "×": "Write `*`.",
    "≤": "Write `<=`.",
    "≥": "Write `>=`.",
}


class Syntax:
    """A node of a formula. `form` is the name of its rule in the grammar; `parts` are nodes and words."""

    def __init__(self, form: str, parts: list[Any], source: Text, start: int, end: int) -> None:
        self.form = form
        self.parts = parts
        self.source = source
        self.start = start  # offsets in the source's text
        self.end = end
        self.place = source.place_at(start)
        self.text = " ".join(source.text[start:end].split())


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    # The basic lexer reads whole words first; the contextual one would read `x order` as `x or der`.
    return Lark(grammar, start="formula", parser="lalr", lexer="basic", propagate_positions=True)


@lru_cache(maxsize=1 << 14)
def _parse(text: str) -> Tree[Token]:
    return _parser().parse(text)


def parse_formula(source: Text) -> Syntax:
    """The syntax tree of a formula. Raises RulesError, placed at the slip, if it cannot be read."""
    text = source.text
    if len(text) > limits.FORMULA_CHARACTERS:
        message = f"This formula has more than {limits.FORMULA_CHARACTERS:,} characters."
        raise refusal("too-large", message, source.place, "Name its parts under `values`.")
    if not text.isascii():
        for offset, character in enumerate(_STRING.sub(lambda match: " " * len(match[0]), text)):
            if unicodedata.east_asian_width(character) == "F":
                raise RulesError(full_width(character, source.place_at(offset)))
    try:
        return _convert(_parse(text), source, 0)
    except UnexpectedInput as error:
        raise RulesError(_explain(error, source)) from None


def _convert(tree: Tree[Token], source: Text, depth: int) -> Syntax:
    if depth > limits.FORMULA_DEPTH:
        message = f"This formula is nested more than {limits.FORMULA_DEPTH} deep."
        raise refusal("too-large", message, source.place, "Name its parts under `values`.")
    if tree.data == "brackets":
        # They have done their work in the parse. With no node left of them, they can change no meaning.
        (inner,) = tree.children
        assert isinstance(inner, Tree)
        return _convert(inner, source, depth + 1)
    parts = [_convert(part, source, depth + 1) if isinstance(part, Tree) else str(part) for part in tree.children]
    return Syntax(str(tree.data), parts, source, tree.meta.start_pos, tree.meta.end_pos)


def _explain(error: UnexpectedInput, source: Text) -> Problem:
    text = source.text.rstrip()
    token = getattr(error, "token", None)
    if not isinstance(error, UnexpectedCharacters) and (token is None or token.type == "$END"):
        remedy = "Finish it." if text else "Write a formula here."
        if text.count("(") > text.count(")") or text.count("[") > text.count("]"):
            remedy = "Close the bracket. Between YAML's `[ ]` or `{ }`, put a formula with a comma in single quotes."
        elif len(re.findall(r"\bif\b", text)) > len(re.findall(r"\belse\b", text)):
            remedy = "Every `if` needs a `then` and an `else`; write `else missing` for no value."
        return Problem("formula-syntax", "The formula ends too early.", source.place_at(len(text)), remedy)
    offset = error.pos_in_stream or 0
    found = text[offset : offset + 1] if token is None else str(token)
    return Problem(
        "formula-syntax", f"`{found}` cannot stand here.", source.place_at(offset), _remedy(found, text, offset)
    )


def _remedy(found: str, text: str, offset: int) -> str:
    """What the author should write instead of the word `found`, which stands at `offset` in the formula."""
    before = max(offset - 1, 0)
    if remedy := _SLIPS.get(text[before : offset + 1]) or _SLIPS.get(found):
        return remedy
    if found == "," and re.match(r"\d,\d{3}", text[before:]):
        return "Write thousands as `1_000`."
    if found in ("<", "<=", ">", ">=", "="):
        return "Compare two things at a time, and join comparisons with `and`."
    if found == "if":
        return "Put brackets around the `if ... then ... else ...`."
    if found in ("of", "where", "weighted", "by", "per"):
        return "This word belongs inside an aggregate, as in `mean(rate of trades where rate > 0)`."
    return "Look for a missing operator, comma or bracket before it."
