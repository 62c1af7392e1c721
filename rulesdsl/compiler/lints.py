"""Warnings about rules that can have no effect."""

from collections.abc import Iterator, Mapping
from typing import Any

from rulesdsl.compiler.calls import COMPARISONS
from rulesdsl.compiler.context import Compilation
from rulesdsl.graph.formulas import Aggregate, Call, Cell, Constant, FixingRef, Formula, Move, ParameterRef, ValueRef
from rulesdsl.graph.rulebook import Benchmark, Level, Rulebook
from rulesdsl.graph.sets import Derive, Group, Preceding
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Problem, warning


def lint(rulebook: Rulebook, book: Compilation) -> Iterator[Problem]:
    values = {name: value for name, value in rulebook.values.items() if not value.local}
    sections: dict[str, Mapping[str, Any]]
    sections = {"parameter": rulebook.parameters, "input": rulebook.inputs, "set": rulebook.sets, "value": values}
    for kind, declared in {"dimension": rulebook.dimensions, **sections}.items():
        for name, node in declared.items():
            if name not in book.used:
                yield warning("unused", f"The {kind} `{name}` is never used.", node.about.place, "Use it or remove it.")
    columns = [
        (c.name, c.about) for spec in rulebook.inputs.values() if spec.name in book.used for c in spec.columns.values()
    ]
    for step in (step for pipeline in rulebook.sets.values() for step in pipeline.steps):
        made = (
            [step.column] if isinstance(step, Derive) else step.columns if isinstance(step, Group | Preceding) else []
        )
        columns += [(column.name, column.about) for column in made]
    for name, about in columns:
        if name not in (*book.used_columns, "date", *rulebook.dimensions):
            yield warning("unused", f"No rule reads the column `{name}`.", about.place, "Use it or remove it.")
    yield from _self_comparisons(rulebook)
    for benchmark in rulebook.benchmarks.values():
        yield from _own_fixings(rulebook, benchmark)
        for index, level in enumerate(benchmark.levels):
            if level.value is not None and (reason := _why_unreachable(rulebook, benchmark, index)):
                message = f"Level `{level.id}` can never set the fixing: {reason}."
                yield warning(
                    "unreachable-level", message, level.about.place, "Reorder it, or mark it `adopted: false`."
                )


def _self_comparisons(rulebook: Rulebook) -> Iterator[Problem]:
    """A second name does not hold a figure still within an aggregate: each row is compared with itself."""
    nodes = list(descendants(rulebook))
    derived = {node.column.name: node.column.formula for node in nodes if isinstance(node, Derive)}

    def meaning(formula: Formula) -> str:
        formula = formula.target if isinstance(formula, Move) and formula.implied else formula
        if isinstance(formula, ValueRef):
            return rulebook.values[formula.name].formula.text
        return derived.get(formula.column, formula).text if isinstance(formula, Cell) else formula.text

    for where in (node.where for node in nodes if isinstance(node, Aggregate) and node.where):
        for call in (node for node in descendants(where) if isinstance(node, Call) and node.function in COMPARISONS):
            left, right = call.arguments
            if left.needs.row and right.needs.row and meaning(left) == meaning(right):
                message = f"`{left.text}` and `{right.text}` are both read for the same row, so are always equal."
                remedy = "For the aggregate's own key, write `outer(...)`. For other rows, use `join` or `preceding`."
                yield warning("same-row", message, call.place, remedy)


def _own_fixings(rulebook: Rulebook, benchmark: Benchmark) -> Iterator[Problem]:
    """A level sees today's fixings from earlier levels only. So the first sees none, and none sees the one it sets."""
    adopted = [level for level in benchmark.levels if level.value is not None]
    for level in adopted:
        for formula in (*(test.condition for test in level.thresholds), level.value):
            if formula is None or benchmark.name not in formula.needs.same_day:
                continue
            if level is adopted[0]:
                message = f"The first level reads today's `{benchmark.name}`, which no level has set yet."
            elif _reads_unmoved(formula, benchmark.name, rulebook, set()):
                message = f"Level `{level.id}` reads the very fixing that it is to set."
            else:
                continue
            remedy = "Move it to an earlier day, or read in a later level a key that an earlier one has set."
            yield warning("always-missing", f"{message} That is always missing.", formula.place, remedy)


def _reads_unmoved(formula: Formula, benchmark: str, rulebook: Rulebook, seen: set[str]) -> bool:
    if isinstance(formula, ValueRef) and formula.name not in seen:
        seen.add(formula.name)
        return _reads_unmoved(rulebook.values[formula.name].formula, benchmark, rulebook, seen)
    if isinstance(formula, Call):
        return any(_reads_unmoved(argument, benchmark, rulebook, seen) for argument in formula.arguments)
    return isinstance(formula, FixingRef) and formula.benchmark == benchmark


def _why_unreachable(rulebook: Rulebook, benchmark: Benchmark, index: int) -> str | None:
    level = benchmark.levels[index]
    spans = (rulebook.span, benchmark.span, level.span)
    first, last = max(span.first for span in spans), min(span.last for span in spans)
    if last < first:
        return "it is in force on none of the benchmark's days"
    for test in level.thresholds:
        if (
            isinstance(test.condition, Constant)
            and not test.condition.value
            and first in test.span
            and last in test.span
        ):
            return f"`{test.name}` never holds"
    for earlier in benchmark.levels[:index]:
        if first in earlier.span and last in earlier.span and _takes_all_of(earlier, level, rulebook):
            return f"level `{earlier.id}` applies whenever it would"
    return None


def _takes_all_of(earlier: Level, level: Level, rulebook: Rulebook) -> bool:
    if earlier.value is None or level.value is None:
        return False
    if not earlier.thresholds and _always_present(earlier.value, rulebook):
        return True
    # The same words can give another answer later, if they read today's fixings or a level's own values.
    formulas = [earlier.value, *(test.condition for test in earlier.thresholds)]
    if earlier.values or any(formula.needs.same_day for formula in formulas):
        return False
    implied = {(t.condition.text, t.span) for t in earlier.thresholds} <= {
        (t.condition.text, t.span) for t in level.thresholds
    }
    return implied and (earlier.value.text == level.value.text or _always_present(earlier.value, rulebook))


def _always_present(formula: Formula, rulebook: Rulebook) -> bool:
    if isinstance(formula, Call):
        present = [_always_present(argument, rulebook) for argument in formula.arguments]
        return any(present) if formula.function == "otherwise" else all(present)
    if isinstance(formula, ParameterRef):
        return None not in rulebook.parameters[formula.name].all_values
    if isinstance(formula, ValueRef):
        return isinstance(rulebook.values[formula.name].formula, Constant) and _always_present(
            rulebook.values[formula.name].formula, rulebook
        )
    return isinstance(formula, Constant) and formula.value is not None
