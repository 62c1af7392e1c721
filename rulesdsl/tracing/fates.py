"""The fate of each input row: in each figure that looked at it, and in the fixing as a whole."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.graph.types import Number
from rulesdsl.tracing.figures import Figure, Term
from rulesdsl.tracing.losses import ARRIVED, End
from rulesdsl.tracing.reads import AggregateRead, Role


class Look(NamedTuple):
    """A figure, as one level read it."""

    level: str | None  # its id; None for what stands beside the fixing
    role: Role
    figure: Figure

    @property
    def read(self) -> AggregateRead:
        return self.figure.node, self.figure.at


class Fate(NamedTuple):
    rank: tuple[Role, tuple[int, int]]  # of several fates of one row, the highest is told first
    fate: str
    rule: str
    reason: Callable[[], str]
    weight: Number | None = None
    share: Number | None = None  # of the figure's whole weight


class RowFates(NamedTuple):
    overall: dict[RowId, Fate]
    by_look: list[dict[RowId, Fate]]


def fates_of(looks: Sequence[Look]) -> RowFates:
    """For one fixing. A row is excluded overall only if the fixing would be the same without all such rows."""
    by_look = [_in_figure(look.figure, look.role) for look in looks]
    _settle_ties(looks, by_look)
    overall: dict[RowId, Fate] = {}
    for fates in by_look:
        for row, fate in fates.items():
            if row not in overall or _weighs_more(fate, overall[row]):
                overall[row] = fate
    excluded = {row for row, fate in overall.items() if fate.fate == "excluded"}
    if excluded:
        figures = list(dict.fromkeys(look.figure for look in looks if look.role > Role.NOTED))
        for row, (rule, how) in _with_a_say(figures, excluded).items():
            overall[row] = Fate((Role.CONSULTED, ARRIVED), "consulted", rule, how.__str__)
    return RowFates(overall, by_look)


def _weighs_more(fate: Fate, other: Fate) -> bool:
    if (mattered := _mattered(fate)) != _mattered(other):
        return mattered
    return fate.rank > other.rank


def _mattered(fate: Fate) -> bool:
    """Whether the fixing might have been another without the row."""
    return fate.rank[0] > Role.NOTED and fate.fate not in ("excluded", "superseded")


def _in_figure(figure: Figure, role: Role) -> dict[RowId, Fate]:
    fates = {row: _of_lost_row(end, role) for row, end in figure.ends.items()}
    if len(figure.decisive) < len(figure.terms):
        fates |= _of_terms(figure.terms, figure, min(role, Role.COUNTED), "it was compared, and another row was picked")
    return fates | _of_terms(figure.decisive, figure, role)


def _of_lost_row(end: End, role: Role) -> Fate:
    return Fate((role, end.progress), end.fate, end.rule, end.reason)


def _of_terms(terms: list[Term], figure: Figure, role: Role, reason: str = "") -> dict[RowId, Fate]:
    rank, text = (role, ARRIVED), figure.node.text
    plain = Fate(rank, role.word, text, reason.__str__)
    total = sum(term.weight or 0 for term in terms)
    fates: dict[RowId, Fate] = {}
    weights: dict[RowId, Number] = defaultdict(int)
    for term in terms:
        for row, weight, how in term.origins:
            if row not in fates:
                fates[row] = plain._replace(reason=how.__str__) if how and not reason else plain
            if weight is not None:
                weights[row] += weight
    for row, weight in weights.items():
        fates[row] = fates[row]._replace(weight=weight, share=Fraction(weight, total) if total else None)
    return fates


def _settle_ties(looks: Sequence[Look], by_look: list[dict[RowId, Fate]]) -> None:
    """Where rows tie for the lowest or the highest and one of them is used anyway, the others are only counted."""
    tied = [
        index
        for index, (_, role, figure) in enumerate(looks)
        if role == Role.USED and figure.node.function in ("min", "max") and len(figure.decisive) > 1
    ]
    if not tied:
        return
    others = [fates for index, fates in enumerate(by_look) if index not in tied]
    used = {row for fates in others for row, fate in fates.items() if fate.fate == "used"}
    for index in tied:
        fates = by_look[index]
        own = {row for row, fate in fates.items() if fate.fate == "used"}
        for row in own - used if own & used else ():
            reason = "it ties with a row that is used"
            fates[row] = Fate((Role.COUNTED, ARRIVED), "counted", fates[row].rule, reason.__str__)


def _with_a_say(figures: list[Figure], excluded: set[RowId]) -> dict[RowId, tuple[str, str]]:
    """Those of the excluded rows without which others might have fared otherwise, each with the rule and how."""
    found: dict[RowId, tuple[str, str]] = {}
    for figure in figures:
        for rule, rows in figure.with_a_say:
            for row in excluded.intersection(rows):
                found.setdefault(row, (rule, rows[row]))
    losses = [lost for figure in figures for lost in figure.losses]
    for lost in losses:
        for row in excluded & lost.drawn_on:
            found.setdefault(row, (lost.ends[row].rule, "another row drew on it"))
    # Rows that were pooled can go together. If one of them stays, the pool is another without the rest.
    pools = [lost for lost in losses if lost.pooled]
    while split := [lost for lost in pools if any(row in found or row not in excluded for row in lost.pooled)]:
        for lost in split:
            pools.remove(lost)
            for row in excluded & lost.pooled:
                found.setdefault(row, (lost.ends[row].rule, "it was pooled with rows that count elsewhere"))
    return found
