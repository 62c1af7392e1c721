"""One aggregate at one day and key: the rows that went into it, and how far each of the others got."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date
from functools import cache, cached_property, partial
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import INDEX
from rulesdsl.engine.aggregates import rows_read
from rulesdsl.engine.coordinates import Batch, Coordinates, axes_of
from rulesdsl.engine.failures import Failure, attempt
from rulesdsl.engine.narrowing import numbers_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.lineage import Losses, Rounds, RowId, ids_of, why_it_fails
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.engine.values.reasons import Case
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Cell, Formula
from rulesdsl.graph.types import Number, Scalar
from rulesdsl.problems import RulesError
from rulesdsl.tracing.influence import says
from rulesdsl.tracing.losses import End, Lost, LostRows, trace_ids
from rulesdsl.tracing.origins import Origin
from rulesdsl.tracing.parts import feeding, outward_parts
from rulesdsl.tracing.reads import AggregateRead
from rulesdsl.tracing.routes import Routes, Stage
from rulesdsl.tracing.tracer import Tracer


class Term(NamedTuple):
    """A row that went into an aggregate."""

    value: Scalar
    weight: Number | None
    origins: list[Origin]
    position: int  # in the figure's `rows`


class Figure:
    def __init__(self, node: Aggregate, at: Coordinates, figures: "Figures") -> None:
        self.node = node
        self.at = at
        self.tracer = figures.tracer
        self.terms: list[Term] = []
        self.rows: ColumnEvaluator | None = None  # those that pass `where`, here and at other coordinates
        self.all_rows: ColumnEvaluator | None = None  # before `where`
        self.left_out: list[Lost] = []  # by `where`
        self.feeding: list[Case] = []  # what its terms read beyond their own rows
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
                yield from ((step, each) for each in self.tracer.rounds[step].values() if each.at.agrees_with(at))

    @cached_property
    def ends(self) -> dict[RowId, End]:
        """For each input row that was lost on some way here, the furthest that it got."""
        ends: dict[RowId, End] = {}
        for lost in sorted(filter(_has_rows, self.losses), key=_progress, reverse=True):
            ends = lost.ends | ends
        return ends

    @cached_property
    def decisive(self) -> list[Term]:
        """The terms that give the result. An aggregate that picks one only compares the others."""
        node, terms = self.node, self.terms
        if not terms or self.rows is None:
            return terms
        if node.function in ("min", "max"):
            assert node.value is not None
            ranks = self._figures.ranks(node.value, self.rows)
            best = (min if node.function == "min" else max)(ranks[term.position] for term in terms)
            return [term for term in terms if ranks[term.position] == best]
        if node.function in ("first", "last"):
            return self.in_order[:1] if node.function == "first" else self.in_order[-1:]
        return terms

    @property
    def in_order(self) -> list[Term]:
        """The terms in the order of the aggregate's `by`."""
        if self.node.by is None or self.rows is None:
            return self.terms
        ranks = self._figures.ranks(self.node.by, self.rows)
        return sorted(self.terms, key=lambda term: ranks[term.position])

    def settle(self) -> None:
        """Works out now what is otherwise left until it is shown, since the fixings that it reads will change."""
        self.ends = {row: end._replace(reason=end.reason().__str__) for row, end in self.ends.items()}
        self.decisive = self.decisive
        self.with_a_say = self.with_a_say

    @cached_property
    def with_a_say(self) -> list[tuple[str, Mapping[RowId, str]]]:
        """For each stage, its rule and the input rows that had a say in what became of others, with how."""
        return list(self._with_a_say())

    def _with_a_say(self) -> Iterator[tuple[str, Mapping[RowId, str]]]:
        for step, at in self.stages:
            if not isinstance(step, s.MovedSet):
                for rows in self.tracer.worked_on[step]:
                    yield self.tracer.owners[step], self._figures.with_a_say(step, rows, at)
        if self.all_rows is not None:
            yield self.node.text, self._figures.with_a_say(self.node, self.all_rows, self.at)

    def consulted(self) -> Iterator[Case]:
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
        self._rows_read: dict[Aggregate, list[ColumnEvaluator]] = defaultdict(list)
        self._outward_parts = cache(lambda stage: list(outward_parts(stage)))
        self._outward_cases: dict[Hashable, list[Case]] = {}
        self._cases_by_day: dict[tuple[Formula, ColumnEvaluator], dict[date | None, list[Coordinates]]] = {}
        self._says = cache(self._all_with_a_say)

    def of(self, reads: Iterable[AggregateRead]) -> Mapping[AggregateRead, Figure]:
        """A mapping that has at least these."""
        asked: dict[Aggregate, dict[Coordinates, None]] = defaultdict(dict)
        for node, at in reads:
            if (node, at) not in self._traced:
                asked[node][at] = None
        for node, wanted in asked.items():
            self._trace(node, list(wanted))
        return self._traced

    def read_by(self, stage: s.Step | s.MovedSet | Aggregate, at: Coordinates) -> list[Case]:
        """The parts of a stage's formulas that reach beyond the row, each with where it is worked out."""
        if (stage, at) not in self._outward_cases:
            found: list[Case] = []
            for part in self._outward_parts(stage):
                if not part.needs.row:
                    found += [(part, own) for own in self._space.grid(axes_of(part.needs), self._space.batch_of(at))]
                    continue
                for rows in self._rows_met_by(stage):
                    found += [(part, row) for row in self._cases(part, rows).get(at.day, ()) if row.agrees_with(at)]
            self._outward_cases[stage, at] = found
        return self._outward_cases[stage, at]

    def with_a_say(self, stage: s.Step | Aggregate, rows: ColumnEvaluator, at: Coordinates) -> dict[RowId, str]:
        found: dict[RowId, str] = {}
        by_day = self._says(stage, rows)
        for day in {None, at.day} if at.day else by_day:
            for there, own in by_day.get(day, {}).items():
                if there.agrees_with(at):
                    found |= own
        return found

    def _all_with_a_say(
        self, stage: s.Step | Aggregate, rows: ColumnEvaluator
    ) -> dict[date | None, dict[Coordinates, dict[RowId, str]]]:
        found: dict[date | None, dict[Coordinates, dict[RowId, str]]] = defaultdict(dict)
        frame = rows.frame
        for has_a_say, how in says(stage, rows) if frame.height else ():
            own = pl.DataFrame({"code": frame.at, "row": trace_ids(frame)}).filter(has_a_say)
            for code, row in self.tracer.origins.behind(own).select("code", "row").unique().iter_rows():
                at = frame.coordinates[code]
                found[at.day].setdefault(at, {})[row] = how
        return found

    def _trace(self, node: Aggregate, wanted: list[Coordinates]) -> None:
        """Finds the aggregate's terms at these coordinates: together if that can be done, and else one by one."""
        self._traced |= {(node, at): Figure(node, at, self) for at in wanted}
        usual = [at for at in wanted if self._space.is_in_force(at, axes_of(node.needs))]
        is_done = usual and attempt(partial(self._collect, node, self._batch(usual), usual)) is None
        done = set(usual) if is_done else set()
        for at in wanted:
            if at not in done:
                with suppress(Failure, RulesError):
                    self._collect(node, self._space.batch_of(at), [at])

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
        blank = [None] * counted.frame.height
        values = counted.of(node.value).to_list() if node.value else blank
        weights = numbers_in(counted.of(node.weight)) if node.weight else blank
        self._rows_read[node].append(rows)
        for at in wanted:
            self._traced[node, at].rows = counted
            self._traced[node, at].all_rows = rows
        if node.where and holds is not None:
            self._note_left_out(node, node.source, node.where, rows, (~holds).arg_true())
        for part in feeding(node, node.source, tracer.evaluator.rulebook):
            for cases in self._cases(part, counted).values():
                for case in cases:
                    self._traced[node, Coordinates(case.day, case.keys)].feeding.append((part, case))
        column = node.weight.column if isinstance(node.weight, Cell) else ""
        terms_at = {code: self._traced[node, frame.coordinates[code]].terms for code in counted.frame.occupied}
        terms = zip(ids_of(counted.frame), counted.frame.at.to_list(), values, weights, strict=True)
        for position, (row, code, value, weight) in enumerate(terms):
            terms_at[code].append(Term(value, weight, list(tracer.origins.of(row, weight, column)), position))

    def _note_left_out(
        self, node: Aggregate, source: s.RowSet, where: Formula, rows: ColumnEvaluator, positions: pl.Series
    ) -> None:
        tracer, rule = self.tracer, f"{source.text}: where {where.text}"
        losses = Losses(
            positions.cast(INDEX), "excluded", rule, why_it_fails(where, rows.some(positions), tracer.reasons)
        )
        lost = LostRows(rows.frame, losses, rule, tracer.depth(source), tracer.origins)
        for at, code in lost.places():
            self._traced[node, at].left_out.append(lost.at(code))

    def _rows_met_by(self, stage: s.Step | s.MovedSet | Aggregate) -> list[ColumnEvaluator]:
        if isinstance(stage, Aggregate):
            return self._rows_read[stage]
        return [] if isinstance(stage, s.MovedSet) else self.tracer.worked_on[stage]

    def _cases(self, part: Formula, rows: ColumnEvaluator) -> dict[date | None, list[Coordinates]]:
        """By day, one row for each different combination of coordinates and cells that a formula reads."""
        if (part, rows) not in self._cases_by_day:
            cases: dict[Hashable, Coordinates] = {}
            with suppress(Failure, RulesError):
                positions = range(rows.frame.height) if part.needs.row else rows.partition(()).firsts().to_list()
                for at in map(rows.row_reader(part), positions):
                    assert at.row is not None
                    cases[at.day, at.keys, *at.row.cells.values()] = at
            by_day: dict[date | None, list[Coordinates]] = defaultdict(list)
            for at in cases.values():
                by_day[at.day].append(at)
            self._cases_by_day[part, rows] = by_day
        return self._cases_by_day[part, rows]


def _ranks(formula: Formula, rows: ColumnEvaluator) -> list[tuple[bool, int]]:
    """For each row, something that sorts as its value does, with missing first."""
    return [(rank is not None, rank or 0) for rank in rows.ranks(formula).series.to_list()]


def _has_rows(lost: Lost) -> bool:
    return bool(lost.ends)


def _progress(lost: Lost) -> tuple[int, int]:
    return next(iter(lost.ends.values())).progress
