"""Warnings about rules that can have no effect."""

from collections.abc import Iterator, Mapping

from rulesdsl.compiler.context import Compilation
from rulesdsl.compiler.late_windows import late_windows
from rulesdsl.functions.logic import COMPARISONS
from rulesdsl.graph.formulas import (
    Aggregate,
    Call,
    Cell,
    Constant,
    FixingRef,
    Formula,
    Move,
    ParameterRef,
    Value,
    ValueRef,
)
from rulesdsl.graph.rulebook import Benchmark, Dimension, Input, InputColumn, Level, Parameter, Rulebook, schedule_among
from rulesdsl.graph.sets import (
    Derive,
    Pipeline,
    listed_columns,
)
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Problem, warning


def lint(rulebook: Rulebook, book: Compilation) -> Iterator[Problem]:
    """The warnings for a rulebook that has compiled without an error."""
    yield from _unused_declarations(rulebook, book)
    yield from _unused_columns(rulebook, book)
    yield from _self_comparisons(rulebook)
    yield from late_windows(rulebook)
    for benchmark in rulebook.benchmarks.values():
        yield from _own_fixings(rulebook, benchmark)
        for index, level in enumerate(benchmark.levels):
            if level.value is not None and (reason := _why_unreachable(rulebook, benchmark, index)):
                message = f"Level `{level.id}` can never set the fixing: {reason}."
                remedy = "Reorder it, or mark it `adopted: false`."
                yield warning("unreachable-level", message, level.about.place, remedy)


def _unused_declarations(rulebook: Rulebook, book: Compilation) -> Iterator[Problem]:
    sections: dict[str, Mapping[str, Dimension | Parameter | Input | Pipeline | Value]] = {
        "dimension": rulebook.dimensions,
        "parameter": rulebook.parameters,
        "input": rulebook.inputs,
        "set": rulebook.sets,
        "value": {name: value for name, value in rulebook.values.items() if not value.local},
    }
    for kind, declared in sections.items():
        for name, node in declared.items():
            if name not in book.used:
                yield warning("unused", f"The {kind} `{name}` is never used.", node.about.place, "Use it or remove it.")
    for key, _ in book.root.section("formulas"):
        if key.text not in rulebook.formulas and key.place.file == book.root.place.file:
            yield warning("unused", f"The formula `{key.text}` is never used.", key.place, "Use it or remove it.")


def _unused_columns(rulebook: Rulebook, book: Compilation) -> Iterator[Problem]:
    columns: list[InputColumn | Value] = []
    for spec in rulebook.inputs.values():
        if spec.name in book.used:
            columns += spec.columns.values()
    for pipeline in rulebook.sets.values():
        for step in pipeline.steps:
            columns += (step.column,) if isinstance(step, Derive) else listed_columns(step)
    for column in columns:
        if column.name not in (*book.used_columns, "date", *rulebook.dimensions):
            message = f"No rule reads the column `{column.name}`."
            yield warning("unused", message, column.about.place, "Use it or remove it.")


def _self_comparisons(rulebook: Rulebook) -> Iterator[Problem]:
    """Warns where an aggregate's `where` compares a figure of each row with itself, perhaps under a second name."""
    nodes = list(descendants(rulebook))
    derived = {node.column.name: node.column.formula for node in nodes if isinstance(node, Derive)}

    def meaning(formula: Formula) -> str:
        formula = formula.target if isinstance(formula, Move) and formula.implied else formula
        if isinstance(formula, ValueRef):
            return rulebook.values[formula.name].formula.text
        return derived.get(formula.column, formula).text if isinstance(formula, Cell) else formula.text

    for node in nodes:
        if not isinstance(node, Aggregate) or node.where is None:
            continue
        for call in descendants(node.where):
            if not isinstance(call, Call) or call.function not in COMPARISONS:
                continue
            left, right = call.arguments
            if left.needs.row and right.needs.row and meaning(left) == meaning(right):
                message = f"`{left.text}` and `{right.text}` are both read for the same row, so are always equal."
                remedy = "For the aggregate's own key, write `outer(...)`. For other rows, use `join` or `preceding`."
                yield warning("same-row", message, call.place, remedy)


def _own_fixings(rulebook: Rulebook, benchmark: Benchmark) -> Iterator[Problem]:
    """Warns of a level that reads a fixing of today which cannot have been set.

    A level sees today's fixings from earlier levels only. So the first sees none, and none sees the one it sets.
    """
    adopted = [level for level in benchmark.levels if level.value is not None]
    sees_earlier_times = schedule_among(benchmark.by, rulebook.dimensions) is not None
    for level in adopted:
        for formula in (*(test.condition for test in level.thresholds), level.value):
            if formula is None or benchmark.name not in formula.needs.same_day:
                continue
            if level is adopted[0] and not sees_earlier_times:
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
        is_false = isinstance(test.condition, Constant) and not test.condition.value
        if is_false and first in test.span and last in test.span:
            return f"`{test.name}` never holds"
    for earlier in benchmark.levels[:index]:
        if first in earlier.span and last in earlier.span and _takes_all_of(earlier, level, rulebook):
            return f"level `{earlier.id}` applies whenever it would"
    return None


def _takes_all_of(earlier: Level, level: Level, rulebook: Rulebook) -> bool:
    """Whether the earlier level surely sets the fixing whenever `level` would."""
    if earlier.value is None or level.value is None:
        return False
    if not earlier.thresholds and _always_present(earlier.value, rulebook):
        return True
    # The same words can give another answer later, if they read today's fixings or a level's own values.
    formulas = [earlier.value, *(test.condition for test in earlier.thresholds)]
    if earlier.values or any(formula.needs.same_day for formula in formulas):
        return False
    earlier_tests = {(test.condition.text, test.span) for test in earlier.thresholds}
    own_tests = {(test.condition.text, test.span) for test in level.thresholds}
    if not earlier_tests <= own_tests:
        return False
    return earlier.value.text == level.value.text or _always_present(earlier.value, rulebook)


def _always_present(formula: Formula, rulebook: Rulebook) -> bool:
    if isinstance(formula, Call):
        present = [_always_present(argument, rulebook) for argument in formula.arguments]
        return any(present) if formula.function == "otherwise" else all(present)
    if isinstance(formula, ParameterRef):
        return None not in rulebook.parameters[formula.name].all_values
    if isinstance(formula, ValueRef):
        formula = rulebook.values[formula.name].formula
    return isinstance(formula, Constant) and formula.value is not None
