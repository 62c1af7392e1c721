"""Free text in an input that nearly spells a text which the rules look for, and so quietly misses their test."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from rulesdsl.data.rows import ROW
from rulesdsl.data.table import Table
from rulesdsl.graph.formulas import Call, Cell, Constant, Formula, ParameterRef
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Problem, warning
from rulesdsl.spelling import fold

_COMPARISONS = ("=", "!=", "in", "overlaps")
_MOST_TEXTS = 10_000  # a column with more holds identifiers, not categories
_MOST_REPORTED = 5


def near_misses(rulebook: Rulebook, tables: Mapping[str, Table]) -> Iterator[Problem]:
    sought = _sought(rulebook)
    for spec in rulebook.inputs.values():
        table = tables[spec.name]
        for name, column in spec.columns.items():
            is_free = not (column.type.choices or column.type.dimension or column.type.verbatim)
            if is_free and sought.get(name) and table.height and len(table.texts(name)) <= _MOST_TEXTS:
                yield from _in_column(table, name, sought[name])


def _in_column(table: Table, name: str, sought: set[str]) -> Iterator[Problem]:
    misses = []
    for code, cell in enumerate(table.texts(name)):
        misses += [(code, text, meant) for text in _texts_in(cell) if (meant := _meant(text, sought))]
    for code, text, meant in misses[:_MOST_REPORTED]:
        rows = (part.filter(part[name].series == code) for part in table.parts())
        first = next((found[ROW].series[0] for found in rows if found.height), None)
        if first is not None:
            message = f"`{text[:40]}` in column `{name}` is not `{meant}`, which the rules look for."
            remedy = "If it should count as that, spell it so. Separate the items of a list with commas."
            yield warning("near-miss", message, table.place(first, name), remedy)


def _sought(rulebook: Rulebook) -> dict[str, set[str]]:
    """By column name, the texts that any rule compares it with."""
    found: dict[str, set[str]] = defaultdict(set)
    parts = (*rulebook.sets.values(), *rulebook.values.values(), *rulebook.benchmarks.values())
    for node in (node for part in parts for node in descendants(part)):
        if isinstance(node, Call) and node.function in _COMPARISONS:
            for cell, other in (node.arguments, node.arguments[::-1]):
                if isinstance(cell, Cell) and cell.type.kind in (Kind.TEXT, Kind.LIST):
                    found[cell.column.rpartition(".")[2]].update(_written_texts(other, rulebook))
    return found


def _written_texts(formula: Formula, rulebook: Rulebook) -> list[str]:
    if isinstance(formula, Constant):
        return _texts_in(formula.value)
    if isinstance(formula, ParameterRef):
        return [text for value in rulebook.parameters[formula.name].all_values for text in _texts_in(value)]
    return []


def _texts_in(value: Scalar) -> list[str]:
    """A text, or the items of a list."""
    items = value if isinstance(value, tuple) else [value]
    return [item for item in items if item and isinstance(item, str)]


def _meant(text: str, sought: set[str]) -> str | None:
    """The sought text that differs from this one only in punctuation, or is one of the text's words."""
    if fold(text) in map(fold, sought):
        return None
    spellings = {"".join(_words(text)), *_words(text)} - {""}
    return next((each for each in sorted(sought) if "".join(_words(each)) in spellings), None)


def _words(text: str) -> list[str]:
    return list(map(fold, re.findall(r"[^\W_]+", text)))
