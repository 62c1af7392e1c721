"""Sets worked out by the engine's own steps, with a record of what each step says that it lost and made."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from typing import NamedTuple, assert_never

from rulesdsl.data.column import LARGEST, WHOLE, Column, encode
from rulesdsl.data.rows import ROW, Rows
from rulesdsl.engine.coordinates import DATE, Coordinates
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.kernels import apply_kernel
from rulesdsl.engine.rows.lineage import TRACE, Loss, Made, RowId, Witness, ids_of
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.graph import sets as s
from rulesdsl.graph.types import DAY, Kind
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT, Origins


class LostRow(NamedTuple):
    row: RowId | None
    fate: str
    rule: str  # the set, and its step or test
    reason: Callable[[], str]
    progress: tuple[int, int]  # the steps, and then the tests, that the row had passed


class Tracer(Sets):
    def __init__(self, sets: Sets, day: date) -> None:
        super().__init__(sets.evaluator, sets.tables, None)
        self.day = day
        self.origins = Origins()
        self.reasons = Reasons(self.evaluator)
        # By step, day and coordinates. In those, None stands for every key.
        self.losses: dict[s.Step, dict[date | None, dict[Coordinates, list[LostRow]]]] = defaultdict(dict)
        self.worked_on: dict[s.Step, list[ColumnEvaluator]] = defaultdict(list)

    def input_rows(self, name: str, rows: Rows) -> Rows:
        ids = rows[ROW].series + list(self.tables).index(name) * ROWS_OF_AN_INPUT
        return super().input_rows(name, rows).with_columns({TRACE: Column(ids, WHOLE, Kind.NUMBER)})

    def rows_near(self, name: str, column: str, low: int, high: int) -> Rows:
        """Whole days, so that a row which just misses a window is seen to miss it."""
        margin = DAY if self.evaluator.rulebook.inputs[name].columns[column].type.kind == Kind.TIMESTAMP else 0
        return super().rows_near(name, column, max(low - margin, -LARGEST), min(high + margin, LARGEST))

    def witness(self, pipeline: s.Pipeline, index: int) -> Witness:
        return _StepWitness(self, pipeline, index)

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


class _StepWitness:
    def __init__(self, tracer: Tracer, pipeline: s.Pipeline, index: int) -> None:
        self.reasons = tracer.reasons
        self._tracer = tracer
        self._owner = pipeline.name
        self._step = pipeline.steps[index]
        self._steps_passed = tracer.depth(pipeline.source) + index

    def worked_on(self, rows: ColumnEvaluator) -> None:
        self._tracer.worked_on[self._step].append(rows)

    def lost(self, frame: Frame, losses: Iterable[Loss], day: date | None = None) -> None:
        codes, ids = frame.at.to_list(), ids_of(frame)
        is_told = self._are_recent(frame) if day is None and DATE not in frame.axes else None
        found: dict[int, list[LostRow]] = defaultdict(list)
        for position, fate, rule, reason, tests_passed in losses:
            if is_told is None or is_told[position]:
                progress = self._steps_passed, tests_passed
                found[codes[position]].append(LostRow(ids[position], fate, f"{self._owner}: {rule}", reason, progress))
        for code, rows in found.items():
            at = Coordinates(day or frame.coordinates[code].day, frame.coordinates[code].keys)
            self._tracer.losses[self._step].setdefault(at.day, {})[at] = rows

    def made(self, frame: Frame, rows: list[Made]) -> Frame:
        return frame.with_columns({TRACE: encode(self._tracer.origins.add(rows), Kind.NUMBER)})

    def line_of(self, row: RowId | None) -> int | None:
        if row is None or row < 0:
            return None
        input, number = divmod(row, ROWS_OF_AN_INPUT)
        return list(self._tracer.tables.values())[input].place(number).line

    def _are_recent(self, frame: Frame) -> list[bool] | None:
        """Before a window, a set holds the rows of all days. Only those since the business day before are told of."""
        clock, day = self._tracer.evaluator.clock, self._tracer.day
        first, last = clock.shift(day, -1).toordinal(), day.toordinal()
        for name in frame.rows.names:
            if frame.rows[name].kind == Kind.TIMESTAMP:
                days = apply_kernel("date_of", [frame.rows[name]], Kind.DATE, clock.zone)
                return None if days is None else days.series.is_between(first, last).fill_null(True).to_list()
        return None
