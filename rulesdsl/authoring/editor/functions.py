"""The built-in functions, as an editor lists and describes them."""

import inspect
from functools import cache
from typing import NamedTuple

from rulesdsl.compiler.calls import signature
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS, Function, Reducer
from rulesdsl.syntax.formulas import KEYWORDS


class Usage(NamedTuple):
    form: str
    meaning: str


# The compiler knows these itself, so the registry lacks them.
_OF_DIMENSIONS = {
    "each": [Usage("each(dimension)", "A set with a row for each published value in force.")],
    "next": [Usage("next(key)", "The dimension's next value in force. Missing after the last.")],
    "previous": [
        Usage("previous(key)", "The dimension's previous value in force. Missing before the first."),
        Usage("previous(x, benchmark)", "x, as it was when the benchmark's last fixing was due."),
    ],
}


@cache
def usages() -> dict[str, list[Usage]]:
    """The ways to call each function and aggregate."""
    found = dict(_OF_DIMENSIONS)
    for name, overloads in FUNCTIONS.items():
        if name.isidentifier() and name not in KEYWORDS:
            found[name] = [Usage(signature(name, each.arguments, each.repeats), _meaning(each)) for each in overloads]
    for name, reducer in REDUCERS.items():
        subject = "value of set [where condition]"
        if reducer.weighted:
            subject += " [weighted by weight]"
        if reducer.ordered:
            subject += " [by order]"
        found[name] = [Usage(signature(name, reducer.options, subject=subject), _meaning(reducer))]
    return found


def _meaning(entry: Function | Reducer) -> str:
    said = " ".join((inspect.getdoc(entry.compute) or "").split())
    if isinstance(entry, Reducer):
        return said  # its example needs the rows that the function reference shows
    return f"{said} `{entry.example[0]}` is `{entry.example[1]}`.".strip()
