"""Whether working out a formula can stop a run, which makes it matter what stands before it.

Fingerprints depend on the answer, so it is decided here and not by `Needs.may_fail`, which may grow more cautious.
The limits of the engine and of the calendar do not count.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import assert_never

from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import ANY_KEY, Parameter, Rulebook
from rulesdsl.graph.types import Kind, Number, Scalar
from rulesdsl.graph.walk import children

# A built-in that is named in neither table can always stop a run.
_SAFE = {
    *("+", "-", "abs", "least", "greatest", "=", "!=", "<", "<=", ">", ">=", "and", "or", "not", "if", "otherwise"),
    *("present", "differs", "outer", "in", "overlaps", "concat", "at", "date_of", "time_of", "is_business_day"),
    *("adjust", "start_of_month", "end_of_month", "days_between", "year_fraction", "year_of", "month_of", "day_of"),
    *("weekday_of", "calendar_days", "business_days", "count", "count_distinct", "sum", "product", "min", "max"),
    *("mean", "median", "stdev", "any", "all", "first", "last", "list"),
}
# The position of the one argument that can be at fault, and what is asked of it.
_SAFE_IF: dict[str, tuple[int, Callable[[Number], bool]]] = {
    "*": (0, lambda times: times.denominator == 1),
    "/": (1, lambda divisor: divisor != 0),
    "business_day": (0, lambda count: count.denominator == 1),
    "nth_weekday": (1, lambda count: count.denominator == 1),
    "round_to": (1, lambda step: step > 0),
    "is_multiple": (1, lambda step: step > 0),
    "slot": (2, lambda length: length > 0),
    "slot_ending": (2, lambda length: length > 0),
    "moments": (2, lambda length: length > 0),
    "sum_of_largest": (0, lambda count: count >= 0 and count.denominator == 1),
    "quantile": (0, lambda share: 0 <= share <= 1),
    "interpolated_quantile": (0, lambda share: 0 <= share <= 1),
}


def _step_stops(step: s.Step) -> bool:
    """Whether the step can fail though none of its formulas does."""
    match step:
        case s.Trim() | s.Replay() | s.Repeat() | s.Solve():
            return True
        case s.Window() | s.Eligible() | s.Derive() | s.Pick() | s.Group() | s.Join() | s.Preceding() | s.Rank():
            return False
        case _:
            assert_never(step)


class Stops:
    def __init__(self, rulebook: Rulebook) -> None:
        self._book = rulebook
        self._named: dict[f.Value | s.Pipeline, bool] = {}

    def can_stop(self, node: object) -> bool:
        """False only if no data can make this node fail, or any value or set that it names."""
        return self._stops_itself(node) or any(map(self.can_stop, children(node)))

    def _stops_itself(self, node: object) -> bool:
        if isinstance(node, f.Formula):
            return self._formula_stops(node)
        if isinstance(node, s.RowSet):
            return self._set_stops(node)
        if isinstance(node, s.Step):
            return _step_stops(node)
        return False  # a test, a named value or a bound only holds a formula

    def _formula_stops(self, node: f.Formula) -> bool:
        match node:
            case f.ValueRef():
                return self._follow(self._book.values[node.name])
            case f.ParameterRef():
                return self._may_lack_a_key(self._book.parameters[node.name])
            case f.Call():
                if node.function == "*" and node.type.kind == Kind.NUMBER:
                    return False
                return not self._is_safe(node.function, node.arguments)
            case f.Aggregate():
                return node.weight is not None or not self._is_safe(node.function, node.options)
            case f.FixingRef() | f.PreviousDue():
                return True
            case f.Constant() | f.Today() | f.Key() | f.Cell() | f.Attribute() | f.Neighbour() | f.Move() | f.Apply():
                return False
            case _:
                assert_never(node)

    def _set_stops(self, node: s.RowSet) -> bool:
        match node:
            case s.SetRef():
                return self._follow(self._book.sets[node.name])
            case s.Sequence():
                return not self._is_safe(node.function, node.arguments)
            case s.InputRows() | s.MovedSet() | s.Union() | s.Each() | s.Pipeline():
                return False
            case _:
                assert_never(node)

    def _follow(self, named: f.Value | s.Pipeline) -> bool:
        if named not in self._named:
            self._named[named] = True  # the answer for a chain, which comes back to itself
            self._named[named] = self.can_stop(named)
        return self._named[named]

    def _may_lack_a_key(self, parameter: Parameter) -> bool:
        if not any(self._book.dimensions[name].listed_in for name in parameter.by):
            return False
        return len(parameter.by) > 1 or (ANY_KEY,) not in parameter.settings[0].values

    def _is_safe(self, function: str, arguments: tuple[f.Formula, ...]) -> bool:
        if function not in _SAFE_IF:
            return function in _SAFE
        position, is_sound = _SAFE_IF[function]
        values = self._fixed_values(arguments[position])
        if values is None:
            return False
        return all(isinstance(value, int | Fraction) and is_sound(value) for value in values if value is not None)

    def _fixed_values(self, formula: f.Formula) -> list[Scalar] | None:
        """Every value that the formula can have, if the rulebook alone says so."""
        match formula:
            case f.Constant():
                return [formula.value]
            case f.ParameterRef():
                return self._book.parameters[formula.name].all_values
            case f.Move():
                return self._fixed_values(formula.target)
            case f.Call(function="-", arguments=(f.Constant() as number,)):
                if number.type.kind == Kind.NUMBER and isinstance(number.value, int | Fraction):
                    return [-number.value]
        return None
