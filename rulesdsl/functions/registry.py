"""What a built-in declares about itself."""

from collections.abc import Callable, Sequence
from datetime import date
from enum import Enum, auto
from types import NoneType
from typing import Final, Protocol, TypeAlias, TypeVar, cast
from zoneinfo import ZoneInfo

from attrs import frozen

from rulesdsl.graph.types import Kind, Number, Scalar, Type
from rulesdsl.spelling import fold

Implementation = TypeVar("Implementation", bound=Callable[..., Scalar | Sequence[Scalar]])
Reduction = TypeVar("Reduction", bound=Callable[..., Scalar])
Ordered = TypeVar("Ordered", Number, date)  # how a value of a kind that has an order is held
ResultType: TypeAlias = Type | Callable[..., Type]  # a function gets the arguments' types


class Default(Enum):
    """An argument's default, where that is not a text."""

    REQUIRED = auto()  # there is none
    TODAY = auto()  # the day being worked out


REQUIRED: Final = Default.REQUIRED
TODAY: Final = Default.TODAY


class Undefined(Exception):
    """A built-in has no answer for these arguments. The engine adds the rule, the date and the key."""

    def __init__(self, message: str, remedy: str = "", code: str = "undefined-result") -> None:
        super().__init__(message)
        self.message = message
        self.remedy = remedy
        self.code = code


class BusinessDays(Protocol):
    """One calendar."""

    def is_open(self, day: date) -> bool: ...

    def shift(self, day: date, business_days: int) -> date: ...

    def open_days(self, first: date, last: date) -> list[date]: ...


class Clock(BusinessDays, Protocol):
    """The rulebook's own calendar, its others and its time zone."""

    @property
    def zone(self) -> ZoneInfo: ...

    def named(self, name: str | None) -> BusinessDays: ...


@frozen
class Argument:
    name: str
    kind: Kind | None = None  # None: any kind, but the same for all such arguments
    default: str | Default = REQUIRED
    choices: tuple[str, ...] = ()
    names_calendar: bool = False


@frozen
class Function:
    """One overload of a function or operator."""

    name: str
    arguments: tuple[Argument, ...]
    result: ResultType
    compute: Callable[..., Scalar]
    wording: str  # an English phrase, with {0}, {1} for the arguments and {all} for a list of them
    example: tuple[str, str]  # a formula and its value; a test evaluates it
    strict: bool = True  # missing if any argument is
    clock: bool = False  # `compute` takes a Clock first
    # It has an answer for all arguments, short of the limit on a number's size. So the engine may work it out for rows
    # that a condition rules out. Leaving this out costs time, and never an answer.
    cannot_fail: bool = False
    # For an operator that works out only what it needs: from the first argument, the position of the one other that it
    # needs, if any. It may ask only whether that argument is true, false or missing.
    next_needed: Callable[[Scalar], int | None] | None = None
    repeats: bool = False  # the last argument may be repeated
    folds: bool = False  # ignores letter case and spacing, so it is not for verbatim text
    column: str = ""  # if set, the result is a set with this one column, and `compute` returns its values


@frozen
class Reducer:
    """An aggregate. `compute` takes the rows' values in order, then their weights if it allows any, then options."""

    name: str
    kinds: tuple[Kind, ...]  # of the value; empty for any
    result: ResultType
    compute: Callable[..., Scalar]
    wording: str  # with {value} and {rows}, and {0}, {1} for the options
    example: tuple[str, str]  # over the rows that the function reference shows
    empty: Scalar = None  # the answer for no rows
    options: tuple[Argument, ...] = ()
    weighted: bool = False
    ordered: bool = False  # takes `by`
    strict: bool = True  # missing if any row's value or weight is
    cannot_fail: bool = False  # as for a function, and as long as it has no weights
    distinct: bool = False  # tells values apart, so it must get equal texts in one spelling


FUNCTIONS: dict[str, list[Function]] = {}
REDUCERS: dict[str, Reducer] = {}


def builtin(
    name: str,
    arguments: list[Argument],
    result: ResultType,
    wording: str,
    example: tuple[str, str],
    *,
    strict: bool = True,
    clock: bool = False,
    cannot_fail: bool = False,
    next_needed: Callable[[Scalar], int | None] | None = None,
    repeats: bool = False,
    folds: bool = False,
    column: str = "",
) -> Callable[[Implementation], Implementation]:
    """Registers a function or operator, whose docstring is its documentation. `Function` explains the parameters.

    A name may have several overloads. Add a new one last: stored fingerprints hold the position of each.
    """

    def register(compute: Implementation) -> Implementation:
        entry = Function(
            name=name,
            arguments=tuple(arguments),
            result=result,
            # Only an entry with a `column` returns several values, and it is never called as a formula.
            compute=cast("Callable[..., Scalar]", compute),
            wording=wording,
            example=example,
            strict=strict,
            clock=clock,
            cannot_fail=cannot_fail,
            next_needed=next_needed,
            repeats=repeats,
            folds=folds,
            column=column,
        )
        FUNCTIONS.setdefault(name, []).append(entry)
        return compute

    return register


def reducer(
    name: str,
    kinds: tuple[Kind, ...],
    result: ResultType,
    wording: str,
    example: tuple[str, str],
    *,
    empty: Scalar = None,
    options: tuple[Argument, ...] = (),
    weighted: bool = False,
    ordered: bool = False,
    strict: bool = True,
    cannot_fail: bool = False,
    distinct: bool = False,
) -> Callable[[Reduction], Reduction]:
    """Registers an aggregate, whose docstring is its documentation. `Reducer` explains the parameters."""

    def register(compute: Reduction) -> Reduction:
        REDUCERS[name] = Reducer(
            name=name,
            kinds=kinds,
            result=result,
            compute=compute,
            wording=wording,
            example=example,
            empty=empty,
            options=options,
            weighted=weighted,
            ordered=ordered,
            strict=strict,
            cannot_fail=cannot_fail,
            distinct=distinct,
        )
        return compute

    return register


def reduce_values(
    entry: Reducer,
    values: Sequence[Scalar],
    weights: Sequence[Scalar] | None,
    options: Sequence[Scalar],
    folds: bool = False,
) -> Scalar:
    """An aggregate's answer, with its rules for no rows and for missing values. `folds` is that of the values' type."""
    if not values:
        return entry.empty
    if entry.distinct and folds:
        values = _in_one_spelling(values)
    if _has_missing(options) or (weights and _has_missing(weights)) or (entry.strict and _has_missing(values)):
        return None
    if entry.weighted:
        return entry.compute(values, weights, *options)
    return entry.compute(values, *options)


def _in_one_spelling(values: Sequence[Scalar]) -> list[Scalar]:
    """The values, with each text spelt as the first that equals it."""
    first: dict[str, str] = {}
    return [first.setdefault(fold(value), value) if isinstance(value, str) else value for value in values]


def _has_missing(values: Sequence[Scalar]) -> bool:
    # `None in values` would call each fraction's slow `__eq__`.
    return NoneType in map(type, values)


def same(*types: Type) -> Type:
    """The type of a result that is one of the arguments, or their sum."""
    known = [each for each in types if each.kind != Kind.MISSING] or [types[0]]
    units = {each.unit for each in known}
    dimensions = {each.dimension for each in known}
    choices = tuple(dict.fromkeys(choice for each in known for choice in each.choices or ()))
    return Type(
        kind=known[0].kind,
        unit=next((unit for unit in ("percent", "bp", "share") if unit in units), None),
        choices=choices if all(each.choices for each in known) else None,
        dimension=dimensions.pop() if len(dimensions) == 1 else None,
        verbatim=any(each.verbatim for each in known),
    )


def first_type(first: Type, *_: Type) -> Type:
    """The type of a result that is like the first argument."""
    return first


def whole(number: Number, what: str) -> int:
    """The number as an int. Raises Undefined, calling it `what`, if it has a fractional part."""
    if number.denominator != 1:
        raise Undefined(f"{what} must be a whole number, not {number}.", "Round it with `round_to`.")
    return int(number.numerator)
