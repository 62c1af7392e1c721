"""A join, a test that the partner is no later than some moment, and `latest`, taken as one as-of join.

The row that `latest` keeps is also the latest of its own row's partners that share its `per` columns. So only those
pairs need be made. The test and `latest` then run on them as they would have on all pairs.
"""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import evolve

from rulesdsl.engine.coordinates import axes_of
from rulesdsl.graph.formulas import Call, Cell, Formula
from rulesdsl.graph.provenance import ALWAYS
from rulesdsl.graph.sets import AsOf, Eligible, Join, Pick, Step
from rulesdsl.graph.types import Kind
from rulesdsl.graph.walk import row_reads

STEPS = 3
_MOMENTS = (Kind.DATE, Kind.TIME, Kind.TIMESTAMP)


class NarrowedJoin(NamedTuple):
    join: Join
    strictly_before: bool  # a partner of the very moment does not count


def narrowed_join(steps: tuple[Step, ...]) -> NarrowedJoin | None:
    """The join that may stand in for the first of these three steps. None unless it surely gives the same rows."""
    match steps:
        case (Join(as_of=None) as join, Eligible(tests=[test]), Pick(latest=True, by=[Cell() as since]) as pick):
            pass
        case _:
            return None
    if test.span != ALWAYS or axes_of(pick.shape.needs) != axes_of(join.shape.needs):
        return None
    column, per = _partner_column(join, since), _partner_columns(join, pick.per)
    if column is None or per is None or (limit := _upper_limit(test.condition, since)) is None:
        return None
    moment, strictly_before = limit
    if since.type.kind not in _MOMENTS or moment.type.kind != since.type.kind or not _is_of_own_row(join, moment):
        return None
    return NarrowedJoin(evolve(join, as_of=AsOf(moment, column, None, per, None)), strictly_before)


def _upper_limit(condition: Formula, cell: Cell) -> tuple[Formula, bool] | None:
    """What the condition says that the cell is at most, or less than, and whether it says less than."""
    if not isinstance(condition, Call) or condition.function not in ("<", "<=", ">", ">="):
        return None
    lower, upper = condition.arguments if condition.function in ("<", "<=") else reversed(condition.arguments)
    if not isinstance(lower, Cell) or lower.column != cell.column:
        return None
    return upper, condition.function in ("<", ">")


def _partner_column(join: Join, cell: Cell) -> str | None:
    """The cell's name among the partners, if it is one of theirs."""
    alias, _, name = cell.column.partition(".")
    return name if alias == join.alias and name in join.other.shape.columns else None


def _partner_columns(join: Join, per: Sequence[Formula]) -> tuple[str, ...] | None:
    """The partner's columns in `per`. None if a formula there tells partners apart in some other way."""
    columns = []
    for formula in per:
        if isinstance(formula, Cell) and (name := _partner_column(join, formula)):
            columns.append(name)
        elif not _is_of_own_row(join, formula):
            return None
    return tuple(columns)


def _is_of_own_row(join: Join, formula: Formula) -> bool:
    """Whether it can be worked out before the join, for any row, with the same result."""
    if formula.needs.may_fail or formula.needs.fixings or formula.needs.chained:
        return False
    return all(isinstance(read, Cell) and not read.column.startswith(f"{join.alias}.") for read in row_reads(formula))
