"""Why a condition came out as it did, or a value is missing, with the actual figures."""

from functools import lru_cache
from typing import assert_never

from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.generated import column_of, rows_of
from rulesdsl.functions.registry import FUNCTIONS, same
from rulesdsl.functions.showing import show
from rulesdsl.graph import formulas as f
from rulesdsl.graph.sets import Each, Sequence
from rulesdsl.graph.types import Type

_NEEDED = {
    ">=": "at least ",
    ">": "more than ",
    "<=": "at most ",
    "<": "less than ",
    "=": "",
    "!=": "anything but ",
    "in": "one of ",
}


class Reasons:
    """Each method takes a formula that has already been worked out at these coordinates, so none can fail."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._value = evaluator.value

    def of_condition(self, formula: f.Formula, at: Coordinates) -> str:
        holds = self._value(formula, at)
        if isinstance(formula, f.ValueRef) and not formula.needs.chained:
            return self.of_condition(self._evaluator.rulebook.values[formula.name].formula, at)
        if isinstance(formula, f.Call) and formula.function in ("and", "or"):
            return self._of_series(formula, at)
        if holds is None:
            return self.of_missing(formula, at)
        if isinstance(formula, f.Call) and (reason := self._of_call(formula, at)):
            return reason
        return f"`{formula.text}` is {str(holds).lower()}"

    def of_missing(self, formula: f.Formula, at: Coordinates) -> str:
        return self._cause_of_missing(formula, at) or f"`{formula.text}` is missing"

    def _of_series(self, formula: f.Call, at: Coordinates) -> str:
        """The sides of an `and` or an `or` that gave it its answer."""
        holds = self._value(formula, at)
        parts = [part for part in self._evaluator.needed(formula, at) if self._value(part, at) is holds]
        said = [self.of_condition(part, at) for part in parts]
        # "It is 11:46, or else it is 11:46 (at most 11:45 needed)" needs only its second half.
        said = [each for each in said if not any(other.startswith(f"{each} (") for other in said)]
        return (", or else " if formula.function == "or" else ", and ").join(dict.fromkeys(said))

    def _of_call(self, formula: f.Call, at: Coordinates) -> str | None:
        subject = formula.arguments[0]
        if formula.function == "if":
            taken = self._evaluator.needed(formula, at)[-1]
            return self.of_condition(subject if isinstance(taken, f.Constant) else taken, at)
        if formula.function == "not":
            return self.of_condition(subject, at)
        if formula.function == "present":
            return self._is(subject, subject.type, at) if self._value(formula, at) else self.of_missing(subject, at)
        if formula.function in _NEEDED:
            other = formula.arguments[1]
            type = _shown_alike(subject, other)
            limit = self._shown(other, other.type if formula.function == "in" else type, at)
            return f"{self._is(subject, type, at)} ({_NEEDED[formula.function]}{limit} needed)"
        return None

    def _cause_of_missing(self, formula: f.Formula, at: Coordinates) -> str | None:
        """None if there is nothing more to say than that it is missing."""
        match formula:
            case f.ValueRef():
                value = self._evaluator.rulebook.values[formula.name]
                if value.chained:
                    return f"`{formula.text}` is missing, as its chain has a gap or no start on a day in force"
                return self.of_missing(value.formula, at)
            case f.Move():
                if isinstance(formula.target, f.FixingRef) and (there := self._evaluator.destination(formula)(at)):
                    return self.of_missing(formula.target, there)
                return None
            case f.FixingRef():
                key = self._evaluator.key_of(formula.benchmark)(at)
                return " ".join([f"there is no {formula.benchmark}", *key, f"on {at.day}"])
            case f.Call():
                return self._of_missing_call(formula, at)
            case f.Aggregate():
                return self._of_missing_aggregate(formula, at)
            case f.Constant() | f.Today() | f.Key() | f.Cell() | f.ParameterRef() | f.Attribute() | f.Neighbour():
                return None
            case _:
                assert_never(formula)

    def _of_missing_call(self, formula: f.Call, at: Coordinates) -> str | None:
        if formula.function == "if":
            taken = self._evaluator.needed(formula, at)[-1]
            if isinstance(taken, f.Constant):
                return self.of_condition(formula.arguments[0], at)
            return self.of_missing(taken, at)
        if formula.function == "otherwise":
            return ", and ".join(dict.fromkeys(self.of_missing(part, at) for part in formula.arguments))
        if FUNCTIONS[formula.function][formula.overload].strict:
            for part in formula.arguments:
                if self._value(part, at) is None:
                    return self.of_missing(part, at)
        return None

    def _of_missing_aggregate(self, formula: f.Aggregate, at: Coordinates) -> str | None:
        source = formula.source
        if source is None:
            return None
        if not self._value(self._evaluator.counting(formula), at):
            where = f" where `{formula.where.text}`" if formula.where else ""
            return f"`{source.text}` has no rows{where}"
        return self._of_missing_member(formula, source, at) if isinstance(source, Each | Sequence) else None

    def _of_missing_member(self, formula: f.Aggregate, source: Each | Sequence, at: Coordinates) -> str | None:
        """The first key, day or moment whose value is missing."""
        _, rows = rows_of(formula, source, self._evaluator)(at)
        for row in rows:
            if formula.where and not self._value(formula.where, row):
                continue
            if formula.value and row.row and self._value(formula.value, row) is None:
                column = column_of(source)
                member = show(row.row.cells[column], source.shape.columns[column], self._evaluator.clock.zone)
                return f"`{formula.value.text}` is missing for {member}"
        return None

    def _is(self, formula: f.Formula, type: Type, at: Coordinates) -> str:
        return f"`{formula.text}` is {self._shown(formula, type, at)}"

    def _shown(self, formula: f.Formula, type: Type, at: Coordinates) -> str:
        return show(self._value(formula, at), type, self._evaluator.clock.zone)


@lru_cache(maxsize=1024)
def _shown_alike(formula: f.Formula, other: f.Formula) -> Type:
    """The type by which a formula is shown in the unit of what it is compared with."""
    return same(formula.type, other.type) if formula.type.kind == other.type.kind else formula.type
