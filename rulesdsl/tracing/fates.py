"""The fate of each input row: in each figure that looked at it, and in the fixing as a whole."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from attrs import define

from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.graph.types import Number
from rulesdsl.tracing.figures import Figure
from rulesdsl.tracing.losses import ARRIVED
from rulesdsl.tracing.reads import AggregateRead, Role


class Look(NamedTuple):
    """A figure, as one level read it."""

    level: str | None  # its id; None for what stands beside the fixing
    role: Role
    figure: Figure

    @property
    def read(self) -> AggregateRead:
        return self.figure.node, self.figure.at


@define(eq=False)
class Fate:
    """Rows that fared alike share one, so that it is weighed and worded once."""

    rank: tuple[Role, tuple[int, int]]  # of several fates of one row, the highest is told first
    fate: str
    rule: str
    reason: Callable[[], str]
    weight: Number | None = None
    share: Number | None = None  # of the figure's whole weight


class Met:
    """A row's fate in one figure, after its fates in the earlier ones. Rows that fared alike in all share one."""

    __slots__ = ("earlier", "fate", "look", "weightiest")

    def __init__(self, look: int, earlier: "Met | None", fate: Fate) -> None:
        self.look = look  # its number among the fixing's
        self.earlier = earlier
        self.fate = fate
        self.weightiest: Fate = fate if earlier is None else _weightier(earlier.weightiest, fate)  # so far

    def from_the_first(self) -> "list[Met]":
        found = [self]
        while earlier := found[-1].earlier:
            found.append(earlier)
        return found[::-1]


class RowFates(NamedTuple):
    overall: dict[RowId, Fate]
    last_met: dict[RowId, Met]


def fates_of(looks: Sequence[Look]) -> RowFates:
    """For one fixing. A row is excluded overall only if the fixing would be the same without all such rows."""
    by_look = [_in_figure(look.figure, look.role) for look in looks]
    _settle_ties(looks, by_look)
    last_met: dict[RowId, Met] = {}
    for number, fates in enumerate(by_look):
        meeting = cache(partial(Met, number))
        last_met.update(zip(fates, map(meeting, map(last_met.get, fates), fates.values()), strict=True))
    overall = {row: met.weightiest for row, met in last_met.items()}
    excluded = {row for row, fate in overall.items() if fate.fate == "excluded"}
    if excluded:
        figures = list(dict.fromkeys(look.figure for look in looks if look.role > Role.NOTED))
        consulted = cache(partial(_arrived, Role.CONSULTED))
        for row, (rule, how) in _with_a_say(figures, excluded).items():
            overall[row] = consulted(rule, how)
    return RowFates(overall, last_met)


def _weightier(earlier: Fate, later: Fate) -> Fate:
    if (_mattered(later), later.rank) > (_mattered(earlier), earlier.rank):
        return later
    return earlier


def _mattered(fate: Fate) -> bool:
    """Whether the fixing might have been another without the row."""
    return fate.rank[0] > Role.NOTED and fate.fate not in ("excluded", "superseded")


def _in_figure(figure: Figure, role: Role) -> dict[RowId, Fate]:
    of_end = {end: Fate((role, end.progress), end.fate, end.rule, end.reason) for end in set(figure.ends.values())}
    fates = dict(zip(figure.ends, map(of_end.__getitem__, figure.ends.values()), strict=True))
    if len(figure.decisive) < len(figure.positions):
        reason = "it was compared, and another row was picked"
        fates |= _of_terms(figure.positions, figure, min(role, Role.COUNTED), reason)
    fates |= _of_terms(figure.decisive, figure, role)
    return fates


def _arrived(role: Role, rule: str, reason: str) -> Fate:
    return Fate((role, ARRIVED), role.word, rule, reason.__str__)


def _of_terms(positions: list[int], figure: Figure, role: Role, reason: str = "") -> dict[RowId, Fate]:
    terms, text = figure.terms, figure.node.text
    if terms is None:
        return {}
    if terms.input_rows is not None and terms.weights is None:
        return dict.fromkeys(map(terms.input_rows.__getitem__, positions), _arrived(role, text, reason))
    origins = [origin for position in positions for origin in terms.origins(position)]
    by_how = {how: _arrived(role, text, reason or how) for how in {origin.how for origin in origins}}
    fates: dict[RowId, Fate] = {}
    weights: dict[RowId, Number] = defaultdict(int)
    for rows, weight, how in reversed(origins):  # of a row that stands behind several terms, the first is told
        fates |= dict.fromkeys(rows, by_how[how])
        if weight is not None:
            for row in rows:
                weights[row] += weight
    total = sum(terms.weights[position] or 0 for position in positions) if terms.weights else 0
    for row, weight in weights.items():
        own = fates[row]
        fates[row] = Fate(own.rank, own.fate, own.rule, own.reason, weight, Fraction(weight, total) if total else None)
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
            fates[row] = _arrived(Role.COUNTED, fates[row].rule, "it ties with a row that is used")


def _with_a_say(figures: list[Figure], excluded: set[RowId]) -> dict[RowId, tuple[str, str]]:
    """Those of the excluded rows without which others might have fared otherwise, each with the rule and how."""
    found: dict[RowId, tuple[str, str]] = {}
    for figure in figures:
        for rule, rows in figure.with_a_say:
            for row in rows.keys() & excluded:
                found.setdefault(row, (rule, rows[row]))
    losses = [lost for figure in figures for lost in figure.losses]
    for lost in losses:
        for row in excluded & lost.drawn_on:
            found.setdefault(row, (lost.ends[row].rule, "another row drew on it"))
    # Rows that were pooled can go together. If one of them stays, the pool is another without the rest.
    pools = [lost for lost in losses if lost.pooled]
    while split := [lost for lost in pools if any(row in found or row not in excluded for row in lost.pooled)]:
        are_split = set(map(id, split))
        pools = [lost for lost in pools if id(lost) not in are_split]
        for lost in split:
            for row in excluded & lost.pooled:
                found.setdefault(row, (lost.ends[row].rule, "it was pooled with rows that count elsewhere"))
    return found
