"""A fixing's working as plain data: its steps with the figures put in, its terms, and its cuts.

An expression is a list: `["figure", TEXT, DIGITS]`, `["step", NUMBER]`, `["column", NUMBER]`, or `["call", NAME, ...]`
with an expression for each argument. DIGITS is the plain number to 20 significant digits, or null for another kind.
"""

from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import accumulate
from typing import Any, assert_never

from rulesdsl.auditing.explanation.rows import InputRows
from rulesdsl.auditing.explanation.showing import share_text
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.run import Run
from rulesdsl.functions.showing import show_number
from rulesdsl.graph import formulas as f
from rulesdsl.graph.types import NUMBER, Kind, Number, Scalar
from rulesdsl.tracing.cuts import Cut, Tally
from rulesdsl.tracing.terms import Applied, ColumnNumber, Expression, Given, StepNumber, TermColumn, TermTable
from rulesdsl.tracing.working import Step, Working
from rulesdsl.wording.binding import BINDING, TIGHTEST

_TWENTY_DIGITS = Context(prec=20)
_STRADDLING = {
    "pro_rata": "A row that a cut passes through keeps its part inside the cuts.",
    "keep_whole": "A row that a cut passes through is kept whole.",
    "drop_whole": "A row that a cut passes through is dropped whole.",
}


def digits(value: Scalar) -> str | None:
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        return None
    top, bottom = value.as_integer_ratio()
    # A long chain's fractions have more digits than are worth converting.
    spare = max(min(top.bit_length(), bottom.bit_length()) - 128, 0)
    return str(_TWENTY_DIGITS.divide(Decimal(top >> spare), Decimal(bottom >> spare)))


class WorkingWriter:
    def __init__(self, run: Run, rows: InputRows, where: Callable[[Coordinates], dict[str, Any]]) -> None:
        self._book = run.rulebook
        self._rows = rows
        self._showing = rows.shower.of
        self._where = where
        self._cuts: dict[int, tuple[Cut, dict[str, Any]]] = {}  # by id, which the kept cut holds on to

    def steps(self, working: Working) -> list[dict[str, Any]]:
        return [self._step(step, working.steps) for step in working.steps]

    def cut(self, cut: Cut) -> dict[str, Any]:
        """A cut that many fixings share is worded once."""
        if id(cut) not in self._cuts:
            self._cuts[id(cut)] = cut, self._cut(cut)
        return self._cuts[id(cut)][1]

    def _cut(self, cut: Cut) -> dict[str, Any]:
        step, total = cut.step, sum(cut.weights)
        low, high = cut.lowest, total - cut.highest
        ends = list(accumulate(cut.weights))
        columns = [self._cells(column) for column in cut.columns]
        if step.weight:
            summary = (
                f"The rows are ranked by `{step.by.text}`, and their `{step.weight}` adds up to {show_number(total)}. "
                f"Of that, {show_number(cut.lowest)} goes at the low end and {show_number(cut.highest)} at the high, "
                f"so the cuts fall at a running total of {show_number(low)} and of {show_number(high)}. "
                f"{_STRADDLING.get(str(cut.straddling), '')}"
            )
            kept = [_kept(cut, index, end, low, high) for index, end in enumerate(ends)]
            for name, numbers in ((step.weight, cut.weights), ("running total", ends), ("kept", kept)):
                columns.append(self._cells(TermColumn(name, NUMBER, list(numbers))))
        else:
            summary = (
                f"The {total:,} rows are ranked by `{step.by.text}`. "
                f"The lowest {show_number(cut.lowest)} and the highest {show_number(cut.highest)} go."
            )
        columns.append({"name": "fate", "cells": ["kept" if kept else "trimmed" for kept in cut.kept]})
        group = [self._showing(part.type)(value) for part, value in zip(step.per, cut.group, strict=True)]
        heading = {"set": cut.owner, **self._where(cut.at), "group": group, "summary": summary.strip()}
        return heading | {"columns": columns, "rows": cut.rows}

    def tally(self, tally: Tally) -> dict[str, Any]:
        columns = [self._cells(column) for column in tally.columns]
        if tally.node.where:
            columns.append({"name": tally.node.where.text, "cells": ["yes" if each else "no" for each in tally.passes]})
        return {"formula": tally.node.text, **self._where(tally.at), "columns": columns}

    def _step(self, step: Step, steps: Sequence[Step]) -> dict[str, Any]:
        node, is_last = step.formula, step is steps[-1]
        name, formula = node.text, None
        if isinstance(node, f.ValueRef):
            value = self._book.values[node.name]
            name, formula = value.name, value.formula.text
        elif isinstance(node, f.Apply):
            formula = node.body.text
        elif isinstance(node, f.FixingRef):
            name = node.benchmark
        elif isinstance(node, f.ParameterRef):
            name = node.name
        return {
            "name": name,
            **self._where(step.at),
            "kind": "sum" if is_last and step.expression else _kind_of(step),
            "formula": formula if step.expression else None,
            "figures": self._with_figures(step.expression, steps)[0] if step.expression else None,
            "choices": list(step.choices),
            "result": self._showing(node.type)(step.value),
            "digits": digits(step.value),
            "expression": self._written(step.expression) if step.expression else None,
            "terms": self._table(step.table, steps) if step.table else None,
        }

    def _table(self, table: TermTable, steps: Sequence[Step]) -> dict[str, Any]:
        columns = [self._column(column, steps) for column in table.columns]
        if table.weight is not None:
            weights = [each if isinstance(each, int | Fraction) else 0 for each in table.columns[table.weight].listed]
            if total := sum(weights):
                shares = [share_text(Fraction(weight, total)) for weight in weights]
                columns.append({"name": "share", "cells": shares, "is_number": True, "is_share": True})
        member = self._showing(table.columns[0].type) if table.left_out else str
        return {
            "function": table.node.function,
            "options": [digits(option) or option for option in table.options],
            "columns": columns,
            "value": table.value,
            "weight": table.weight,
            "rows": table.rows,
            "left_out": [[member(each), reason] for each, reason in table.left_out],
        }

    def _column(self, column: TermColumn, steps: Sequence[Step]) -> dict[str, Any]:
        written = self._cells(column)
        if column.formula:
            written["formula"] = column.formula.text
        if column.expression:
            written["expression"] = self._written(column.expression)
        if column.by_row is not None:
            written["expressions"] = list(map(self._written, column.by_row))
            written["figures"] = [self._with_figures(each, steps)[0] for each in column.by_row]
        return written

    def _cells(self, column: TermColumn) -> dict[str, Any]:
        """Where a figure is shown cut short, the column has `digits` too."""
        cells = list(self._rows.shower.cells(column.values, column.type))
        written = {"name": column.name, "cells": cells, "is_number": column.type.kind == Kind.NUMBER}
        if written["is_number"] and "…" in "".join(filter(None, cells)):
            written["digits"] = list(map(digits, column.listed))
        return written

    def _written(self, expression: Expression) -> list[Any]:
        match expression:
            case Given():
                number = digits(expression.value) if expression.type.kind == Kind.NUMBER else None
                return ["figure", self._showing(expression.type)(expression.value), number]
            case StepNumber():
                return ["step", expression.number]
            case ColumnNumber():
                return ["column", expression.number]
            case Applied():
                return ["call", expression.call.function, *map(self._written, expression.arguments)]
            case _:
                assert_never(expression)

    def _with_figures(self, expression: Expression, steps: Sequence[Step]) -> tuple[str, int]:
        """Its text, and how tightly that binds."""
        if isinstance(expression, StepNumber):
            step = steps[expression.number]
            expression = Given(step.value, step.formula.type)
        if isinstance(expression, Given):
            return self._showing(expression.type)(expression.value), TIGHTEST
        assert isinstance(expression, Applied)  # only a table's own columns read a column
        name, parts = expression.call.function, [self._with_figures(part, steps) for part in expression.arguments]
        if name not in BINDING:
            return f"{name}({', '.join(text for text, _ in parts)})", TIGHTEST
        if len(parts) == 1:
            return f"{name}{_closed(*parts[0], TIGHTEST)}", TIGHTEST
        (left, left_binding), right = parts
        binding = BINDING[name]
        left = f"({left})" if left_binding < binding else left
        return f"{left} {name} {_closed(*right, binding + 1)}", binding


def _closed(text: str, binding: int, needed: int) -> str:
    return f"({text})" if binding < needed or text.startswith("-") else text


def _kind_of(step: Step) -> str:
    match step.formula:
        case f.ParameterRef():
            return "parameter"
        case f.FixingRef():
            return "fixing"
        case f.Aggregate():
            return "aggregate"
        case f.ValueRef() if step.formula.needs.chained and step.expression is None:
            return "link"
        case _:
            return "sum" if step.expression else "given"


def _kept(cut: Cut, index: int, end: Number, low: Number, high: Number) -> Number:
    """How much of a row's weight is left. `end` is the running total with it."""
    weight = cut.weights[index]
    if not cut.kept[index]:
        return 0
    return min(end, high) - max(end - weight, low) if cut.straddling == "pro_rata" else weight
