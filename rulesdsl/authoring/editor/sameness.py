"""The proof of a rename: two compiled rulebooks that differ in nothing but one name."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from attrs import fields, has

from rulesdsl.graph.formulas import Needs
from rulesdsl.graph.provenance import Span
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import Type

# These say how and where a rule is written. `outline` and `shown` repeat a formula that each of its uses holds.
_SPELLING = {"place", "text", "sources", "lints", "outline", "shown"}
# Only these fields hold names. Any other must stay exactly as it is, so one that is forgotten here refuses a rename.
_NAMES = {"name", "column", "alias", "on", "per", "weight", "time", "unknown", "since", "until", "arguments"}
_KEYED_BY_NAMES = {"columns", "parameters", "sets", "values", "formulas"}


def differ_only_in_name(before: Rulebook, after: Rulebook, old: str, new: str) -> bool:
    """Whether the graphs are the same, node for node, but for `new` in place of `old` in names that stay inside."""
    return _seen_outside(before) == _seen_outside(after) and _Comparison(old, new).same(before, after, "")


def _seen_outside(rulebook: Rulebook) -> list[object]:
    """The names that data files, output and ledgers use."""
    return [
        [(spec.name, *spec.columns) for spec in rulebook.inputs.values()],
        [(each.name, *(value.name for value in each.values)) for each in rulebook.dimensions.values()],
        [
            (benchmark.name, *(column.value.name for column in benchmark.publication.columns))
            for benchmark in rulebook.benchmarks.values()
        ],
    ]


@cache
def _compared(kind: Any) -> list[str]:
    return [each.name for each in fields(kind) if each.name not in _SPELLING]


class _Comparison:
    def __init__(self, old: str, new: str) -> None:
        self.old = old
        self.new = new

    def same(self, before: object, after: object, field: str) -> bool:
        """Compares what two nodes hold under a field of this name."""
        if type(before) is not type(after):
            return False
        if before is None or isinstance(before, Type | Needs | Span):
            return before == after
        if isinstance(before, str) and isinstance(after, str) and field in _NAMES:
            return self._same_name(before, after)
        if isinstance(before, tuple) and isinstance(after, tuple):
            return len(before) == len(after) and all(self.same(a, b, field) for a, b in zip(before, after, strict=True))
        if isinstance(before, Mapping) and isinstance(after, Mapping):
            same_keys = self.same(tuple(before), tuple(after), "name" if field in _KEYED_BY_NAMES else "")
            return same_keys and self.same(tuple(before.values()), tuple(after.values()), "")
        if has(kind := type(before)):
            return all(self.same(getattr(before, name), getattr(after, name), name) for name in _compared(kind))
        return before == after

    def _same_name(self, before: str, after: str) -> bool:
        """A name may have parts, as `alias.column` and `benchmark/level/value` do."""
        if before == after:
            return True
        parts_before, parts_after = re.split("[./]", before), re.split("[./]", after)
        if len(parts_before) != len(parts_after):
            return False
        return all(a == b or (a, b) == (self.old, self.new) for a, b in zip(parts_before, parts_after, strict=True))
