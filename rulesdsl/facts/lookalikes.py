"""Figures and texts that the plain form of a fact would pass off as others, such as the text `None` as `missing`.

Each function gives what tells the two apart, or None for the usual reading, whose fingerprint so stays as it is stored.
"""

import re
from collections.abc import Iterable, Mapping

from rulesdsl.facts.structure import Json
from rulesdsl.functions.showing import show
from rulesdsl.graph.reach import Reach
from rulesdsl.graph.rulebook import Dimension, DimensionValue, Parameter, Rulebook
from rulesdsl.graph.types import Kind, Scalar, Type
from rulesdsl.wording.voice import texts_in

# What `str` and `show` make of values that are not texts.
_LIKE_STR = re.compile(r"None|True|False|-?\d+(/\d+)?|\d{4}-\d\d-\d\d|(Period)?\(.*\)")
_LIKE_SHOWN = re.compile(r"missing|true|false|-?\d[\d,.:-]*(%|bp|h|min|s| days?| months?)?")


def of_parameter(parameter: Parameter, values: Mapping[tuple[str, ...], Scalar], printed: set[str]) -> Json:
    """`printed` is the result of `printed_as_durations`."""
    if parameter.type.kind == Kind.DURATION and parameter.name in printed:
        return "a duration"
    if parameter.type.kind != Kind.TEXT or parameter.type.choices:
        return None
    keys = sorted(list(key) for key, value in values.items() if value is not None and _LIKE_STR.fullmatch(str(value)))
    return ["a text", keys] if keys else None


def printed_as_durations(rulebook: Rulebook) -> set[str]:
    """The parameters behind output columns that hold a duration. Only there can `11h` differ from `11:00` unnoticed."""
    columns = [
        column.value
        for benchmark in rulebook.benchmarks.values()
        for column in benchmark.publication.columns
        if column.value.formula.type.kind == Kind.DURATION
    ]
    return Reach(rulebook).names("parameter", columns)


def of_dimension_value(dimension: Dimension, value: DimensionValue) -> Json:
    """Its attributes and aliases are compared as they are shown, in one line."""
    separators = [", also written ", *(f", {name} " for name in dimension.attributes)]
    exact: list[Json] = []
    for name, type in sorted(dimension.attributes.items()):
        held = value.attributes[name]
        runs_on = any(separator in show(held, type) for separator in separators)
        if held is not None and (runs_on or _is_shown_vaguely(dimension, name, held)):
            exact.append([name, type.kind.value, str(held)])
    exact += of_texts(value.aliases, ", also written ") or []
    return exact or None


def of_texts(texts: Iterable[str], *separators: str) -> Json:
    """For texts that are compared joined by these separators."""
    return sorted(text for text in texts if any(separator in text for separator in separators)) or None


def exactly(value: Scalar, type: Type) -> str:
    """A value in words that no other value has."""
    if value is None:
        return "missing"
    if type.kind == Kind.TEXT:
        return f"the text “{value}”"
    if type.kind == Kind.LIST:
        return f"the list [{quoted(texts_in(value))}]"
    shown = show(value, type)
    return f"exactly {value}" if "…" in shown else shown


def quoted(texts: Iterable[str]) -> str:
    return ", ".join(f"“{text}”" for text in texts)


def _is_shown_vaguely(dimension: Dimension, name: str, held: Scalar) -> bool:
    type = dimension.attributes[name]
    if type.kind == Kind.NUMBER:
        return "…" in show(held, type)
    if type.kind == Kind.TEXT:
        texts = [each.attributes[name] for each in dimension.values]
        return held == "missing" or all(text is None or _LIKE_SHOWN.fullmatch(str(text)) for text in texts)
    return False
