"""Writes docs/functions.md from the registry of built-ins."""

import inspect
from itertools import groupby
from pathlib import Path

from rulesdsl.compiler.calls import signature
from rulesdsl.functions import TOPICS
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS, REQUIRED, TODAY, Argument, Function, Reducer
from rulesdsl.functions.showing import show
from rulesdsl.graph.types import NUMBER, Type
from rulesdsl.wording.voice import series

PAGE = Path(__file__).parent.parent / "docs" / "functions.md"
TRADES = "bank,rate,amount\nA,1,2.5\nB,2,2.4\nA,3,3.8\nC,4,1.1\n"

_INTRODUCTION = """# Functions

<!-- Written by tools/function_reference.py from rulesdsl/functions/. -->

These are the operators and functions that you can use in a [formula](language.md#formulas). An argument in
square brackets may be left out. If an argument is [missing](language.md#missing-values), so is the result, unless the
entry says otherwise.

The examples use a calendar of Mondays to Fridays, in UTC. `each`, `next` and `previous` are described under
[Dimensions](language.md#dimensions) and [Schedules](language.md#schedules).
"""
_TOLERANT = series([f"`{name}`" for name, each in REDUCERS.items() if not each.strict], "and")
_AGGREGATES = f"""An [aggregate](language.md#aggregates) makes one value from the rows of a set. It takes
the clauses `of` and `where`. If the set has no rows, the result is missing, unless the entry says otherwise.
One row with a missing value makes the result missing too, except with {_TOLERANT}.

A weight may not be negative. A row of weight zero does not count, and if all are zero the result is missing.
The examples read this set, `trades`:

```text
{TRADES}```
"""


def _form(entry: Function) -> str:
    names = [argument.name for argument in entry.arguments]
    if entry.name == "if":
        return "if condition then a else b"
    if entry.name.isidentifier() and entry.name not in ("and", "or", "not", "otherwise", "in", "at"):
        return signature(entry.name, entry.arguments, entry.repeats)
    return f"{entry.name} {names[0]}" if len(names) == 1 else f"{names[0]} {entry.name} {names[1]}"


def _arguments(arguments: tuple[Argument, ...], listed: set[tuple[str, ...]]) -> str:
    """The choices and defaults in words. Choices are added to `listed`, so that a table spells them out only once."""
    notes = []
    for each in arguments:
        facts = []
        if each.choices in listed:
            facts.append("one of the choices above")
        elif each.choices:
            facts.append(series([f'`"{choice}"`' for choice in each.choices], "or"))
            listed.add(each.choices)
        if each.default is TODAY:
            facts.append("by default `today`")
        elif each.default is not REQUIRED:
            facts.append(f'by default `"{each.default}"`')
        if facts:
            notes.append(f"`{each.name}` is {', and '.join(facts)}.")
    return " ".join(notes)


def _row(form: str, entry: Function | Reducer, *more: str) -> str:
    meaning = " ".join(" ".join([inspect.getdoc(entry.compute) or "", *more]).split())
    return f"| `{form}` | {meaning}<br>`{entry.example[0]}` is `{entry.example[1]}`. |"


def _function(overloads: list[Function], listed: set[tuple[str, ...]]) -> str:
    """One row for the overloads that share a definition."""
    forms = "`<br>`".join(dict.fromkeys(map(_form, overloads)))
    return _row(forms, overloads[0], _arguments(overloads[0].arguments, listed))


def _aggregate(entry: Reducer, listed: set[tuple[str, ...]]) -> str:
    clauses = "value"
    if entry.weighted:
        clauses += " [weighted by w]"
    if entry.ordered:
        clauses += " [by order]"
    form = signature(entry.name, entry.options, subject=clauses)
    empty = show(entry.empty, entry.result if isinstance(entry.result, Type) else NUMBER)
    without_rows = "" if entry.empty is None else f"With no rows, it gives {empty}."
    return _row(form, entry, _arguments(entry.options, listed), without_rows)


def reference() -> str:
    parts = [_INTRODUCTION]
    for topic in TOPICS:
        functions = [
            each for entries in FUNCTIONS.values() for each in entries if each.compute.__module__ == topic.__name__
        ]
        reducers = [each for each in REDUCERS.values() if each.compute.__module__ == topic.__name__]
        listed: set[tuple[str, ...]] = set()
        rows = [_function(list(same), listed) for _, same in groupby(functions, key=lambda each: each.compute)]
        rows += [_aggregate(each, listed) for each in reducers]
        table = "\n".join(["| Form | Meaning and example |", "|---|---|", *rows])
        parts.append(f"## {topic.__doc__}\n")
        if reducers:
            parts.append(_AGGREGATES)
        parts.append(table + "\n")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
