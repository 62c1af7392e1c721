"""Sets of rows: where they come from, and the steps that they pass."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias, assert_never

from attrs import frozen

from rulesdsl.graph.formulas import Call, Formula, Needs, Test, Value
from rulesdsl.graph.provenance import About
from rulesdsl.graph.types import Type


@frozen(eq=False)
class Shape:
    """A set's columns. Its coordinates are `needs.date` and `needs.dimensions`."""

    columns: Mapping[str, Type]
    needs: Needs
    matched: frozenset[str] = frozenset()  # the columns that always equal the coordinate of their name
    loose: frozenset[str] = frozenset()  # the key columns of rows that were pooled, picked by key or made by `each`
    own_keys: frozenset[str] = frozenset()  # the dimensions in which it has no rows at a key that is not in force


@frozen(eq=False)
class _RowSet:
    shape: Shape
    text: str


@frozen(eq=False)
class InputRows(_RowSet):
    """An input's rows. It is dated by its `date` column, unless a window takes that over."""

    name: str


@frozen(eq=False)
class SetRef(_RowSet):
    name: str


@frozen(eq=False)
class MovedSet(_RowSet):
    """`source` at other coordinates. The dimensions in `pooled` stop being coordinates."""

    source: RowSet
    date: Formula | None
    keys: Mapping[str, Formula]
    pooled: frozenset[str]


@frozen(eq=False)
class Union(_RowSet):
    """The rows of several sets, end to end."""

    sources: tuple[RowSet, ...]


@frozen(eq=False)
class Each(_RowSet):
    """A row for each published value of a dimension that is in force."""

    dimension: str


@frozen(eq=False)
class Sequence(_RowSet):
    """Days or moments from a built-in, in a single column."""

    function: str
    arguments: tuple[Formula, ...]
    overload: int = 0  # follows from the number of arguments


@frozen(eq=False)
class _Step:
    shape: Shape  # after the step
    about: About


@frozen(eq=False)
class Bound:
    limit: Formula
    included: bool


@frozen(eq=False)
class Window(_Step):
    """Keeps the rows whose `on` lies between two limits."""

    on: Formula
    opens: Bound | None
    closes: Bound | None
    carry: tuple[Formula, ...] | None  # keep too the last row before the window, for each of these


@frozen(eq=False)
class Eligible(_Step):
    """Keeps the rows that pass every test."""

    tests: tuple[Test, ...]


@frozen(eq=False)
class Derive(_Step):
    """One new column. `places` says that it is a date or key which gives each row that coordinate."""

    column: Value
    places: bool


@frozen(eq=False)
class Pick(_Step):
    """The latest, or else the earliest, row of each partition."""

    latest: bool
    per: tuple[Formula, ...]
    by: tuple[Formula, ...]


@frozen(eq=False)
class Group(_Step):
    """One row for each group of rows that share the `per` columns."""

    per: tuple[str, ...]
    columns: tuple[Value, ...]


@frozen(eq=False)
class AsOf:
    """Narrows a join to the partners that stand at a moment. `since`, `before` and `per` are columns of the partners.

    A partner stands from `since`, and no longer at `before`. Without that, the next one of the same `per` ends it.
    """

    moment: Formula
    since: str
    before: str | None
    per: tuple[str, ...]
    oldest: Formula | None  # the earliest `since` that counts


@frozen(eq=False)
class Join(_Step):
    """A left join on the coordinates and `on`. The other set's columns become `alias.column`."""

    other: RowSet
    on: tuple[str, ...]
    alias: str
    own_keys: tuple[str, ...]  # the dimensions in which a row finds partners by the key in its column
    as_of: AsOf | None = None


@frozen(eq=False)
class Preceding(_Step):
    """Puts the row before beside each row, or with `following` the row after. Its columns become `alias.column`."""

    per: tuple[Formula, ...]
    by: tuple[Formula, ...]
    alias: str
    columns: tuple[Value, ...]  # new ones, which may read their own values in that row
    following: bool = False


@frozen(eq=False)
class Rank(_Step):
    """Numbers the rows of each partition from 1, in the new column `name`."""

    per: tuple[Formula, ...]
    by: tuple[Formula, ...]
    name: str
    ties: str  # in_order, shared or dense


@frozen(eq=False)
class Repeat(_Step):
    """Rounds of `columns` and then `tests`, until `until` holds, or without that until a round changes nothing."""

    until: Formula | None
    most_rounds: Formula
    columns: tuple[Value, ...]  # each replaces the column of its name, or else lasts for the round
    tests: tuple[Test, ...]


@frozen(eq=False)
class Solve(_Step):
    """Adds the column `unknown`: the number between `low` and `high` at which the two sides of `equation` meet."""

    unknown: str
    equation: Call
    per: tuple[Formula, ...] | None  # the rows that share a root; None if each has its own
    low: Formula
    high: Formula
    places: Formula


@frozen(eq=False)
class Trim(_Step):
    """`lowest` and `highest` count rows, or amounts of the `weight` column if there is one."""

    by: Formula
    per: tuple[Formula, ...]
    lowest: Formula | None
    highest: Formula | None
    weight: str | None
    straddling: Formula | None


@frozen(eq=False)
class Replay(_Step):
    """Order events to an order book. It emits the best quote at each change, or else every order."""

    per: tuple[str, ...]
    time: str
    order: Formula
    is_bid: Formula
    price: Formula
    size: Formula | None
    enters: tuple[Test, ...]
    resets: Formula | None
    best_quotes: bool


@frozen(eq=False)
class Pipeline(_RowSet):
    """A named set."""

    name: str
    source: RowSet
    steps: tuple[Step, ...]
    about: About


# Closed unions, so that mypy names every `match` that a new kind of set or step needs.
RowSet: TypeAlias = InputRows | SetRef | MovedSet | Union | Each | Sequence | Pipeline
Step: TypeAlias = Window | Eligible | Derive | Pick | Group | Join | Preceding | Rank | Repeat | Solve | Trim | Replay


def tests_of(step: Step) -> tuple[Test, ...]:
    """The tests that a row must pass at this step."""
    match step:
        case Eligible() | Repeat():
            return step.tests
        case Replay():
            return step.enters
        case Window() | Derive() | Pick() | Group() | Join() | Preceding() | Rank() | Solve() | Trim():
            return ()
        case _:
            assert_never(step)


def listed_columns(step: Step) -> tuple[Value, ...]:
    """The named columns that are listed under a step. A `derive` step is its one column, and lists none."""
    match step:
        case Group() | Preceding() | Repeat():
            return step.columns
        case Window() | Eligible() | Derive() | Pick() | Join() | Rank() | Solve() | Trim() | Replay():
            return ()
        case _:
            assert_never(step)
