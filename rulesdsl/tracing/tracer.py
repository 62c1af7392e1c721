"""Sets worked out by the engine's own steps, with a record of what each step says that it lost and made."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cache, partial
from itertools import count
from typing import TYPE_CHECKING, assert_never

import polars as pl

from rulesdsl.data.column import INDEX, WHOLE, Column
from rulesdsl.engine.coordinates import DATE, Coordinates
from rulesdsl.engine.places import ByPlace
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame, all_flags
from rulesdsl.engine.rows.kernels import apply_kernel
from rulesdsl.engine.rows.lineage import TRACE, Loss, Losses, Made, Rounds, RowId, Witness, rows_as_seen_by
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.engine.values.reasons import Case, Reasons, definition_column
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Formula, Value
from rulesdsl.graph.types import Kind
from rulesdsl.tracing.followed_sets import FollowedSets
from rulesdsl.tracing.losses import Lost, LostRows, in_columns, trace_ids
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT, Origins

if TYPE_CHECKING:
    from rulesdsl.tracing.cuts import Cut

_MOST_PAIRS = 4_000_000  # at one day and key


class RowsMet:
    """The rows that one step or aggregate worked on, batch by batch."""

    def __init__(self) -> None:
        self._all: list[ColumnEvaluator] = []
        self._by_day: dict[date | None, list[ColumnEvaluator]] = defaultdict(list)

    def add(self, rows: ColumnEvaluator) -> None:
        self._all.append(rows)
        for day in {at.day for at in rows.frame.coordinates}:
            self._by_day[day].append(rows)

    def on(self, day: date | None) -> list[ColumnEvaluator]:
        """At least those that have rows of this day, or of no day. None stands for every day."""
        return self._all if day is None or None in self._by_day else self._by_day.get(day, [])


class Definitions:
    """Numbers each row's derived flags, so that a later test can say how the row came by them."""

    def __init__(self) -> None:
        self._flags: list[tuple[Formula, Callable[[int], Coordinates]]] = []
        self._starts = [0]

    def add(self, formula: Formula, rows: ColumnEvaluator) -> Column:
        start, end = self._starts[-1], self._starts[-1] + rows.frame.height
        self._starts.append(end)
        self._flags.append((formula, rows_as_seen_by(formula, rows)))
        return _whole(pl.int_range(start, end, dtype=pl.Int64, eager=True))

    def of(self, number: int) -> Case:
        index = bisect_right(self._starts, number) - 1
        formula, row_at = self._flags[index]
        return formula, row_at(number - self._starts[index])


class Tracer(FollowedSets):
    def __init__(self, sets: Sets, day: date) -> None:
        super().__init__(sets.evaluator, sets.tables, None)
        self.day = day
        self.origins = Origins()
        self.definitions = Definitions()
        self.reasons = Reasons(self.evaluator, self.definitions.of)
        self.losses: dict[s.Step, ByPlace[list[Callable[[], Lost]]]] = defaultdict(ByPlace)  # of each of its rules
        self.worked_on: dict[s.Step, RowsMet] = defaultdict(RowsMet)
        self.rounds: dict[s.Step, ByPlace[list[tuple[int, Rounds]]]] = defaultdict(ByPlace)  # numbered as told
        self.cuts: dict[tuple[s.Step, ColumnEvaluator, Coordinates], list[Cut]] = {}  # kept for the next figure
        self.round_numbers = count()
        self.positions_lost: dict[Frame, list[pl.Series]] = defaultdict(list)
        self.are_kept: Callable[[Frame], pl.Series] = cache(self._are_kept)
        self._positions_by_place = cache(_positions_by_place)
        pipelines = self.evaluator.rulebook.sets.values()
        self.owners = {step: pipeline.name for pipeline in pipelines for step in pipeline.steps}

    def lost_at(self, step: s.Step, at: Coordinates) -> Iterator[Lost]:
        for there, by_rule in self.losses[step].agreeing(at):
            if there.day in (None, at.day):
                yield from (find() for find in by_rule)

    def positions_at(self, frame: Frame, at: Coordinates) -> pl.Series:
        """Those of the frame's rows whose coordinates agree with these, in order."""
        places = self._positions_by_place(frame).agreeing(at)
        return pl.Series(sorted(position for _, own in places for position in own), dtype=INDEX)

    def witness(self, pipeline: s.Pipeline, index: int) -> Witness:
        return _StepWitness(self, pipeline, index)

    def needs_every_pair(self, pipeline: s.Pipeline, index: int, count_pairs: Callable[[], int]) -> bool:
        """Past a limit the join is told as the as-of join that the run took it for, since the pairs would not fit."""
        return count_pairs() <= _MOST_PAIRS

    def depth(self, source: s.RowSet) -> int:
        """The most steps that a row of this set can have passed."""
        match source:
            case s.SetRef():
                return self.depth(self.evaluator.rulebook.sets[source.name])
            case s.Pipeline():
                return self.depth(source.source) + len(source.steps)
            case s.MovedSet():
                return self.depth(source.source)
            case s.Union():
                return max(map(self.depth, source.sources))
            case s.InputRows() | s.Each() | s.Sequence():
                return 0
            case _:
                assert_never(source)

    def _are_kept(self, frame: Frame) -> pl.Series:
        """For each row that entered a step, whether it got past."""
        are_kept = all_flags(True, frame.height)
        for positions in self.positions_lost[frame]:
            are_kept = are_kept.scatter(positions.unique().sort(), False)
        return are_kept


class _StepWitness:
    def __init__(self, tracer: Tracer, pipeline: s.Pipeline, index: int) -> None:
        self.reasons = tracer.reasons
        self._tracer = tracer
        self._owner = pipeline.name
        self._step = pipeline.steps[index]
        self._steps_passed = tracer.depth(pipeline.source) + index

    def worked_on(self, rows: ColumnEvaluator) -> None:
        self._tracer.worked_on[self._step].add(rows)

    def lost(self, frame: Frame, losses: Iterable[Loss | Losses]) -> None:
        tracer = self._tracer
        are_recent = cache(partial(self._are_recent, frame))
        found: dict[Coordinates, list[Callable[[], Lost]]] = defaultdict(list)
        for alike in in_columns(losses):
            tracer.positions_lost[frame].append(alike.positions)
            is_told = are_recent() if alike.days is None and DATE not in frame.axes else None
            told = alike if is_told is None else _some(alike, is_told[alike.positions].arg_true())
            lost = LostRows(frame, told, f"{self._owner}: {alike.rule}", self._steps_passed, tracer.origins)
            for at, code in lost.places():
                found[at].append(partial(lost.at, code))
        for at, by_rule in found.items():
            tracer.losses[self._step].put(at, by_rule)

    def made(self, frame: Frame, rows: list[Made]) -> Frame:
        return frame.with_columns({TRACE: _whole(self._tracer.origins.add(rows))})

    def joined(self, frame: Frame, alias: str) -> Frame:
        others = trace_ids(frame, f"{alias}.{TRACE}")
        ids = self._tracer.origins.add_pairs(trace_ids(frame), others, f"joined as {alias}")
        return frame.with_columns({TRACE: _whole(ids)})

    def derived(self, frame: Frame, value: Value, rows: ColumnEvaluator) -> Frame:
        if value.formula.type.kind != Kind.FLAG:
            return frame
        return frame.with_columns({definition_column(value.name): self._tracer.definitions.add(value.formula, rows)})

    def passed_over(self, partners: Frame, losses: Losses) -> None:
        self.lost(partners, [losses])

    def went_round(self, rounds: Iterable[Rounds]) -> None:
        found: dict[Coordinates, list[tuple[int, Rounds]]] = defaultdict(list)
        for each in rounds:
            found[each.at].append((next(self._tracer.round_numbers), each))
        for at, own in found.items():
            self._tracer.rounds[self._step].put(at, own)

    def line_of(self, row: RowId | None) -> int | None:
        if row is None or row < 0:
            return None
        input, number = divmod(row, ROWS_OF_AN_INPUT)
        return list(self._tracer.tables.values())[input].place(number).line

    def _are_recent(self, frame: Frame) -> pl.Series | None:
        """Before a window, a set holds the rows of all days. Only those since the business day before are told of."""
        clock, day = self._tracer.evaluator.clock, self._tracer.day
        first, last = clock.shift(day, -1).toordinal(), day.toordinal()
        for name in frame.rows.names:
            if frame.rows[name].kind == Kind.TIMESTAMP:
                days = apply_kernel("date_of", [frame.rows[name]], Kind.DATE, clock.zone)
                return None if days is None else days.series.is_between(first, last).fill_null(True)
        return None


def positions_by_code(frame: Frame) -> dict[int, list[int]]:
    """For each of the frame's codes that has rows, their positions."""
    found: dict[int, list[int]] = defaultdict(list)
    for position, code in enumerate(frame.at.to_list()):
        found[code].append(position)
    return found


def _positions_by_place(frame: Frame) -> ByPlace[list[int]]:
    return ByPlace((frame.coordinates[code], own) for code, own in positions_by_code(frame).items())


def _whole(integers: pl.Series) -> Column:
    return Column(integers, WHOLE, Kind.NUMBER)


def _some(losses: Losses, chosen: pl.Series) -> Losses:
    """Those at these indexes, of losses that name no days."""
    cases = losses.cases
    return losses._replace(
        positions=losses.positions[chosen],
        reason=lambda index: losses.reason(chosen[index]),
        cases=None if cases is None else lambda indexes: cases(chosen[indexes]),
    )
