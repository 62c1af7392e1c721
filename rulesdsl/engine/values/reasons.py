"""Why a condition came out as it did, or a value is missing, with the actual figures."""

from functools import lru_cache

from rulesdsl.engine.coordinates import DAY_SLOT, At
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.engine.values.generated import column_of, rows_of
from rulesdsl.functions.registry import FUNCTIONS, same
from rulesdsl.functions.showing import show
from rulesdsl.graph.formulas import Aggregate, Call, Constant, FixingRef, Formula, Move, ValueRef
from rulesdsl.graph.sets import Each, Sequence
from rulesdsl.graph.types import Type

_NEEDED = {">=": "at least ", ">": "more than ", "<=": "at most ", "<": "less than ", "=": "", "!=": "anything but "}


@lru_cache(maxsize=1024)
def _shown_alike(formula: Formula, other: Formula) -> Type:
    return same(formula.type, other.type) if formula.type.kind == other.type.kind else formula.type


class Reasons:
    """Each method takes a formula that has already been worked out at these coordinates, so none can fail."""

    def __init__(self, scalars: Scalars) -> None:
        self._scalars = scalars

    def name(self, formula: Formula) -> str:
        return f"`{formula.text}`"

    def of_condition(self, formula: Formula, at: At) -> str:
        holds = self._scalars.closure(formula)(at)
        if isinstance(formula, ValueRef) and not formula.needs.chained:
            return self.of_condition(self._scalars.rulebook.values[formula.name].formula, at)
        if isinstance(formula, Call) and formula.function in ("and", "or"):
            parts = [part for part in self._scalars.needed(formula, at) if self._scalars.closure(part)(at) is holds]
            said = [self.of_condition(part, at) for part in parts]
            # "It is 11:46, or else it is 11:46 (at most 11:45 needed)" needs only its second half.
            said = [each for each in said if not any(other.startswith(f"{each} (") for other in said)]
            return (", or else " if formula.function == "or" else ", and ").join(dict.fromkeys(said))
        if holds is None:
            return self.of_missing(formula, at)
        if isinstance(formula, Call) and formula.function == "if":
            taken = self._scalars.needed(formula, at)[-1]
            return self.of_condition(formula.arguments[0] if isinstance(taken, Constant) else taken, at)
        if not isinstance(formula, Call):
            return f"{self.name(formula)} is {str(holds).lower()}"
        subject = formula.arguments[0]
        if formula.function == "present" and not holds:
            return self.of_missing(subject, at)
        if formula.function in ("present", "not"):
            return self.of_condition(subject, at) if formula.function == "not" else self._is(subject, at)
        if formula.function in (*_NEEDED, "in"):
            other = formula.arguments[1]
            type = other.type if formula.function == "in" else _shown_alike(subject, other)
            limit = show(self._scalars.closure(other)(at), type, self._scalars.clock.zone)
            return f"{self._is(subject, at, other)} ({_NEEDED.get(formula.function, 'one of ')}{limit} needed)"
        return f"{self.name(formula)} is {str(holds).lower()}"

    def of_missing(self, formula: Formula, at: At) -> str:
        scalars = self._scalars
        match formula:
            case ValueRef() if not scalars.rulebook.values[formula.name].chained:
                return self.of_missing(scalars.rulebook.values[formula.name].formula, at)
            case ValueRef():
                return f"{self.name(formula)} is missing, as its chain has a gap or no start on a day in force"
            case Move(target=FixingRef() as fixing) if there := scalars.destination(formula)(at):
                return self.of_missing(fixing, there)
            case FixingRef():
                keys = [at[scalars.space.slot[name]] for name in scalars.rulebook.benchmarks[formula.benchmark].by]
                return " ".join([f"there is no {formula.benchmark}", *keys, f"on {at[DAY_SLOT]}"])
            case Call(function="if"):
                taken = scalars.needed(formula, at)[-1]
                if isinstance(taken, Constant):
                    return self.of_condition(formula.arguments[0], at)
                return self.of_missing(taken, at)
            case Call(function="otherwise"):
                return ", and ".join(dict.fromkeys(self.of_missing(part, at) for part in formula.arguments))
            case Call() if FUNCTIONS[formula.function][formula.overload].strict:
                for part in formula.arguments:
                    if scalars.closure(part)(at) is None:
                        return self.of_missing(part, at)
            case Aggregate(source=source) if source is not None:
                return self.of_empty(formula, at)
        return f"{self.name(formula)} is missing"

    def _of_generated(self, formula: Aggregate, source: Each | Sequence, at: At) -> str | None:
        """The first member whose value is missing."""
        scalars = self._scalars
        _, rows = rows_of(formula, source, scalars)(at)
        for row in filter(scalars.closure(formula.where), rows) if formula.where else rows:
            if formula.value and scalars.closure(formula.value)(row) is None:
                member = show(row[-1][column_of(source)], source.shape.columns[column_of(source)], scalars.clock.zone)
                return f"{self.name(formula.value)} is missing for {member}"
        return None

    def of_empty(self, formula: Aggregate, at: At) -> str:
        assert formula.source is not None
        if self._scalars.closure(self._scalars.counting(formula))(at):
            source = formula.source
            member = isinstance(source, Each | Sequence) and self._of_generated(formula, source, at)
            return member or f"{self.name(formula)} is missing"
        return f"`{formula.source.text}` has no rows" + (f" where `{formula.where.text}`" if formula.where else "")

    def _is(self, formula: Formula, at: At, like: Formula | None = None) -> str:
        type = _shown_alike(formula, like) if like else formula.type
        return f"{self.name(formula)} is {show(self._scalars.closure(formula)(at), type, self._scalars.clock.zone)}"
