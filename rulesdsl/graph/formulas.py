"""Typed formulas. Nodes are compared by identity, so that results can be cached by node."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

from attrs import field, frozen

from rulesdsl.graph.provenance import About, Span
from rulesdsl.graph.types import Scalar, Type
from rulesdsl.problems import Place

if TYPE_CHECKING:
    from rulesdsl.graph.sets import RowSet


@frozen
class Needs:
    """What a formula or a set varies with."""

    date: bool = False
    dimensions: frozenset[str] = frozenset()
    row: bool = False  # reads the row at hand
    fixings: bool = False  # reads a published value, of any day
    same_day: frozenset[str] = frozenset()  # the benchmarks that it reads without moving the date
    chained: bool = False  # reads a value that is defined by its own past
    may_fail: bool = False  # so it must only be worked out where it is asked for
    keys_in_force: bool = False  # reads rows that count only on the days when their key is in force

    @property
    def by_day(self) -> bool:
        """Whether it can differ from one day to the next."""
        return self.date or self.keys_in_force

    def __or__(self, other: Needs) -> Needs:
        return Needs(
            date=self.date or other.date,
            dimensions=self.dimensions | other.dimensions,
            row=self.row or other.row,
            fixings=self.fixings or other.fixings,
            same_day=self.same_day | other.same_day,
            chained=self.chained or other.chained,
            may_fail=self.may_fail or other.may_fail,
            keys_in_force=self.keys_in_force or other.keys_in_force,
        )


@frozen(eq=False)
class _Formula:
    type: Type
    needs: Needs
    place: Place
    text: str  # as the author wrote it


@frozen(eq=False)
class Constant(_Formula):
    value: Scalar


@frozen(eq=False)
class Today(_Formula):
    """The date coordinate."""


@frozen(eq=False)
class Key(_Formula):
    """The coordinate in one dimension."""

    dimension: str


@frozen(eq=False)
class Cell(_Formula):
    """A column of the row at hand."""

    column: str


@frozen(eq=False)
class ParameterRef(_Formula):
    name: str


@frozen(eq=False)
class ValueRef(_Formula):
    name: str  # the key in `Rulebook.values`


@frozen(eq=False)
class FixingRef(_Formula):
    """A benchmark's published value, or the level that set it."""

    benchmark: str
    level: bool = False


@frozen(eq=False)
class Attribute(_Formula):
    """An attribute of the dimension value that `of` gives, as in `tenor.days`."""

    of: Formula
    dimension: str
    name: str


@frozen(eq=False)
class Neighbour(_Formula):
    """The next (+1) or previous (-1) value of a dimension that is in force."""

    of: Formula
    dimension: str
    step: int


@frozen(eq=False)
class PreviousDue(_Formula):
    """When the benchmark's last fixing before these coordinates was due: its day, or its key in `dimension`."""

    benchmark: str
    dimension: str | None


@frozen(eq=False)
class Move(_Formula):
    """`target` at other coordinates."""

    target: Formula
    date: Formula | None
    keys: Mapping[str, Formula]
    implied: bool = False  # not written: the keys are those in the columns of the row at hand


@frozen(eq=False)
class Call(_Formula):
    """An operator or function. `overload` indexes the entries of that name in the registry."""

    function: str
    overload: int
    arguments: tuple[Formula, ...]  # in the order of the signature, defaults filled in


@frozen(eq=False)
class Apply(_Formula):
    """A use of a named formula. `body` is its definition, with each of `given` where its argument stood."""

    name: str
    given: tuple[Formula, ...]
    body: Formula


@frozen(eq=False)
class Aggregate(_Formula):
    """One figure from many rows.

    With no `source` it reads the rows of the step that it stands in: those that share the
    coordinates and `per` with the row at hand, and without that row if `others`.
    """

    function: str
    source: RowSet | None
    value: Formula | None
    where: Formula | None
    weight: Formula | None
    by: Formula | None  # the order of the rows
    options: tuple[Formula, ...]  # in the order of the signature, defaults filled in
    per: tuple[Formula, ...] = ()
    others: bool = False
    # The keys of the enclosing row, where its clauses are read at those and its generated set, through `outer`, is not.
    row_keys: Mapping[str, Formula] = field(factory=dict)

    @property
    def folds(self) -> bool:
        return self.value is not None and self.value.type.folds


# A closed union, so that mypy names every `match` that a new node needs.
Formula: TypeAlias = (
    Constant
    | Today
    | Key
    | Cell
    | ParameterRef
    | ValueRef
    | FixingRef
    | Attribute
    | Neighbour
    | PreviousDue
    | Move
    | Call
    | Apply
    | Aggregate
)


@frozen(eq=False)
class Test:
    """A named condition: a threshold, an eligibility test or a requirement on a row."""

    name: str
    condition: Formula
    span: Span
    about: About


@frozen(eq=False)
class Value:
    """A named formula."""

    name: str
    formula: Formula
    about: About
    chained: bool = False  # defined by its own past, directly or through other names
    local: bool = False  # belongs to one benchmark or level, whose names qualify its key in `Rulebook.values`


@frozen(eq=False)
class Definition:
    """A named formula with arguments. Each use is compiled apart, as an `Apply`."""

    name: str
    arguments: tuple[str, ...]
    outline: str  # its syntax, without spacing or needless brackets
    shown: Formula  # for readers, with a `Cell` for each argument; never worked out
    about: About
