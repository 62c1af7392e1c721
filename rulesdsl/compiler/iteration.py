"""The steps that work in rounds: `repeat` and `solve`."""

from collections.abc import Iterator

from attrs import evolve

from rulesdsl.compiler.context import BROKEN, Scope, combined, described
from rulesdsl.compiler.row_sets import widened
from rulesdsl.compiler.rules import compile_tests, compile_value, needs_of
from rulesdsl.compiler.written_step import ShapeLost, WrittenStep
from rulesdsl.functions.registry import same
from rulesdsl.graph.formulas import Aggregate, Call, Cell, Formula, Needs, Value
from rulesdsl.graph.sets import Repeat, Shape, Solve, Step
from rulesdsl.graph.types import NUMBER, Kind
from rulesdsl.graph.walk import descendants, row_reads
from rulesdsl.syntax.tree import Text

_MAY_FAIL = Needs(may_fail=True)


class IterationCompiler(WrittenStep):
    def repeat(self) -> Iterator[Step]:
        written = self.written
        whole = Scope(self.book, self.shape, only=frozenset())
        until = self._optional(whole, "until", Kind.FLAG)
        most_rounds = self.scope.over(None).formula(written["max_rounds"], Kind.NUMBER)
        within = self.shape  # with the figures that last for a round
        columns = []
        for key, node in written.section("update"):
            column = compile_value(Scope(self.book, within), key, node)
            columns.append(column)
            within = self._updated(widened(within, column.formula.needs), key, column)
        tests = compile_tests(Scope(self.book, within), written.section("eligible"))
        if not tests and not any(column.name in self.shape.columns for column in columns):
            remedy = "Give it `eligible`, or an `update` of a column that the rows have."
            self.book.report("bad-step", "These rounds change nothing.", self.about.place, remedy)
        needs = combined(until, most_rounds, *(column.formula for column in columns)) | needs_of(tests) | _MAY_FAIL
        shape = widened(self.shape, needs)
        yield Repeat(shape, self.about, until=until, most_rounds=most_rounds, columns=tuple(columns), tests=tests)

    def solve(self) -> Iterator[Step]:
        written, name = self.written, self.written.text("for")
        self._check_new(written["for"], self.shape, coordinate=False)
        per = self._formulas("per")
        with_unknown = evolve(self.shape, columns={**self.shape.columns, name: NUMBER})
        equation = self._equation(Scope(self.book, with_unknown, per=per), name)
        is_shared = bool(per) or any(isinstance(read, Aggregate) for read in row_reads(equation))
        scope = self.scope
        if is_shared:
            alike = frozenset(formula.column for formula in per if isinstance(formula, Cell))
            equation = self._equation(Scope(self.book, with_unknown, per=per, only=alike | {name}), name)
            scope = Scope(self.book, self.shape, per=per, only=alike)
        low = scope.formula(written["from"], Kind.NUMBER)
        high = scope.formula(written["to"], Kind.NUMBER)
        places = scope.over(None).formula(written["places"], Kind.NUMBER)
        shape = widened(self.shape, combined(equation, low, high, places, *per) | _MAY_FAIL)
        unit = same(low.type, high.type).unit
        type = evolve(NUMBER, unit="percent" if unit == "share" else unit)
        yield Solve(
            evolve(shape, columns={**shape.columns, name: type}),
            self.about,
            unknown=name,
            equation=equation,
            per=per if is_shared else None,
            low=low,
            high=high,
            places=places,
        )

    def _updated(self, shape: Shape, key: Text, column: Value) -> Shape:
        """The shape within a round, once this entry of `update` has been worked out."""
        if key.text not in self.shape.columns:
            self._check_new(key, shape, coordinate=False)
            return evolve(shape, columns={**shape.columns, key.text: column.formula.type})
        kind = shape.columns[key.text].kind
        if kind not in (Kind.NUMBER, Kind.FLAG):
            message = f"`{key.text}` is {described(kind)}, and a round replaces only numbers and conditions."
            self._give_up("bad-step", message, key, "Choose another name.")
        self.scope.expect(column.formula, kind)
        return shape

    def _equation(self, scope: Scope, unknown: str) -> Call:
        node: Text = self.written["such_that"]
        equation: Formula = scope.formula(node)
        if equation is BROKEN:
            raise ShapeLost
        if not isinstance(equation, Call) or equation.function != "=":
            self._give_up("bad-step", "`such_that` needs an equation.", node, "Write two sides with `=` between them.")
        if any(scope.expect(side, Kind.NUMBER) is BROKEN for side in equation.arguments):
            raise ShapeLost
        if not any(isinstance(part, Cell) and part.column == unknown for part in descendants(equation)):
            self._give_up("bad-step", f"The equation does not read `{unknown}`.", node, "Put the unknown in it.")
        return equation
