"""Why a condition came out as it did, or a value is missing, with the actual figures."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias, assert_never

from rulesdsl.engine.coordinates import DATE, Coordinates, axes_of
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.generated import column_of, rows_of
from rulesdsl.functions.registry import FUNCTIONS, same
from rulesdsl.functions.showing import show
from rulesdsl.graph import formulas as f
from rulesdsl.graph.sets import Each, Sequence
from rulesdsl.graph.types import Scalar, Type

# A formula, and where it is worked out.
Case: TypeAlias = tuple[f.Formula, Coordinates]

# What a comparison needs in order to be true, and in order to be false.
_NEEDED = {
    ">=": ("at least ", "less than "),
    ">": ("more than ", "at most "),
    "<=": ("at most ", "more than "),
    "<": ("less than ", "at least "),
    "=": ("", "anything but "),
    "!=": ("anything but ", ""),
    "in": ("one of ", "none of "),
}


def definition_column(column: str) -> str:
    """The hidden column that says, while rows are traced, how each came by this derived flag."""
    owner, dot, name = column.rpartition(".")
    return f"{owner}{dot}@why {name}"


class Reasons:
    """Each method takes a formula that has already been worked out at these coordinates, so none can fail."""

    def __init__(
        self, evaluator: Evaluator, definition: Callable[[int], Case] | None = None, *, of_choices: bool = False
    ) -> None:
        """`definition` gives, for a cell of a `definition_column`, the flag's formula and the row that it saw.

        With `of_choices`, conditions only choose a branch. Neither answer is a failure, so nothing is "needed".
        """
        self._of_choices = of_choices
        self._evaluator = evaluator
        self._value = evaluator.value
        self._definition = definition
        self._breaks: dict[tuple[str, Coordinates], str] = {}

    def of_condition(self, formula: f.Formula, at: Coordinates, wanted: bool = True) -> str:
        """`wanted` is the answer that the rule around it asks for."""
        return self.of_answer(formula, self._value(formula, at), at, wanted)

    def of_answer(self, formula: f.Formula, holds: Scalar, at: Coordinates, wanted: bool = True) -> str:
        """As `of_condition`, for a caller who has the condition's answer at hand."""
        if isinstance(formula, f.ValueRef) and not formula.needs.chained:
            return self.of_condition(self._evaluator.rulebook.values[formula.name].formula, at, wanted)
        if isinstance(formula, f.Apply):
            return f"in `{formula.text}`, {self.of_condition(formula.body, at, wanted)}"
        if isinstance(formula, f.Call) and formula.function in ("and", "or"):
            return self._of_series(formula, holds, at, wanted)
        if isinstance(formula, f.Cell):
            return self._of_flag(formula, at)
        if holds is None:
            return self.of_missing(formula, at)
        if isinstance(formula, f.Call):
            return self._of_call(formula, at, wanted)
        return self._is(formula, formula.type, at)

    def of_missing(self, formula: f.Formula, at: Coordinates) -> str:
        return self._cause_of_missing(formula, at) or f"`{formula.text}` is missing"

    def _of_flag(self, flag: f.Cell, at: Coordinates) -> str:
        """A column that was derived is unfolded into what its own formula saw."""
        said = self._is(flag, flag.type, at)
        number = at.row.cells.get(definition_column(flag.column)) if at.row else None
        if self._definition is None or not isinstance(number, int):
            return said
        whose = "in that row " if "." in flag.column else ""
        return f"{said} [as {whose}{self.of_condition(*self._definition(number))}]"

    def _of_series(self, formula: f.Call, holds: Scalar, at: Coordinates, wanted: bool) -> str:
        """The sides of an `and` or an `or` that gave it its answer."""
        left, right = formula.arguments
        first = self._value(left, at)
        said = [self.of_answer(left, holds, at, wanted)] if first is holds else []
        next_needed = FUNCTIONS[formula.function][formula.overload].next_needed
        if next_needed and next_needed(first) and self._value(right, at) is holds:
            said.append(self.of_answer(right, holds, at, wanted))
        if len(said) == 1:
            return said[0]
        # "It is 11:46, or else it is 11:46 (at most 11:45 needed)" needs only its second half.
        said = [each for each in said if not any(other.startswith(f"{each} (") for other in said)]
        is_either_enough = formula.function == "or" and not self._of_choices
        return (", or else " if is_either_enough else ", and ").join(dict.fromkeys(said))

    def _of_call(self, formula: f.Call, at: Coordinates, wanted: bool) -> str:
        name, arguments = formula.function, formula.arguments
        if name in _NEEDED:
            return self._of_comparison(formula, at, wanted)
        if name == "not":
            return self.of_condition(arguments[0], at, not wanted)
        if name == "present":
            subject = arguments[0]
            return self._is(subject, subject.type, at) if self._value(formula, at) else self.of_missing(subject, at)
        if name == "differs" and not self._value(formula, at):
            both = self._shown(arguments[0], arguments[0].type, at)
            return f"`{arguments[0].text}` and `{arguments[1].text}` are both {both}"
        if name in ("if", "otherwise"):
            return self._of_choice(formula, at, wanted)
        seen = [self._is(part, part.type, at) for part in arguments if not isinstance(part, f.Constant)]
        said = self._is(formula, formula.type, at)
        return f"{said}, where {' and '.join(seen)}" if seen else said

    def _of_comparison(self, formula: f.Call, at: Coordinates, wanted: bool) -> str:
        name, (subject, other) = formula.function, formula.arguments
        type = _shown_alike(subject, other)
        said, limit = self._is(subject, type, at), self._shown(other, other.type if name == "in" else type, at)
        if not self._of_choices:
            return f"{said} ({_NEEDED[name][0 if wanted else 1]}{limit} needed)"
        relation = _NEEDED[name][0 if self._value(formula, at) else 1]
        if name in ("=", "!="):
            return f"{said} (not {limit})" if relation else said
        return f"{said} ({relation}{limit})"

    def _of_choice(self, formula: f.Call, at: Coordinates, wanted: bool) -> str:
        """The branch that an `if` or an `otherwise` took or, if that is a constant, why it took it."""
        first, taken = formula.arguments[0], self._evaluator.needed(formula, at)[-1]
        if not isinstance(taken, f.Constant):
            return self.of_condition(taken, at, wanted)
        holds = bool(self._value(first, at))
        return self.of_condition(first, at, holds if taken.value == wanted else not holds)

    def _cause_of_missing(self, formula: f.Formula, at: Coordinates) -> str | None:
        """None if there is nothing more to say than that it is missing."""
        match formula:
            case f.ValueRef():
                value = self._evaluator.rulebook.values[formula.name]
                if value.chained:
                    return f"`{formula.text}` is missing, as {self._break_in_chain(formula, at)}"
                return self.of_missing(value.formula, at)
            case f.Apply():
                return self.of_missing(formula.body, at)
            case f.Move():
                return self._of_missing_elsewhere(formula, at)
            case f.FixingRef():
                key = self._evaluator.key_of(formula.benchmark)(at)
                if self._evaluator.fixings.is_under_way(formula.benchmark, at.today):
                    return " ".join([f"no earlier level has set {formula.benchmark}", *key, f"on {at.day}"])
                return " ".join([f"there is no {formula.benchmark}", *key, f"on {at.day}"])
            case f.Call():
                return self._of_missing_call(formula, at)
            case f.Aggregate():
                return self._of_missing_aggregate(formula, at)
            case f.Constant() | f.Today() | f.Key() | f.Cell() | f.ParameterRef() | f.Attribute() | f.Neighbour():
                return None
            case f.PreviousDue():
                return f"no fixing of {formula.benchmark} was due before"
            case _:
                assert_never(formula)

    def _of_missing_elsewhere(self, move: f.Move, at: Coordinates) -> str | None:
        space, target = self._evaluator.space, move.target
        if (there := self._evaluator.destination(move)(at)) is None:
            return None
        if (cause := self._cause_of_missing(target, there)) is None:
            return None
        if move.implied or isinstance(target, f.FixingRef) or target.needs.chained:  # these say where
            return cause
        moved = frozenset([*move.keys, *([DATE] if move.date else [])])
        return f"{cause} {space.describe(space.only(there, moved))}"

    def _break_in_chain(self, formula: f.Formula, at: Coordinates) -> str:
        """Goes back link by link to the first day and key at which something is missing."""
        evaluator, day = self._evaluator, at.day
        passed: list[tuple[str, Coordinates]] = []
        while True:
            if isinstance(formula, f.ValueRef) and evaluator.rulebook.values[formula.name].chained:
                if at.today < evaluator.rulebook.span.first:
                    said = f"its chain has no start: it reaches {at.day}, before the rules are in force"
                    break
                link = formula.name, Coordinates(at.day, at.keys)
                if link in self._breaks:
                    said = self._breaks[link]
                    break
                if at.day != day:  # today's links may yet change, from level to level
                    passed.append(link)
            if (earlier := self._missing_part(formula, at)) is None:
                place = evaluator.space.describe(evaluator.space.only(at, axes_of(formula.needs) | {DATE}))
                said = f"its chain breaks {place}, where {self._at_the_break(formula, at)}"
                break
            formula, at = earlier
        self._breaks |= dict.fromkeys(passed, said)
        return said

    def _at_the_break(self, formula: f.Formula, at: Coordinates) -> str:
        if isinstance(formula, f.Move):
            return f"`{formula.text}` leads nowhere"
        return self.of_missing(formula, at)

    def _missing_part(self, formula: f.Formula, at: Coordinates) -> Case | None:
        """The part that makes a formula missing, the chain's own past first. None if it has no such part."""
        evaluator = self._evaluator
        if isinstance(formula, f.ValueRef):
            return evaluator.rulebook.values[formula.name].formula, at
        if isinstance(formula, f.Move):
            there = evaluator.destination(formula)(at)
            return None if there is None else (formula.target, there)
        if not isinstance(formula, f.Call):
            return None
        parts = [part for part in evaluator.needed(formula, at) if not isinstance(part, f.Constant)]
        for part in sorted(parts, key=lambda part: not part.needs.chained):
            if self._value(part, at) is None:
                return part, at
        return None

    def _of_missing_call(self, formula: f.Call, at: Coordinates) -> str | None:
        if formula.function == "if":
            condition, taken = formula.arguments[0], self._evaluator.needed(formula, at)[-1]
            if isinstance(taken, f.Constant):
                return self.of_condition(condition, at, not self._value(condition, at))
            return self.of_missing(taken, at)
        if formula.function in ("and", "or"):
            return self._of_series(formula, self._value(formula, at), at, True)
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
