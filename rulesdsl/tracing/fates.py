"""The fate of each input row that a fixing's aggregates could have read."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from datetime import date
from functools import cache, partial
from typing import NamedTuple, TypeAlias

from rulesdsl.engine.aggregates import rows_read
from rulesdsl.engine.coordinates import Batch, Coordinates, axes_of
from rulesdsl.engine.failures import Failure, attempt
from rulesdsl.engine.narrowing import numbers_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.lineage import RowId, ids_of, why_it_fails
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Cell, Formula
from rulesdsl.graph.types import Number, Scalar
from rulesdsl.problems import RulesError
from rulesdsl.tracing.origins import Origin
from rulesdsl.tracing.parts import feeding, outward_parts
from rulesdsl.tracing.reads import AggregateRead, Reads, Role
from rulesdsl.tracing.routes import Routes, Stage
from rulesdsl.tracing.tracer import LostRow, Tracer

_Case: TypeAlias = tuple[Formula, Coordinates]
_ARRIVED = (1 << 30, 0)  # more progress than any row that was lost


class Term(NamedTuple):
    """A row that went into an aggregate."""

    value: Scalar
    weight: Number | None
    origins: list[Origin]


class Fate(NamedTuple):
    rank: tuple[Role, tuple[int, int]]  # of several fates of one row, the highest is told
    fate: str
    rule: str
    reason: Callable[[], str]
    weight: Number | None = None


class Fates:
    """Works for many fixings at once, since they mostly read the same sets at other keys."""

    def __init__(self, sets: Sets, day: date) -> None:
        self.terms: dict[AggregateRead, list[Term]] = {}
        self._tracer = Tracer(sets, day)
        self._space = sets.space
        self._routes = Routes(sets.evaluator)
        self._left_out: dict[AggregateRead, list[LostRow]] = defaultdict(list)  # by the aggregate's `where`
        self._feeding: dict[AggregateRead, list[_Case]] = defaultdict(list)
        self._done: dict[Reads, dict[AggregateRead, Role]] = defaultdict(dict)
        self._outward_parts = cache(lambda stage: list(outward_parts(stage)))
        self._rows_read: dict[Aggregate, list[ColumnEvaluator]] = defaultdict(list)
        self._outward_cases: dict[Hashable, list[_Case]] = {}
        self._cases_by_day: dict[tuple[Formula, ColumnEvaluator], dict[date | None, list[Coordinates]]] = {}

    def complete(self, fixings: list[Reads]) -> None:
        """Traces what these have read, and adds to each what the steps of those sets read in turn."""
        while any(new := list(map(self._untraced, fixings))):
            asked: dict[Aggregate, dict[Coordinates, None]] = defaultdict(dict)
            for node, at in (read for reads in new for read in reads):
                if (node, at) not in self.terms:
                    asked[node][at] = None
            for node, wanted in asked.items():
                self._trace(node, list(wanted))
            for reads, own in zip(fixings, new, strict=True):
                self._follow_into_sets(reads, own)

    def of(self, reads: Reads) -> dict[RowId, Fate]:
        """For one fixing whose reads are complete."""
        fates: dict[RowId, Fate] = {}
        stages: dict[Stage, Role] = {}
        for (node, at), (_, role) in reads.aggregates.items():
            for origin in (origin for term in self.terms[node, at] for origin in term.origins):
                fate = Fate((role, _ARRIVED), role.name.lower(), node.text, origin.how.__str__, origin.weight)
                _offer(fates, origin.row, fate)
            self._offer_losses(fates, self._left_out.get((node, at), ()), role)
            for stage in self._routes.to(node.source, at):
                stages[stage] = max(role, stages.get(stage, role))
        for (step, at), role in stages.items():
            if isinstance(step, s.MovedSet):
                continue
            for day in {None, at.day}:
                for there, lost in self._tracer.losses[step].get(day, {}).items():
                    if there.agrees_with(at):
                        self._offer_losses(fates, lost, role)
        return fates

    def _offer_losses(self, fates: dict[RowId, Fate], lost: Iterable[LostRow], role: Role) -> None:
        for loss in lost:
            for origin in self._tracer.origins.of(loss.row):
                reason = partial(_through, origin.how, loss.reason) if origin.how else loss.reason
                _offer(fates, origin.row, Fate((role, loss.progress), loss.fate, loss.rule, reason))

    def _untraced(self, reads: Reads) -> list[AggregateRead]:
        """Each is traced once in each role, since a later level would see fixings that this one did not."""
        done = self._done[reads]
        found = [read for read, answer in reads.aggregates.items() if done.get(read) != answer.role]
        done.update((read, reads.aggregates[read].role) for read in found)
        return found

    def _follow_into_sets(self, reads: Reads, aggregates: list[AggregateRead]) -> None:
        for read in aggregates:
            for formula, at in self._feeding.get(read, ()):
                reads.follow(formula, at, reads.aggregates[read].role)
        stages: dict[Stage | AggregateRead, None] = {}
        for node, at in aggregates:
            stages[node, at] = None
            stages |= dict.fromkeys(self._routes.to(node.source, at))
        for stage, there in stages:
            for formula, at in self._read_by(stage, there):
                reads.follow(formula, at, Role.CONSULTED)

    def _trace(self, node: Aggregate, wanted: list[Coordinates]) -> None:
        """Finds the aggregate's terms at these coordinates: together if that can be done, and else one by one."""
        self.terms |= {(node, at): [] for at in wanted}
        usual = [at for at in wanted if self._space.is_in_force(at, axes_of(node.needs))]
        days = tuple(sorted({at.day for at in usual if at.day}))
        done = set(usual) if usual and attempt(partial(self._collect, node, Batch(days), usual)) is None else set()
        for at in wanted:
            if at not in done:
                with suppress(Failure, RulesError):
                    self._collect(node, self._space.batch_of(at), [at])

    def _collect(self, node: Aggregate, batch: Batch, wanted: list[Coordinates]) -> None:
        assert node.source is not None
        tracer = self._tracer
        frame = rows_read(node, axes_of(node.needs), tracer, batch).frame.where(set(wanted).__contains__)
        rows = counted = ColumnEvaluator(tracer.evaluator, frame)
        if node.where:
            holds = rows.holds(node.where).eq_missing(True)
            counted = rows.some(holds.arg_true())
        blank = [None] * counted.frame.height
        values = counted.of(node.value).to_list() if node.value else blank
        weights = numbers_in(counted.of(node.weight)) if node.weight else blank
        self._rows_read[node].append(rows)
        if node.where:
            self._note_left_out(node, node.source, node.where, rows.some((~holds).arg_true()))
        for part in feeding(node, node.source, tracer.evaluator.rulebook):
            for cases in self._cases(part, counted).values():
                for case in cases:
                    self._feeding[node, Coordinates(case.day, case.keys)].append((part, case))
        column = node.weight.column if isinstance(node.weight, Cell) else ""
        terms = zip(ids_of(counted.frame), counted.frame.at.to_list(), values, weights, strict=True)
        for row, code, value, weight in terms:
            origins = list(tracer.origins.of(row, weight, column))
            self.terms[node, frame.coordinates[code]].append(Term(value, weight, origins))

    def _note_left_out(self, node: Aggregate, source: s.RowSet, where: Formula, rows: ColumnEvaluator) -> None:
        why, rule = why_it_fails(where, rows, self._tracer.reasons), f"{source.text}: where {where.text}"
        progress = self._tracer.depth(source), 0
        for position, (row, code) in enumerate(zip(ids_of(rows.frame), rows.frame.at.to_list(), strict=True)):
            lost = LostRow(row, "excluded", rule, partial(why, position), progress)
            self._left_out[node, rows.frame.coordinates[code]].append(lost)

    def _read_by(self, stage: s.Step | s.MovedSet | Aggregate, at: Coordinates) -> list[_Case]:
        """The parts of a stage's formulas that reach beyond the row, each with where it is worked out."""
        if (stage, at) not in self._outward_cases:
            found: list[_Case] = []
            for part in self._outward_parts(stage):
                if not part.needs.row:
                    found += [(part, own) for own in self._space.grid(axes_of(part.needs), self._space.batch_of(at))]
                    continue
                for rows in self._rows_met_by(stage):
                    found += [(part, row) for row in self._cases(part, rows).get(at.day, ()) if row.agrees_with(at)]
            self._outward_cases[stage, at] = found
        return self._outward_cases[stage, at]

    def _rows_met_by(self, stage: s.Step | s.MovedSet | Aggregate) -> list[ColumnEvaluator]:
        if isinstance(stage, Aggregate):
            return self._rows_read[stage]
        return [] if isinstance(stage, s.MovedSet) else self._tracer.worked_on[stage]

    def _cases(self, part: Formula, rows: ColumnEvaluator) -> dict[date | None, list[Coordinates]]:
        """By day, one row for each different combination of coordinates and cells that a formula reads."""
        if (part, rows) not in self._cases_by_day:
            cases: dict[Hashable, Coordinates] = {}
            with suppress(Failure, RulesError):
                for at in map(rows.row_reader(part), range(rows.frame.height)):
                    assert at.row is not None
                    cases[at.day, at.keys, *at.row.cells.values()] = at
            by_day: dict[date | None, list[Coordinates]] = defaultdict(list)
            for at in cases.values():
                by_day[at.day].append(at)
            self._cases_by_day[part, rows] = by_day
        return self._cases_by_day[part, rows]


def _offer(fates: dict[RowId, Fate], row: RowId, fate: Fate) -> None:
    if row not in fates or fates[row].rank < fate.rank:
        fates[row] = fate


def _through(how: str, reason: Callable[[], str]) -> str:
    return f"{how}, and then {reason()}"
