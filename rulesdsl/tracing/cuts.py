"""Where a trim cut its rows, and the groups that a threshold counted."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import polars as pl

from rulesdsl.engine.coordinates import Coordinates, axes_of
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.narrowing import complete, numbers_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.lineage import RowId, ids_of
from rulesdsl.engine.rows.partitions import spans
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Call, Formula, ValueRef
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import Kind, Number, Scalar
from rulesdsl.problems import RulesError
from rulesdsl.tracing.figures import Figure, Figures
from rulesdsl.tracing.terms import TermColumn, labels
from rulesdsl.tracing.tracer import Tracer


class Cut(NamedTuple):
    """One group of rows that a trim ranked, from the lowest up."""

    step: s.Trim
    owner: str  # the set
    at: Coordinates
    group: tuple[Scalar, ...]  # the values of its `per`
    lowest: Number  # how many rows, or how much weight, went at each end
    highest: Number
    straddling: Scalar
    columns: list[TermColumn]  # the last is the one that ranks them
    weights: list[Number]  # 1 for each row, if the trim has no weight
    kept: list[bool]
    rows: Sequence[Sequence[RowId]]


class Tally(NamedTuple):
    """The rows of a grouped set that a threshold counts, with those that its `where` leaves out."""

    node: Aggregate
    at: Coordinates
    columns: list[TermColumn]
    passes: list[bool]


def cuts_before(figure: Figure) -> Iterator[Cut]:
    """Those of the trims that the figure's rows came through."""
    tracer = figure.tracer
    for step, at in figure.stages:
        if isinstance(step, s.Trim):
            for rows in tracer.worked_on[step].on(at.day):
                place = step, rows, tracer.space.only(at, rows.frame.axes)
                if place not in tracer.cuts:
                    own = tracer.positions_at(rows.frame, at)
                    tracer.cuts[place] = list(_cuts(step, rows, own, tracer)) if len(own) else []
                yield from tracer.cuts[place]


def _cuts(step: s.Trim, rows: ColumnEvaluator, own: pl.Series, tracer: Tracer) -> Iterator[Cut]:
    """Each formula is worked out once for all the groups, of which there may be thousands."""
    groups = rows.partition(step.per).take(own)
    order = groups.split([rows.ranks(step.by).take(own)]).order()
    positions, (starts, ends) = own[order], spans(groups.series[order])
    ranked, firsts = rows.some(positions), rows.some(positions[starts])
    columns = [
        *_cells(ranked, step.shape, labels(step.shape)),
        TermColumn(step.by.text, step.by.type, ranked.of(step.by)),
    ]
    columns = [column._replace(values=column.listed) for column in columns]
    weights: list[Number] = [1] * len(positions)
    if step.weight:
        weights = complete(numbers_in(ranked.frame.rows[step.weight]))
    kept = tracer.are_kept(rows.frame)[positions].to_list()
    behind = list(map(tracer.origins.rows_of, ids_of(ranked.frame)))
    per = [firsts.of(part).to_list() for part in step.per]
    lowest, highest = _amounts(step.lowest, firsts), _amounts(step.highest, firsts)
    straddling = firsts.of(step.straddling).to_list() if step.straddling and step.weight else [None] * len(starts)
    for number, (start, end) in enumerate(zip(starts, ends, strict=True)):
        yield Cut(
            step=step,
            owner=tracer.owners[step],
            at=firsts.frame.coordinates_of(number),
            group=tuple(values[number] for values in per),
            lowest=lowest[number],
            highest=highest[number],
            straddling=straddling[number],
            columns=[column._replace(values=column.listed[start:end]) for column in columns],
            weights=weights[start:end],
            kept=kept[start:end],
            rows=behind[start:end],
        )


def _amounts(formula: Formula | None, firsts: ColumnEvaluator) -> list[Number]:
    if formula is None:
        return [0] * firsts.frame.height
    return [amount or 0 for amount in numbers_in(firsts.of(formula, Kind.NUMBER))]


def _cells(rows: ColumnEvaluator, shape: s.Shape, names: list[str]) -> list[TermColumn]:
    return [TermColumn(name, shape.columns[name], rows.frame.rows[name]) for name in names]


def tallies_in(condition: Formula, at: Coordinates, figures: Figures) -> Iterator[Tally]:
    """Those of a threshold, even of a part that was never asked because an earlier one had failed."""
    evaluator = figures.tracer.evaluator
    for node in _aggregates_in(condition, evaluator.rulebook):
        if node.source is None or node.needs.fixings or (group := _group_of(node.source, evaluator.rulebook)) is None:
            continue
        own = evaluator.space.only(at, axes_of(node.needs))
        figure, shape = figures.of([(node, own)])[node, own], node.source.shape
        if figure.all_rows is None:
            continue
        here = figures.tracer.positions_at(figure.all_rows.frame, own)
        rows = figure.all_rows.some(here)
        names = [name for name in (*group.per, *(value.name for value in group.columns)) if name in shape.columns]
        try:
            passes = rows.holds(node.where).eq_missing(True).to_list() if node.where else [True] * len(here)
            yield Tally(node, own, _cells(rows, shape, names), passes)
        except (Failure, RulesError):
            continue


def _aggregates_in(node: Formula, rulebook: Rulebook) -> Iterator[Aggregate]:
    """Those that are read at the formula's own coordinates."""
    if isinstance(node, Aggregate):
        yield node
    elif isinstance(node, ValueRef) and not node.needs.chained:
        yield from _aggregates_in(rulebook.values[node.name].formula, rulebook)
    elif isinstance(node, Call):
        for part in node.arguments:
            yield from _aggregates_in(part, rulebook)


def _group_of(source: s.RowSet, rulebook: Rulebook) -> s.Group | None:
    """The step that made the set's rows, if a `group` did."""
    while isinstance(source, s.SetRef):
        pipeline = rulebook.sets[source.name]
        for step in reversed(pipeline.steps):
            if isinstance(step, s.Group):
                return step
        source = pipeline.source
    return None
