"""What may be typed at the cursor inside a formula."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rulesdsl.authoring.editor.analysis import Analysis
from rulesdsl.authoring.editor.columns import Columns
from rulesdsl.authoring.editor.functions import usages
from rulesdsl.authoring.editor.hovering import type_words
from rulesdsl.authoring.editor.layout import Word
from rulesdsl.authoring.editor.mending import formula_ending
from rulesdsl.authoring.editor.watching import CURSOR, WatchedBook
from rulesdsl.compiler.context import RESERVED, Scope, about
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS
from rulesdsl.graph.formulas import FixingRef, Move
from rulesdsl.graph.types import Type
from rulesdsl.syntax.formulas import Syntax


class Offer(NamedTuple):
    label: str
    kind: str  # a section of the rulebook, or one of: key, choice, column, argument, function, word
    detail: str = ""
    meaning: str = ""


def declared(analysis: Analysis, *sections: str) -> Iterator[Offer]:
    """The names in these sections, even those whose declarations have an error."""
    for tree in analysis.trees.values():
        for section in sections:
            for key, node in tree.section(section):
                yield Offer(key.text, section, section.removesuffix("s"), about(node).description)


def offers_in_formula(analysis: Analysis, book: WatchedBook, word: Word, columns: Columns) -> Iterator[Offer]:
    """`book` has been compiled with CURSOR in the text of `word`."""
    before = word.node.text.partition(CURSOR)[0]
    owed = formula_ending(before)
    called = re.search(r"(\w+)\(\s*$", before)
    takes_a_set = word.keys[::2] == ("sets", "from") or word.keys[-2:] == ("join", "set")
    if owed.startswith('"'):
        yield from _texts(book)
    elif before.rstrip().endswith("."):
        yield from _members(book)
    elif owed.startswith("]") and re.search(r"([\w)\]]\[|,)\s*$", before):
        yield Offer("date", "word")
        yield from declared(analysis, "dimensions")
    elif called and called[1] == "each":
        yield from declared(analysis, "dimensions")
    elif re.search(r"\bof\s+$", before) or (takes_a_set and not before):
        yield from _sets(analysis, in_a_step=word.keys[2:3] == ("steps",) and not takes_a_set)
    else:
        scopes = [each.scope for syntax, each in book.compiled.items() if syntax.text == CURSOR]
        if scopes:
            yield from _in_scope(scopes[-1])
        else:
            # The set is not named yet, or an error kept the compiler from coming here.
            names = columns.at_hand(word) or columns.everywhere()
            yield from (Offer(name, "column", "column") for name in sorted(names) if not name.endswith("."))
        if called and called[1] in REDUCERS:
            yield from _sets(analysis, in_a_step=False)
        yield from _anywhere(analysis)


def _in_scope(scope: Scope) -> Iterator[Offer]:
    """The names that mean something here only."""
    if scope.shape is not None:
        yield from (Offer(name, "column", type_words(type)) for name, type in scope.shape.columns.items())
    if scope.use is not None:
        yield from (Offer(name, "argument", "argument") for name in scope.use.arguments)
    yield from (Offer(name, "values", "value") for name in scope.local)


def _anywhere(analysis: Analysis) -> Iterator[Offer]:
    for offer in declared(analysis, "values", "parameters", "dimensions", "benchmarks", "formulas"):
        yield offer._replace(label=offer.label.replace("-", "_"))
    yield from (Offer(name, "function", ways[0].form, ways[0].meaning) for name, ways in usages().items())
    yield from (Offer(word, "word") for word in sorted(RESERVED))


def _sets(analysis: Analysis, in_a_step: bool) -> Iterator[Offer]:
    yield from declared(analysis, "sets", "inputs")
    if in_a_step:
        yield from (Offer("rows", "word"), Offer("others", "word"))
    for name, ways in usages().items():
        if name == "each" or (name in FUNCTIONS and FUNCTIONS[name][0].column):
            yield Offer(name, "function", ways[0].form, ways[0].meaning)


def _members(book: WatchedBook) -> Iterator[Offer]:
    """What may follow a dot: a joined column, an attribute, or a fixing's level."""
    for syntax, (scope, _) in book.compiled.items():
        if syntax.form != "member" or syntax.parts[1] != CURSOR:
            continue
        owner: Syntax = syntax.parts[0]
        for name, type in scope.shape.columns.items() if scope.shape else ():
            if name.startswith(f"{owner.text}."):
                yield Offer(name.removeprefix(f"{owner.text}."), "column", type_words(type))
        if owner not in book.compiled:
            continue
        target = book.compiled[owner].formula
        for name, type in _attributes(book, target.type.dimension).items():
            yield Offer(name, "column", type_words(type))
        while isinstance(target, Move):
            target = target.target
        if isinstance(target, FixingRef):
            yield Offer("level", "word", "the level that set the fixing")


def _attributes(book: WatchedBook, name: str | None) -> dict[str, Type]:
    if name is None:
        return {}
    dimension = book.dimensions[name]
    if (listing := book.inputs.get(dimension.listed_in or "")) is not None:
        return {column.name: column.type for column in listing.columns.values()}
    return dict(dimension.attributes)


def _texts(book: WatchedBook) -> Iterator[Offer]:
    """What may stand between quotation marks: the choices of what the text is compared with, or is given to."""
    for syntax in book.compiled:
        for part in syntax.parts:
            if not isinstance(part, Syntax) or not _is_the_text(part):
                continue
            if syntax.form in ("binary", "not_in") and syntax.parts[0] in book.compiled:
                type = book.compiled[syntax.parts[0]].formula.type
                yield from (Offer(choice, "choice") for choice in type.choices or ())
                yield from _keys_of(book, type.dimension)
            elif part.form == "coordinate":
                yield from _keys_of(book, part.parts[0])
            elif syntax.form == "call":
                yield from _choices_of(syntax.parts[0], syntax.parts.index(part) - 1)


def _is_the_text(syntax: Syntax) -> bool:
    """Whether this is the text that has the cursor, or a list or coordinate of it."""
    if syntax.form in ("list", "coordinate"):
        return any(isinstance(part, Syntax) and _is_the_text(part) for part in syntax.parts)
    return syntax.form == "string" and CURSOR in syntax.text


def _keys_of(book: WatchedBook, dimension: str | None) -> Iterator[Offer]:
    if dimension in book.dimensions:
        yield from (Offer(value.name, "choice") for value in book.dimensions[dimension].values)


def _choices_of(function: str, position: int) -> Iterator[Offer]:
    arguments = [entry.arguments[position : position + 1] for entry in FUNCTIONS.get(function, ())]
    if function in REDUCERS:
        arguments = [REDUCERS[function].options[position - 1 : position]]
    for found in arguments:
        yield from (Offer(choice, "choice") for argument in found for choice in argument.choices)
