"""The warning that a window reaches back to a day whose rows have already been left out."""

from collections.abc import Iterator
from fractions import Fraction

from rulesdsl.graph.formulas import Call, Cell, Formula, ParameterRef, Today, ValueRef
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.sets import InputRows, MovedSet, RowSet, SetRef, Union, Window
from rulesdsl.graph.types import Kind
from rulesdsl.problems import Problem, warning


def late_windows(rulebook: Rulebook) -> Iterator[Problem]:
    """A warning for each window on a timestamp that opens on an earlier day, and that gets only one day's rows."""
    for pipeline in rulebook.sets.values():
        for step in pipeline.steps:
            if not isinstance(step, Window) or step.opens is None:
                continue
            if not isinstance(step.on, Cell) or not _is_before_today(step.opens.limit, rulebook):
                continue
            for name in sorted(_inputs_of_the_day(pipeline.source, rulebook, {})):
                column = rulebook.inputs[name].columns.get(step.on.column)
                if column is not None and column.type.kind == Kind.TIMESTAMP:
                    message = f"This window opens on an earlier day, but gets only the `{name}` whose `date` is today."
                    remedy = f"Make it the first step of a set that has just `from: {name}`."
                    yield warning("bad-step", message, step.about.place, remedy)


def _inputs_of_the_day(rows: RowSet, rulebook: Rulebook, known: dict[str, set[str]]) -> set[str]:
    """The inputs from which the set takes only the rows whose `date` is the day. `known` keeps it for named sets."""
    if isinstance(rows, InputRows) and "date" in rows.shape.matched:
        return {rows.name}
    if isinstance(rows, SetRef):
        if rows.name not in known:
            known[rows.name] = _inputs_of_the_day(rulebook.sets[rows.name].source, rulebook, known)
        return known[rows.name]
    if isinstance(rows, MovedSet) and rows.date is None:
        return _inputs_of_the_day(rows.source, rulebook, known)
    if isinstance(rows, Union):
        sources = [_inputs_of_the_day(source, rulebook, known) for source in rows.sources]
        if all(sources):  # otherwise the earlier rows may come from another of them
            return set().union(*sources)
    return set()


def _is_before_today(formula: Formula, rulebook: Rulebook) -> bool:
    """Whether a date or timestamp is plainly written as one of an earlier day."""
    if isinstance(formula, ValueRef):
        value = rulebook.values[formula.name]
        return not formula.needs.chained and _is_before_today(value.formula, rulebook)
    if not isinstance(formula, Call):
        return False
    first = formula.arguments[0]
    if formula.function == "business_day":
        return _is_negative(first, rulebook) and isinstance(formula.arguments[1], Today)
    if formula.function == "-" and isinstance(first, Today):
        return True
    return formula.function in ("at", "at_in_zone", "-") and _is_before_today(first, rulebook)


def _is_negative(count: Formula, rulebook: Rulebook) -> bool:
    if isinstance(count, ParameterRef):
        values = rulebook.parameters[count.name].all_values
        return any(isinstance(value, int | Fraction) and value < 0 for value in values)
    return isinstance(count, Call) and count.function == "-" and len(count.arguments) == 1
