"""Inputs whose rows stand until further notice, so that their dates say nothing of which days to run."""

from rulesdsl.graph.formulas import Aggregate, Call, Cell, Formula
from rulesdsl.graph.rulebook import Input, Rulebook
from rulesdsl.graph.sets import InputRows, Pipeline, Window
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import descendants


def is_policy_table(spec: Input, column: str | None, rulebook: Rulebook) -> bool:
    """Whether every rule that reads the input reaches back without limit along its date `column`."""
    if column is None or spec.columns[column].type.kind != Kind.DATE:
        return False
    readings = reaching_back = 0
    for node in descendants(rulebook):
        if _is_input(node, spec):
            readings += 1
        elif isinstance(node, Pipeline | Aggregate) and _is_input(node.source, spec) and _reaches_back(node, column):
            reaching_back += 1
    return readings > 0 and reaching_back == readings


def _is_input(node: object, spec: Input) -> bool:
    return isinstance(node, InputRows) and node.name == spec.name


def _reaches_back(reader: Pipeline | Aggregate, column: str) -> bool:
    if isinstance(reader, Pipeline):
        first = reader.steps[0] if reader.steps else None
        if not isinstance(first, Window) or not _is_column(first.on, column):
            return False
        return first.opens is None or first.carry is not None
    where = reader.where
    return isinstance(where, Call) and where.function in ("<", "<=") and _is_column(where.arguments[0], column)


def _is_column(formula: Formula, column: str) -> bool:
    return isinstance(formula, Cell) and formula.column == column
