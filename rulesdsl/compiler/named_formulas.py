"""Named formulas with arguments. Each use is compiled apart, with what it gives in place of the arguments."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from attrs import evolve

from rulesdsl.compiler.calls import plain_arguments
from rulesdsl.compiler.context import BROKEN, Compilation, Scope, Use, about
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS
from rulesdsl.graph.formulas import Apply, Cell, Definition, Formula
from rulesdsl.graph.sets import Shape
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import refusal
from rulesdsl.syntax import limits
from rulesdsl.syntax.formulas import Syntax
from rulesdsl.syntax.tree import Entries, Text

# A quoted text, which is passed over, or a name that is neither a function's nor after a dot.
_NAME = re.compile(r'"[^"]*"|(?<![\w.])[^\W\d]\w*(?![\w(])')
_ONE_WORD = re.compile(r'[\w.:%]+|"[^"]*"')


def check_formula(book: Compilation, key: Text, entries: Entries) -> Text | None:
    """The name of a formula that is soundly declared, or None after a report. Its body is checked where it is used."""
    if key.text in (*FUNCTIONS, *REDUCERS, "each", "next", "previous"):
        remedy = "In this rulebook the name means your formula. Rename it to have both."
        book.warn("shadowed-name", f"`{key.text}` is also a built-in function.", key.place, remedy)
    reported, seen = len(book.problems), {"date", *book.root.section("dimensions").keys}
    for argument in entries.listed("arguments"):
        if book.is_name(argument) and argument.text in seen:
            message = f"`{argument.text}` is already an argument or a coordinate."
            book.report("duplicate-key", message, argument.place, "Choose another name.")
        seen.add(argument.text)
    syntax = book.parse(entries["value"])
    if syntax is None or len(book.problems) > reported:
        return None
    read = set(_names_in(syntax))
    for argument in entries.listed("arguments"):
        if argument.text not in read:
            message = f"The formula `{key.text}` never reads its argument `{argument.text}`."
            book.warn("unused", message, argument.place, "Use it or remove it.")
    return key


def _names_in(syntax: Syntax) -> Iterator[str]:
    if syntax.form == "name":
        yield syntax.text
    for part in syntax.parts:
        if isinstance(part, Syntax):
            yield from _names_in(part)


def compile_use(syntax: Syntax, scope: Scope) -> Formula:
    book, name = scope.book, syntax.parts[0]
    if name in book.spoilt:
        return BROKEN
    names = _argument_names(book, name)
    given = tuple(plain_arguments(syntax, scope))
    if any(each is BROKEN for each in given):
        return BROKEN
    if len(given) != len(names):
        remedy = f"Write it as `{name}({', '.join(names)})`."
        return book.report("bad-arguments", f"`{name}` does not take {len(given)} arguments.", syntax.place, remedy)
    trail = scope.use.trail if scope.use else ()
    if name in trail:
        message = f"`{name}` is defined by itself: {' -> '.join((*trail[trail.index(name) :], name))}."
        raise refusal("cycle", message, syntax.place, "For rounds, use a `repeat` or `solve` step.")
    reported = len(book.problems)
    use = Use((*trail, name), dict(zip(names, given, strict=True)))
    body = _body(Scope(book, _own_keys(scope), only=scope.only, use=use, guesses_columns=scope.guesses_columns))
    if not trail:
        where = f" It arose in `{syntax.text}`, on line {syntax.place.line}."
        book.problems[reported:] = [evolve(each, message=each.message + where) for each in book.problems[reported:]]
    book.uses[name] = given
    if body is BROKEN:
        return BROKEN
    if len(list(islice(descendants(body), limits.WRITTEN_OUT + 1))) > limits.WRITTEN_OUT:
        message = f"Written out, this use of `{name}` has more than {limits.WRITTEN_OUT:,} parts."
        raise refusal(
            "too-large", message, syntax.place, "Name what it is given under `values`, or in a `derive` step."
        )
    return Apply(body.type, body.needs, syntax.place, syntax.text, name, given, body)


def definitions(book: Compilation) -> dict[str, Definition]:
    """The formulas that are used, as readers see them. It is called once everything else is compiled."""
    found, uses, reported = {}, dict(book.uses), len(book.problems)
    for key, entries in book.root.section("formulas"):
        if key.text not in uses or (syntax := book.parse(entries["value"])) is None:
            continue
        names = _argument_names(book, key.text)
        stand_ins = {name: _stand_in(name, given) for name, given in zip(names, uses[key.text], strict=True)}
        shown = _body(Scope(book, use=Use((key.text,), stand_ins)))
        found[key.text] = Definition(key.text, tuple(names), _outline(syntax), shown, about(entries, key.place))
    del book.problems[reported:]  # each has been reported for a real use
    return found


def _argument_names(book: Compilation, name: str) -> Sequence[str]:
    return [argument.text for argument in book.root["formulas"][name].listed("arguments")]


def _body(scope: Scope) -> Formula:
    assert scope.use is not None
    if (syntax := scope.book.parse(scope.book.root["formulas"][scope.use.trail[-1]]["value"])) is None:
        return BROKEN
    _fill_in(syntax, {name: _bracketed(given.text) for name, given in scope.use.arguments.items()})
    return scope.compile(syntax)


def _fill_in(syntax: Syntax, texts: Mapping[str, str]) -> None:
    """Makes each part read as it would with the arguments put in, since explanations tell parts apart by their text."""
    parts = [part for part in syntax.parts if isinstance(part, Syntax)]
    if parts:
        syntax.text = _NAME.sub(lambda word: texts.get(word[0], word[0]), syntax.text)
    for part in parts:
        _fill_in(part, texts)


def _bracketed(text: str) -> str:
    return text if _ONE_WORD.fullmatch(text) else f"({text})"


def _own_keys(scope: Scope) -> Shape | None:
    """All that a body sees of the row at hand: the keys at which it reads parameters, values and sets."""
    if (shape := scope.shape) is None:
        return None
    names = (shape.columns.keys() & scope.book.dimensions.keys()) - shape.matched
    return Shape({name: shape.columns[name] for name in sorted(names)}, shape.needs)


def _stand_in(name: str, given: Formula) -> Formula:
    return Cell(given.type, evolve(given.needs, row=False), given.place, name, name)


def _outline(syntax: Syntax | str) -> str:
    if isinstance(syntax, str):
        return syntax
    return f"{syntax.form}({' '.join(map(_outline, syntax.parts))})"
