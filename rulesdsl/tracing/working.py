"""A level's formula taken apart into steps, each a sum of figures and earlier steps."""

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from rulesdsl.engine.coordinates import Coordinates, axes_of
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.ordering import text_order
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.generated import column_of, rows_of
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.graph import formulas as f
from rulesdsl.graph.sets import Each, Sequence
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.problems import RulesError
from rulesdsl.tracing.cuts import Cut, cuts_before
from rulesdsl.tracing.figures import Figures
from rulesdsl.tracing.terms import (
    Applied,
    Expression,
    Given,
    StepNumber,
    TermColumn,
    TermTable,
    is_arithmetic,
    table_of,
)

_MOST_STEPS = 300  # past this, named values are no longer taken apart
_MOST_TERMS_IN_STEPS = 12  # a longer sum over days or keys has each term on one line
_DEEPEST_ON_A_LINE = 2  # named values within named values


class Step(NamedTuple):
    formula: f.Formula
    at: Coordinates
    value: Scalar
    expression: Expression | None = None  # None for a figure that is given, or that comes from `table`
    choices: tuple[str, ...] = ()  # why each `if` and `otherwise` in it went as it did
    table: TermTable | None = None


class Working(NamedTuple):
    steps: list[Step]  # each after those that it reads, so the level's value is last
    cuts: list[Cut]


def working_of(formula: f.Formula, at: Coordinates, evaluator: Evaluator, figures: Figures) -> Working:
    """Call while rules see what the level saw."""
    maker = _Maker(evaluator, figures)
    maker.finish(formula, at)
    return Working(maker.steps, list(maker.cuts.values()))


class _Maker:
    def __init__(self, evaluator: Evaluator, figures: Figures) -> None:
        self.steps: list[Step] = []
        self.cuts: dict[Hashable, Cut] = {}
        self._evaluator = evaluator
        self._value = evaluator.value
        self._figures = figures
        self._numbers: dict[Hashable, StepNumber] = {}
        self._choices: list[str] = []
        self._open_chains: set[str] = set()

    def finish(self, formula: f.Formula, at: Coordinates) -> None:
        last = self._expression(formula, at)
        if self._choices or not isinstance(last, StepNumber) or last.number != len(self.steps) - 1:
            self.steps.append(Step(formula, at, self._value(formula, at), last, tuple(self._choices)))

    def _expression(self, node: f.Formula, at: Coordinates) -> Expression:
        if node.type.kind != Kind.NUMBER or isinstance(node, f.Constant | f.Cell):
            return Given(self._value(node, at), node.type)
        if isinstance(node, f.Move) and (there := self._evaluator.destination(node)(at)):
            return self._expression(node.target, there)
        if isinstance(node, f.Call) and node.function in ("if", "otherwise", "outer"):
            return self._expression(self._branch(node, at), at)
        if isinstance(node, f.Call) and is_arithmetic(node):
            return Applied(node, [self._expression(part, at) for part in node.arguments])
        return self._step(node, at)

    def _branch(self, node: f.Call, at: Coordinates) -> f.Formula:
        first, taken = node.arguments[0], self._evaluator.needed(node, at)[-1]
        reasons = Reasons(self._evaluator, of_choices=True)
        if node.function == "if":
            said, opening = reasons.of_condition(first, at), f"`{first.text}` is "
            verdict = "true" if self._value(first, at) else "false"
            self._choices.append(said if said.startswith(opening) else f"{opening}{verdict}, as {said}")
        elif taken is not first:
            self._choices.append(reasons.of_missing(first, at))
        return taken

    def _step(self, node: f.Formula, at: Coordinates) -> StepNumber:
        own, value = self._evaluator.space.only(at, axes_of(node.needs)), self._value(node, at)
        # A formula that reads a row is told apart by its answer too.
        name = node.name if isinstance(node, f.ValueRef | f.ParameterRef) else (node.text, value)
        if isinstance(node, f.FixingRef):
            name = node.benchmark
        if (name, own) not in self._numbers:
            outer, self._choices = self._choices, []
            step = self._taken_apart(Step(node, own, value), at)
            self.steps.append(step._replace(choices=tuple(self._choices)))
            self._choices = outer
            self._numbers[name, own] = StepNumber(len(self.steps) - 1)
        return self._numbers[name, own]

    def _taken_apart(self, step: Step, at: Coordinates) -> Step:
        node = step.formula
        if step.value is None or len(self.steps) > _MOST_STEPS:
            return step
        if isinstance(node, f.ValueRef):
            return step._replace(expression=self._definition(node, at))
        if isinstance(node, f.Apply):
            return step._replace(expression=self._expression(node.body, at))
        if isinstance(node, f.Call):
            return step._replace(expression=Applied(node, [self._expression(part, at) for part in node.arguments]))
        if not isinstance(node, f.Aggregate) or node.source is None:
            return step
        if isinstance(node.source, Each | Sequence):
            return step._replace(table=self._generated(node, node.source, at))
        figure = self._figures.of([(node, step.at)])[node, step.at]
        for cut in cuts_before(figure):
            self.cuts.setdefault((cut.step, cut.at, cut.group), cut)
        with suppress(Failure, RulesError):  # a part of a column's formula may have no answer apart from the whole
            return step._replace(table=table_of(figure, lambda part: self._expression(part, step.at)))
        return step

    def _definition(self, node: f.ValueRef, at: Coordinates) -> Expression | None:
        """Of a chain, only the last link is taken apart."""
        value = self._evaluator.rulebook.values[node.name]
        if not value.chained:
            return self._expression(value.formula, at)
        if node.name in self._open_chains:
            return None
        self._open_chains.add(node.name)
        expression = self._expression(value.formula, at)
        self._open_chains.remove(node.name)
        return expression

    def _generated(self, node: f.Aggregate, source: Each | Sequence, at: Coordinates) -> TermTable | None:
        there, rows = rows_of(node, source, self._evaluator)(at)
        if there is None:
            return None
        name, left_out = column_of(source), []
        if node.where:
            reasons = Reasons(self._evaluator)
            for row in rows:
                if not self._value(node.where, row):
                    left_out.append((_member(row, name), reasons.of_condition(node.where, row)))
            rows = [row for row in rows if self._value(node.where, row)]
        if node.by:
            rows = sorted(rows, key=partial(self._rank, node.by))
        columns = [TermColumn(name, source.shape.columns[name], [_member(row, name) for row in rows])]
        value = weight = None
        if node.value:
            value = len(columns)
            columns.append(self._column(node.value, rows))
        if node.weight:
            weight = len(columns)
            columns.append(self._column(node.weight, rows))
        options = [self._value(option, there) for option in node.options] if rows else []
        return TermTable(node, columns, value, weight, options, [[] for _ in rows], left_out)

    def _rank(self, by: f.Formula, row: Coordinates) -> tuple[bool, Any]:
        """Missing comes first."""
        rank = self._value(by, row)
        if isinstance(rank, str):
            return True, text_order(by.type, self._evaluator.rulebook.dimensions)(rank)
        return rank is not None, rank

    def _column(self, formula: f.Formula, rows: list[Coordinates]) -> TermColumn:
        column = TermColumn(formula.text, formula.type, [self._value(formula, row) for row in rows])
        if formula.type.kind != Kind.NUMBER:
            return column
        if len(rows) > _MOST_TERMS_IN_STEPS:
            return column._replace(by_row=[self._on_one_line(formula, row, _DEEPEST_ON_A_LINE) for row in rows])
        return column._replace(by_row=[self._expression(formula, row) for row in rows])

    def _on_one_line(self, node: f.Formula, at: Coordinates, depth: int) -> Expression:
        if isinstance(node, f.Move) and (there := self._evaluator.destination(node)(at)):
            return self._on_one_line(node.target, there, depth)
        if isinstance(node, f.Call) and is_arithmetic(node):
            return Applied(node, [self._on_one_line(part, at, depth) for part in node.arguments])
        if isinstance(node, f.Apply):
            return self._on_one_line(node.body, at, depth)
        if isinstance(node, f.ValueRef) and depth and not node.needs.chained:
            return self._on_one_line(self._evaluator.rulebook.values[node.name].formula, at, depth - 1)
        return Given(self._value(node, at), node.type)


def _member(row: Coordinates, column: str) -> Scalar:
    assert row.row is not None
    return row.row.cells[column]
