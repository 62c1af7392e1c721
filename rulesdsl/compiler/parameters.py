"""Parameters: their values by date and key."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from itertools import product
from math import prod
from typing import TypeAlias

from attrs import evolve

from rulesdsl.compiler.context import Compilation, about
from rulesdsl.compiler.literal_values import read_alike
from rulesdsl.graph.provenance import About
from rulesdsl.graph.rulebook import ANY_KEY, Dimension, Parameter, Setting, covering_key
from rulesdsl.graph.types import Scalar
from rulesdsl.problems import suggest
from rulesdsl.spelling import fold
from rulesdsl.syntax import limits
from rulesdsl.syntax.schema_parts import ABOUT
from rulesdsl.syntax.tree import Entries, Items, Node, Text, long_form

Values: TypeAlias = Mapping[tuple[str, ...], Scalar]


def read_dimensions(book: Compilation, nodes: list[Text]) -> tuple[str, ...] | None:
    """The names listed under `by`, or None if one is unknown or they make too many keys."""
    names = tuple(node.text for node in nodes)
    for index, node in enumerate(nodes):
        if node.text in names[:index]:
            book.report("duplicate-key", f"`{node.text}` is listed twice.", node.place, "Remove one.")
        elif node.text not in book.dimensions and node.text not in book.spoilt:
            remedy = suggest(node.text, book.dimensions)
            book.report("unknown-name", f"There is no dimension `{node.text}`.", node.place, remedy)
    if not set(names) <= set(book.dimensions):
        return None
    if prod(len(book.dimensions[name].values) or 1 for name in names) > limits.PARAMETER_KEYS:
        book.report("too-large", f"This makes over {limits.PARAMETER_KEYS:,} keys.", nodes[0].place, "Use fewer.")
        return None
    book.used.update(names)
    return names


def keys_meant(dimension: Dimension, text: str) -> list[str]:
    """The values that a key or a range such as `1Y..10Y` stands for; none if it is unknown."""
    if dimension.listed_in:
        return [text]
    names = [value.name for value in dimension.values]
    positions = {fold(s): i for i, value in enumerate(dimension.values) for s in (value.name, *value.aliases)}
    if fold(text) in positions:
        return [names[positions[fold(text)]]]
    first, _, last = text.partition("..")
    if fold(first) not in positions or fold(last) not in positions:
        return []
    return names[positions[fold(first)] : positions[fold(last)] + 1]


def compile_parameter(book: Compilation, key: Text, node: Node) -> Parameter | None:
    entries = long_form(node, "value")
    if (by := read_dimensions(book, entries.listed("by"))) is None:
        return None
    dimensions = [book.dimensions[name] for name in by]
    reported = len(book.problems)
    spellings: dict[tuple[str, str], str] = {}
    changes = [
        (day, dict(_keyed(book, value, dimensions, spellings)), said) for day, value, said in _dated(book, entries)
    ]
    if not changes or changes[0][0] > max(book.span.first, date(1, 1, 2)):
        remedy = "Give it a `value`, which holds until the first change."
        book.report("parameter-gap", f"`{key.text}` has no value on {book.span.first}.", key.place, remedy)
    nodes = list({id(node): node for _, keyed, _ in changes for node in keyed.values()}.values())
    if any(problem.severity == "error" for problem in book.problems[reported:]):
        return None
    if not nodes:
        book.report("parameter-gap", f"`{key.text}` has no value.", key.place, "Give it one.")
        return None
    choices = tuple(choice.text for choice in entries.listed("choices")) if "choices" in entries else None
    values, type = read_alike(book, nodes, choices)
    value_of = {id(node): value for node, value in zip(nodes, values, strict=True)}
    settings: list[Setting] = []
    for day, keyed, said in changes:
        own = {coordinates: value_of[id(node)] for coordinates, node in keyed.items()}
        if settings:
            settings.append(Setting(day, _changed(settings[-1].values, own), said))
        else:
            settings.append(Setting(date.min, own, said))
    parameter = Parameter(
        key.text,
        type,
        by,
        tuple(settings),
        entries.flag("placeholder"),
        about(entries, key.place),
        operating=entries.flag("operating"),
    )
    _check_complete(book, parameter, dimensions)
    return _ended(book, parameter, entries["until"]) if "until" in entries else parameter


def _ended(book: Compilation, parameter: Parameter, until: Text) -> Parameter:
    """The parameter with one more change, to missing for every key on the day after `until`."""
    last, latest = book.day(until, date.max), parameter.settings[-1]
    if last < latest.first:
        message = f"`until` is before the change of {latest.first}."
        book.report("bad-value", message, until.place, "Correct one of the dates.")
    if last < latest.first or last == date.max:
        return parameter
    keys = list(latest.values)
    if any(book.dimensions[name].listed_in for name in parameter.by):
        keys.append((ANY_KEY,) * len(parameter.by))
    ended = Setting(last + timedelta(1), dict.fromkeys(keys), About(until.place))
    return evolve(parameter, settings=(*parameter.settings, ended))


def _changed(before: Values, change: Values) -> Values:
    """The values after a change. Its `others` stands for every key that it does not name, even one named before."""
    after = {**before, **change}
    if not any(ANY_KEY in key for key in after):
        return after
    named = [dict.fromkeys(parts) for parts in zip(*after, strict=True)]
    branches = {key[:depth] for key in change for depth in range(1, len(key) + 1)}
    # The more general keys come first, since the others fall back on them.
    for key in sorted(product(*named), key=lambda key: -key.count(ANY_KEY)):
        if (written := _written_for(key, branches)) is not None:
            meant = change[written]
        elif (earlier := covering_key(before, key)) is not None:
            meant = before[earlier]
        else:
            continue
        if (found := covering_key(after, key)) is None or after[found] != meant:
            after[key] = meant
    return after


def _written_for(key: tuple[str, ...], branches: set[tuple[str, ...]]) -> tuple[str, ...] | None:
    """Goes down nested mappings, which have these branches: to the key's own entry if any, and else to `others`."""
    path: tuple[str, ...] = ()
    for part in key:
        path = (*path, part) if (*path, part) in branches else (*path, ANY_KEY)
    return path if path in branches else None


def _dated(book: Compilation, entries: Entries) -> list[tuple[date, Node, About]]:
    """The parameter's first value and its changes, in order, each with the day from which it holds."""
    dated = [(date.min, entries["value"], About(entries["value"].place))] if "value" in entries else []
    for day, node in entries.section("changes"):
        if isinstance(node, Entries) and "value" in node:
            for key, _ in node:
                if key.text not in ("value", *ABOUT):
                    book.report("unknown-key", f"`{key.text}` is not a key here.", key.place, suggest(key.text, ABOUT))
            dated.append((book.day(day, date.min), node["value"], about(node, day.place)))
        else:
            dated.append((book.day(day, date.min), node, About(day.place)))
    return sorted(dated, key=lambda change: change[0])


def _keyed(
    book: Compilation, node: Node, dimensions: list[Dimension], spellings: dict[tuple[str, str], str]
) -> Iterator[tuple[tuple[str, ...], Text | Items]]:
    """Each key with its value. `spellings` keeps the first spelling of each key of a dimension that an input lists."""
    if not dimensions:
        if isinstance(node, Entries):
            remedy = "Name the dimension under `by`, and put dated values under `changes`."
            book.report("bad-shape", "This parameter has values by key, and no dimension for them.", node.place, remedy)
        else:
            yield (), node
        return
    dimension = dimensions[0]
    entries = long_form(node, ANY_KEY)
    names = [value.name for value in dimension.values]
    chosen: dict[str, Node] = {}
    for key, value in entries:
        meant = [] if key.text == ANY_KEY else keys_meant(dimension, key.text)
        if not meant and key.text != ANY_KEY:
            message = f"`{key.text}` is not a value of `{dimension.name}`, nor a range of them."
            book.report("unknown-name", message, key.place, suggest(key.text, names))
        if dimension.listed_in and meant:
            meant = [spellings.setdefault((dimension.name, fold(key.text)), key.text)]
            if meant[0] in chosen:
                message = f"`{meant[0]}` already has a value, which this one replaces."
                book.warn("duplicate-key", message, key.place, "Give each key one value.")
        elif twice := [name for name in meant if name in chosen]:
            book.report("duplicate-key", f"`{twice[0]}` already has a value.", key.place, "Give each key one value.")
        chosen |= dict.fromkeys(meant, value)
    if ANY_KEY in entries:
        unnamed = [name for name in names if name not in chosen and name != ANY_KEY]
        if unnamed and ANY_KEY in names and isinstance(node, Entries):
            message = f"`{ANY_KEY}` means all the keys that are not named, so this value is also for `{unnamed[0]}`."
            remedy = f"Name every key, or rename the key `{ANY_KEY}` of `{dimension.name}`."
            book.warn("shadowed-name", message, entries.keys[ANY_KEY].place, remedy)
        chosen = dict.fromkeys(names or [ANY_KEY], entries[ANY_KEY]) | chosen
    for name, value in chosen.items():
        for rest, leaf in _keyed(book, value, dimensions[1:], spellings):
            yield (name, *rest), leaf


def _check_complete(book: Compilation, parameter: Parameter, dimensions: list[Dimension]) -> None:
    """A key needs a value from the day that it comes into force."""
    ends = [setting.first for setting in parameter.settings[1:]] + [date.max]
    for setting, end in zip(parameter.settings, ends, strict=True):
        first = max(setting.first, book.span.first)
        wanted: set[tuple[str, ...]] = {()} if first < end else set()
        for depth, dimension in enumerate(dimensions):
            given = {key[: depth + 1] for key in setting.values}
            names = [value.name for value in dimension.values if value.span.first < end and value.span.last >= first]
            if lacking := [(*start, name) for start in sorted(wanted) for name in names if (*start, name) not in given]:
                message = f"`{parameter.name}` has no value for {', '.join('.'.join(key) for key in lacking[:8])}."
                book.report("parameter-gap", message, setting.about.place, f"Add each key, or one for `{ANY_KEY}`.")
                return
            wanted = {key for key in given if key[:-1] in wanted and (dimension.listed_in or key[-1] in names)}
