"""Finds the formulas of a generated rulebook whose templates are written out, and parses them."""

import re
from functools import cache
from importlib.resources import files

from attrs import frozen
from lark import Lark, Tree

from rulesdsl.functions.registry import REDUCERS

_FORMULA_KEYS = {
    "window": ("on", "from", "after", "until", "before", "carry"),
    "latest": ("per", "by"),
    "earliest": ("per", "by"),
    "preceding": ("per", "by"),
    "following": ("per", "by"),
    "rank": ("per", "by"),
    "repeat": ("until", "max_rounds"),
    "solve": ("such_that", "from", "to", "places"),
    "trim": ("by", "lowest", "highest", "per"),
    "replay": ("order", "is_bid", "price", "size", "resets"),
}


@frozen(eq=False)
class Site:
    """Where a formula stands: it is `holder[key]`."""

    holder: dict | list
    key: str | int
    owner: str = ""  # the set, value, benchmark or warning that it is part of
    is_set: bool = False  # whether it names rows, as `from` does

    @property
    def text(self):
        return self.holder[self.key]

    @property
    def tree(self):
        return parse(self.text)

    def text_of(self, node):
        return self.text[node.meta.start_pos : node.meta.end_pos]

    def replace(self, node, text):
        self.holder[self.key] = self.text[: node.meta.start_pos] + text + self.text[node.meta.end_pos :]


def sites(rulebook):
    for name, body in rulebook.get("sets", {}).items():
        yield from _under(body, ["from"], name, is_set=True)
        for step in body.get("steps", []):
            yield from _of_step(step, name)
    for name in rulebook.get("values", {}):
        yield _long_or_short(rulebook["values"], name, name)
    for name, body in rulebook["benchmarks"].items():
        yield from _under(body, ["when"], name)
        yield from _named(body.get("values", {}), name)
        yield from _under(body["rounding"], ["places", "step"], name)
        for level in body["levels"]:
            yield from _named(level.get("values", {}), name)
            yield from _named(level.get("thresholds", {}), name)
            yield from _under(level, ["value"], name)
        publication = body.get("publication", {})
        yield from _under(publication, ["at"], name)
        yield from _named(publication.get("columns", {}), name)
    for name, body in rulebook.get("warnings", {}).items():
        yield from _under(body, ["when"], name)


def steps_of(rulebook):
    """The keyword and the keys of every step."""
    for body in rulebook.get("sets", {}).values():
        for step in body.get("steps", []):
            yield from step.items()


def listed(written):
    return written if isinstance(written, list) else [written]


def _of_step(step, owner):
    ((keyword, body),) = step.items()
    yield from _under(body, _FORMULA_KEYS.get(keyword, ()), owner)
    if keyword in ("eligible", "derive", "group"):
        yield from _named(body, owner)
    elif keyword == "join":
        yield from _under(body, ["set"], owner, is_set=True)
        yield from _under(body.get("as_of", {}), ["moment", "max_age"], owner)
    else:
        yield from _named(body.get("update", {}), owner)
        yield from _named(body.get("eligible", {}), owner)
        yield from _named(body.get("derive", {}), owner)
        yield from _named(body.get("enters", {}), owner)


def _under(body, keys, owner, is_set=False):
    for key in keys:
        if isinstance(body.get(key), list):
            yield from (Site(body[key], index, owner, is_set) for index in range(len(body[key])))
        elif key in body:
            yield Site(body, key, owner, is_set)


def _named(formulas, owner):
    return [_long_or_short(formulas, name, owner) for name in formulas if name != "per"]


def _long_or_short(formulas, name, owner):
    if isinstance(formulas[name], dict):
        return Site(formulas[name], "test" if "test" in formulas[name] else "value", owner)
    return Site(formulas, name, owner)


@cache
def _parser():
    grammar = files("rulesdsl.syntax").joinpath("grammar.lark").read_text("utf-8")
    return Lark(grammar, start="formula", parser="lalr", lexer="basic", propagate_positions=True)


def parse(text):
    return _parser().parse(text)


def branches(node):
    return [child for child in node.children if isinstance(child, Tree)]


def walk(node, above=()):
    """Each node, with the nodes that hold it, the nearest last."""
    yield node, above
    for child in branches(node):
        yield from walk(child, (*above, node))


def words(text):
    """The names and keywords in a formula."""
    return set(re.findall(r"\b[^\W\d]\w*", re.sub(r'"[^"]*"', "", text)))


def is_call(node, *names):
    return node.data == "call" and node.children[0] in names


def is_aggregate(node):
    return is_call(node, *REDUCERS)


def without_moves(node):
    while node.data == "move":
        node = node.children[0]
    return node


def source_of(aggregate, rulebook):
    """The node that names an aggregate's set, or None if it reads a step's own rows."""
    parts = aggregate.children[1].children
    named = [part.children[-1] for part in parts if part.data == "clause" and part.children[0] == "of"]
    source = named[0] if named else parts[0]
    base = without_moves(source)
    if is_call(base, "each", "business_days", "calendar_days", "moments"):
        return source
    if base.data == "name" and base.children[0] in (*rulebook["inputs"], *rulebook.get("sets", {})):
        return source
    return None
