"""Sets worked out by the engine's own steps, with a note of what each step removed."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import INDEX, Column, repeat
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.lineage import TRACE, Loss, Losses, Made, Rounds, RowId, Witness
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Value
from rulesdsl.graph.types import Kind
from rulesdsl.problems import Place
from rulesdsl.tracing.followed_sets import FollowedSets
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT


class Removal(NamedTuple):
    frame: Frame
    losses: Losses


class Watcher(FollowedSets):
    def __init__(self, sets: Sets, day: date) -> None:
        super().__init__(sets.evaluator, sets.tables, None)
        self.day = day
        self.reasons = Reasons(self.evaluator)
        self.heard: dict[s.Step, Listener] = {}  # the last time that each step ran

    def witness(self, pipeline: s.Pipeline, index: int) -> Witness:
        step = pipeline.steps[index]
        self.heard[step] = Listener(self, step)
        return self.heard[step]

    def place_of(self, row: RowId | None) -> Place | None:
        """The file and line of an input's row. None for a row that a step made."""
        if row is None:
            return None
        input, number = divmod(row, ROWS_OF_AN_INPUT)
        return list(self.tables.values())[input].place(number)


class Listener:
    """The witness of one step."""

    def __init__(self, watcher: Watcher, step: s.Step) -> None:
        self.reasons = watcher.reasons
        self.rounds: list[Rounds] = []
        self._watcher = watcher
        self._step = step
        self._told: list[tuple[Frame, Iterable[Loss | Losses]]] = []

    def removals(self) -> Iterator[Removal]:
        """Call once: a step may tell its losses as a generator."""
        for frame, losses in self._told:
            for each in _by_rule(losses):
                # Every order is "superseded" by the best quotes that are made of it, which is no removal.
                if not (isinstance(self._step, s.Replay) and each.fate == "superseded"):
                    yield Removal(frame, each)

    def worked_on(self, rows: ColumnEvaluator) -> None:
        pass

    def lost(self, frame: Frame, losses: Iterable[Loss | Losses]) -> None:
        self._told.append((frame, losses))

    def made(self, frame: Frame, rows: list[Made]) -> Frame:
        return frame.with_columns({TRACE: repeat(None, Kind.NUMBER, frame.height)})

    def joined(self, frame: Frame, alias: str) -> Frame:
        return frame

    def derived(self, frame: Frame, value: Value, rows: ColumnEvaluator) -> Frame:
        if isinstance(self._step, s.Derive) and self._step.places:
            self._told.append((rows.frame, self._left_without_a_place(value.name, frame.rows[value.name])))
        return frame

    def passed_over(self, partners: Frame, losses: Losses) -> None:
        pass

    def went_round(self, rounds: Iterable[Rounds]) -> None:
        self.rounds += rounds

    def line_of(self, row: RowId | None) -> int | None:
        place = self._watcher.place_of(row)
        return place.line if place else None

    def _left_without_a_place(self, name: str, column: Column) -> Iterator[Loss]:
        """A derived day or key drops the rows that it can place nowhere, and the engine does not tell of those."""
        space, day = self._watcher.space, self._watcher.day
        for position, cell in enumerate(column.to_list()):
            if cell is None:
                reason = f"`{name}` is missing"
            elif isinstance(cell, str) and space.canonical(name, cell) not in space.keys(name, day):
                reason = f"`{name}` is {cell}, which is no key in force"
            else:
                continue
            yield Loss(position, "excluded", "derive", partial(str, reason))


def _by_rule(losses: Iterable[Loss | Losses]) -> Iterator[Losses]:
    single: dict[tuple[str, str], list[Loss]] = {}
    for loss in losses:
        if isinstance(loss, Losses):
            yield loss
        else:
            single.setdefault((loss.fate, loss.rule), []).append(loss)
    for alike in single.values():
        yield _together(alike)


def _together(alike: list[Loss]) -> Losses:
    positions = pl.Series([loss.position for loss in alike], dtype=INDEX)
    return Losses(positions, alike[0].fate, alike[0].rule, lambda index: alike[index].reason())
