"""One aggregate at one day and key: the rows that went into it, and how far each of the others got."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, cached_property, partial
from operator import attrgetter

import polars as pl

from rulesdsl.data.column import INDEX
from rulesdsl.engine.aggregates import rows_read
from rulesdsl.engine.coordinates import Batch, Coordinates, axes_of
from rulesdsl.engine.failures import Failure, attempt
from rulesdsl.engine.narrowing import numbers_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.lineage import Rounds, RowId, failing, ids_of
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Cell, Formula
from rulesdsl.problems import RulesError
from rulesdsl.tracing.influence import rows_with_a_say
from rulesdsl.tracing.losses import End, Lost, LostRows, are_input_rows, trace_ids
from rulesdsl.tracing.origins import Origin, Origins
from rulesdsl.tracing.parts import OutwardCases, feeding
from rulesdsl.tracing.reads import AggregateRead, Outward
from rulesdsl.tracing.routes import Routes, Stage
from rulesdsl.tracing.tracer import RowsMet, Tracer, positions_by_code


class Terms:
    """The rows that went into an aggregate, at all the coordinates that were traced together. Each has its position."""

    def __init__(self, node: Aggregate, rows: ColumnEvaluator, origins: Origins) -> None:
        self.rows = rows
        self.values = rows.of(node.value) if node.value else None
        self.weights = numbers_in(rows.of(node.weight)) if node.weight else None
        ids = trace_ids(rows.frame)
        self.input_rows: list[RowId] | None = ids.to_list() if are_input_rows(ids) else None  # if all are such
        self._weight_column = node.weight.column if isinstance(node.weight, Cell) else ""
        self._origins = origins

    def origins(self, position: int) -> Iterator[Origin]:
        weight = None if self.weights is None else self.weights[position]
        return self._origins.of(self._ids[position], weight, self._weight_column)

    def behind(self, positions: Sequence[int]) -> list[Sequence[RowId]]:
        """For each of these terms, its different input rows."""
        if self.input_rows is not None:
            return list(zip(map(self.input_rows.__getitem__, positions)))
        return [list(dict.fromkeys(self._origins.rows_of(self._ids[position]))) for position in positions]

    @cached_property
    def _ids(self) -> list[RowId | None]:
        return ids_of(self.rows.frame)


class Figure:
    def __init__(self, node: Aggregate, at: Coordinates, figures: "Figures") -> None:
        self.node = node
        self.at = at
        self.tracer = figures.tracer
        self.terms: Terms | None = None  # the rows that pass `where`, here and elsewhere; None if it was not traced
        self.fault: Failure | RulesError | None = None  # what stopped the trace, though not the run
        self.positions: list[int] = []  # of its own terms
        self.all_rows: ColumnEvaluator | None = None  # before `where`
        self.left_out: list[Lost] = []  # by `where`
        self.feeding: list[Outward] = []  # what its terms read beyond their own rows
        self._figures = figures

    @cached_property
    def stages(self) -> list[Stage]:
        """The steps and moves that its rows came through."""
        return list(dict.fromkeys(self._figures.routes.to(self.node.source, self.at)))

    @cached_property
    def losses(self) -> list[Lost]:
        steps = [(step, at) for step, at in self.stages if not isinstance(step, s.MovedSet)]
        return [*(lost for step, at in steps for lost in self.tracer.lost_at(step, at)), *self.left_out]

    def rounds(self) -> Iterator[tuple[s.Step, Rounds]]:
        """What the steps on the way that work in rounds did there."""
        for step, at in self.stages:
            if isinstance(step, s.Repeat | s.Solve):
                numbered = (each for _, own in self.tracer.rounds[step].agreeing(at) for each in own)
                yield from ((step, rounds) for _, rounds in sorted(numbered))

    @cached_property
    def ends(self) -> dict[RowId, End]:
        """For each input row that was lost on some way here, the furthest that it got."""
        ends: dict[RowId, End] = {}
        furthest_first = sorted(self.losses, key=attrgetter("progress"), reverse=True)
        for lost in reversed(furthest_first):  # so of two that got as far, the first is told
            ends |= lost.ends
        return ends

    @cached_property
    def decisive(self) -> list[int]:
        """The positions of the terms that give the result. An aggregate that picks one only compares the others."""
        node, positions = self.node, self.positions
        if not positions or self.terms is None:
            return positions
        if node.function in ("min", "max"):
            assert node.value is not None
            ranks = self._figures.ranks(node.value, self.terms.rows)
            best = (min if node.function == "min" else max)(ranks[position] for position in positions)
            return [position for position in positions if ranks[position] == best]
        if node.function in ("first", "last"):
            return self.in_order[:1] if node.function == "first" else self.in_order[-1:]
        return positions

    @property
    def in_order(self) -> list[int]:
        """The positions of the terms, in the order of the aggregate's `by`."""
        if self.node.by is None or self.terms is None:
            return self.positions
        return sorted(self.positions, key=self._figures.ranks(self.node.by, self.terms.rows).__getitem__)

    def settle(self) -> None:
        """Works out now what is otherwise left until it is shown, since the fixings that it reads will change."""
        for end in set(self.ends.values()):
            end.reason = end.reason().__str__
        self.decisive = self.decisive
        self.with_a_say = self.with_a_say

    @cached_property
    def with_a_say(self) -> list[tuple[str, Mapping[RowId, str]]]:
        """For each stage, its rule and the input rows that had a say in what became of others, with how."""
        return list(self._with_a_say())

    def _with_a_say(self) -> Iterator[tuple[str, Mapping[RowId, str]]]:
        for step, at in self.stages:
            if not isinstance(step, s.MovedSet):
                for rows in self.tracer.worked_on[step].on(at.day):
                    yield self.tracer.owners[step], self._figures.with_a_say(step, rows, at)
        if self.all_rows is not None:
            yield self.node.text, self._figures.with_a_say(self.node, self.all_rows, self.at)

    def consulted(self) -> Iterator[Outward]:
        """What the steps on the way, and its own clauses, read beyond the row at hand."""
        yield from self._figures.read_by(self.node, self.at)
        for stage, at in self.stages:
            yield from self._figures.read_by(stage, at)


class Figures:
    """Traces many figures at once, since they mostly read the same sets at other keys."""

    def __init__(self, sets: Sets, day: date, keys: Mapping[str, str]) -> None:
        """`keys` are those that all the fixings to be explained share. Other keys are traced only if they are read."""
        self.tracer = Tracer(sets, day)
        self.routes = Routes(sets.evaluator)
        self.ranks: Callable[[Formula, ColumnEvaluator], list[tuple[bool, int]]] = cache(_ranks)
        self._space = sets.space
        self._keys = keys
        self._traced: dict[AggregateRead, Figure] = {}
        self._rows_read: dict[Aggregate, RowsMet] = defaultdict(RowsMet)
        self._cases = OutwardCases(sets.space)
        self._read_by: dict[Hashable, list[Outward]] = {}
        self._says = cache(partial(rows_with_a_say, origins=self.tracer.origins))
        self._feeding = cache(lambda node: list(feeding(node, node.source, sets.evaluator.rulebook)))

    def of(self, reads: Iterable[AggregateRead]) -> Mapping[AggregateRead, Figure]:
        """A mapping that has at least these."""
        asked: dict[Aggregate, dict[Coordinates, None]] = defaultdict(dict)
        for node, at in reads:
            if (node, at) not in self._traced:
                asked[node][at] = None
        for node, wanted in asked.items():
            self._trace(node, list(wanted))
        return self._traced

    def read_by(self, stage: s.Step | s.MovedSet | Aggregate, at: Coordinates) -> list[Outward]:
        """The parts of a stage's formulas that reach beyond the row, each with where it is worked out."""
        if (stage, at) not in self._read_by:
            self._read_by[stage, at] = self._cases.of_stage(stage, at, self._rows_met_by(stage, at))
        return self._read_by[stage, at]

    def with_a_say(self, stage: s.Step | Aggregate, rows: ColumnEvaluator, at: Coordinates) -> Mapping[RowId, str]:
        places = self._says(stage, rows).agreeing(at)
        if len(places) == 1:
            return places[0][1]
        return {row: how for _, own in places for row, how in own.items()}

    def _trace(self, node: Aggregate, wanted: list[Coordinates]) -> None:
        """Finds the aggregate's terms at these coordinates: together if that can be done, and else one by one."""
        self._traced |= {(node, at): Figure(node, at, self) for at in wanted}
        usual = [at for at in wanted if self._space.is_in_force(at, axes_of(node.needs))]
        is_done = usual and attempt(partial(self._collect, node, self._batch(usual), usual)) is None
        done = set(usual) if is_done else set()
        for at in wanted:
            if at in done or not (fault := attempt(partial(self._collect, node, self._space.batch_of(at), [at]))):
                continue
            # If the figure has no value either, then no fixing relied on it.
            if not isinstance(attempt(partial(self.tracer.evaluator.value, node, at)), Exception):
                self._traced[node, at].fault = fault

    def _batch(self, wanted: list[Coordinates]) -> Batch:
        days = tuple(sorted({at.day for at in wanted if at.day}))
        if len(days) != 1:
            return Batch(days)
        position = self._space.position
        shared = [name for name, key in self._keys.items() if all(at.keys[position[name]] == key for at in wanted)]
        return Batch(days, tuple((name, (self._keys[name],)) for name in shared))

    def _collect(self, node: Aggregate, batch: Batch, wanted: list[Coordinates]) -> None:
        assert node.source is not None
        tracer = self.tracer
        frame = rows_read(node, axes_of(node.needs), tracer, batch).frame.where(set(wanted).__contains__)
        rows = counted = ColumnEvaluator(tracer.evaluator, frame)
        holds = rows.holds(node.where).eq_missing(True) if node.where else None
        if holds is not None:
            counted = rows.some(holds.arg_true())
        terms = Terms(node, counted, tracer.origins)
        self._rows_read[node].add(rows)
        for at in wanted:
            self._traced[node, at].terms = terms
            self._traced[node, at].all_rows = rows
        if node.where and holds is not None:
            self._note_left_out(node, node.source, node.where, rows, (~holds).arg_true())
        for code, positions in positions_by_code(counted.frame).items():
            figure = self._traced[node, frame.coordinates[code]]
            figure.positions = positions
            for part in self._feeding(node):
                figure.feeding += self._cases.of_rows(part, counted, figure.at)

    def _note_left_out(
        self, node: Aggregate, source: s.RowSet, where: Formula, rows: ColumnEvaluator, positions: pl.Series
    ) -> None:
        tracer, rule = self.tracer, f"{source.text}: where {where.text}"
        losses = failing(where, rows, positions.cast(INDEX), rule, tracer.reasons)
        lost = LostRows(rows.frame, losses, rule, tracer.depth(source), tracer.origins)
        for at, code in lost.places():
            self._traced[node, at].left_out.append(lost.at(code))

    def _rows_met_by(self, stage: s.Step | s.MovedSet | Aggregate, at: Coordinates) -> list[ColumnEvaluator]:
        if isinstance(stage, Aggregate):
            return self._rows_read[stage].on(at.day)
        return [] if isinstance(stage, s.MovedSet) else self.tracer.worked_on[stage].on(at.day)


def _ranks(formula: Formula, rows: ColumnEvaluator) -> list[tuple[bool, int]]:
    """For each row, something that sorts as its value does, with missing first."""
    return [(rank is not None, rank or 0) for rank in rows.ranks(formula).series.to_list()]
