"""A set's rows after one of its steps, and those that the step removed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import polars as pl
from attrs import evolve

from rulesdsl.authoring.show.grids import ORIGIN, records_of
from rulesdsl.authoring.show.view import NO_ROWS, REASON, RULE, SEES_THE_DAY, Grid, Question, StepCount, View
from rulesdsl.authoring.show.watching import Removal, Watcher
from rulesdsl.authoring.show.written_steps import english_of, written_steps
from rulesdsl.data.column import INDEX
from rulesdsl.engine.coordinates import DATE, Coordinates
from rulesdsl.engine.failures import FAULTS, Failure
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.lineage import Rounds, ids_of
from rulesdsl.engine.run import Run
from rulesdsl.facts.structure import step_keyword
from rulesdsl.graph import sets as s
from rulesdsl.graph.types import TEXT, Scalar, Type
from rulesdsl.problems import RulesError, refusal
from rulesdsl.wording.rules import Rules
from rulesdsl.wording.voice import Voice, sentence


class _Stage(NamedTuple):
    """What one written step left."""

    frame: Frame
    shape: s.Shape
    removals: Sequence[Removal] = ()
    rounds: Sequence[Rounds] = ()


def view_of_set(run: Run, pipeline: s.Pipeline, question: Question, step: int | None) -> View:
    """`step` counts as the author wrote them: 0 is the set's `from`, and None its last."""
    written = written_steps(pipeline)
    number = len(written) if step is None else step
    if not 0 <= number <= len(written):
        remedy = f"Give a number from 0, for the rows that enter it, to {len(written)}."
        raise refusal("bad-usage", f"`{pipeline.name}` has no step {number}.", pipeline.about.place, remedy)
    walk = _Walk(run, pipeline, question)
    stages: list[_Stage] = []
    try:
        for stage in walk.stages(written):
            stages.append(stage)
    except (Failure, RulesError):
        # The steps before a fault are just what its author needs to see.
        if len(stages) <= number:
            raise
    stage = stages[number]
    return View(
        pipeline.name,
        "set",
        question,
        run.evaluator.clock.zone,
        stage.frame.axes,
        walk.rows(stage),
        notes=list(_notes(stages[: number + 1], written[number - 1][0] if number else None)),
        step=number,
        steps=list(_counts(pipeline, written, stages, Rules(run.rulebook, Voice()))),
        removed=walk.removed(stage, stages[number - 1].shape) if number else NO_ROWS,
        rounds=[(run.space.describe(each.at._replace(day=None)), each) for each in stage.rounds],
    )


class _Walk:
    def __init__(self, run: Run, pipeline: s.Pipeline, question: Question) -> None:
        self._pipeline = pipeline
        self._most_rows = question.most_rows
        self._space = run.space
        self._at = run.space.at(question.day, question.keys)
        self._watcher = Watcher(run.sets, question.day)

    def stages(self, written: Sequence[Sequence[s.Step]]) -> Iterator[_Stage]:
        """The set's `from`, and then each step, as a set of its own whose source is the one before."""
        source = self._pipeline.source
        yield _Stage(self._frame(source), source.shape)
        for nodes in written:
            source = evolve(self._pipeline, shape=nodes[-1].shape, source=source, steps=tuple(nodes))
            frame = self._frame(source)
            heard = [self._watcher.heard[node] for node in nodes]
            removals = [removal for listener in heard for removal in listener.removals()]
            yield _Stage(frame, source.shape, removals, [each for listener in heard for each in listener.rounds])

    def rows(self, stage: _Stage) -> Grid:
        frame = stage.frame
        listed = frame.take(self._by_key(frame)[: self._most_rows])
        return Grid(self._columns(frame, stage.shape), self._records(listed, stage.shape), frame.height)

    def removed(self, stage: _Stage, before: s.Shape) -> Grid:
        """Rule by rule, with the columns that the rows had as they entered the step."""
        columns: dict[str, Type] = {}
        records: list[dict[str, Scalar]] = []
        for frame, losses in stage.removals:
            lost = frame.take(losses.positions)
            room = None if self._most_rows is None else self._most_rows - len(records)
            chosen = self._by_key(lost)[:room]
            for index, record in zip(chosen, self._records(lost.take(chosen), before), strict=True):
                records.append(record | {RULE: losses.rule, REASON: losses.reason(index)})
            columns |= self._columns(frame, before)
        return Grid(columns | {RULE: TEXT, REASON: TEXT}, records, _count_removed(stage))

    def _frame(self, source: s.RowSet) -> Frame:
        try:
            return self._watcher.frame(source, self._space.batch_of(self._at))
        except FAULTS as fault:
            raise Failure(fault, self._pipeline.about.place, source.text, self._at) from None

    def _by_key(self, frame: Frame) -> pl.Series:
        """The rows' positions, key by key as they are declared, and otherwise in their own order."""
        ranks = [{key: rank for rank, key in enumerate(self._space.keys(name))} for name in self._space.dimensions]

        def rank_of(at: Coordinates) -> list[int]:
            return [own.get(key or "", len(own)) for own, key in zip(ranks, at.keys, strict=True)]

        in_order = sorted(range(len(frame.coordinates)), key=lambda code: rank_of(frame.coordinates[code]))
        turns = pl.Series(in_order, dtype=INDEX).arg_sort()[frame.at]
        return turns.to_frame("turn").with_row_index().sort("turn", "index")["index"]

    def _key_columns(self, frame: Frame, shape: s.Shape) -> dict[str, str]:
        """By header, the dimensions whose key no column gives. A moved row's own cell may hold another key."""
        headers = {}
        for name in self._space.dimensions:
            if name in frame.axes and name not in shape.columns:
                headers[name] = name
            elif name in frame.axes and name not in shape.matched:
                headers[f"(for {name})"] = name
        return headers

    def _columns(self, frame: Frame, shape: s.Shape) -> Mapping[str, Type]:
        return {**ORIGIN, **dict.fromkeys(self._key_columns(frame, shape), TEXT), **shape.columns}

    def _records(self, frame: Frame, shape: s.Shape) -> list[dict[str, Scalar]]:
        if not frame.height:
            return []
        records = records_of(frame.rows, shape.columns, map(self._watcher.place_of, ids_of(frame)))
        for header, dimension in self._key_columns(frame, shape).items():
            for record, code in zip(records, frame.at, strict=True):
                record[header] = frame.coordinates[code].keys[self._space.position[dimension]]
        return records


def _count_removed(stage: _Stage) -> int:
    return sum(len(removal.losses.positions) for removal in stage.removals)


def _counts(
    pipeline: s.Pipeline, written: Sequence[Sequence[s.Step]], stages: Sequence[_Stage], rules: Rules
) -> Iterator[StepCount]:
    start, english = stages[0].frame, sentence(f"Start from {rules.rows(pipeline.source)}")
    yield StepCount(0, "from", english, pipeline.about.place, start.height, None, DATE in start.axes)
    for number, nodes in enumerate(written, 1):
        rows = removed = None
        if number < len(stages):
            rows, removed = stages[number].frame.height, _count_removed(stages[number])
        keyword, place, is_dated = step_keyword(nodes[0]), nodes[0].about.place, nodes[-1].shape.needs.by_day
        yield StepCount(number, keyword, english_of(nodes, rules), place, rows, removed, is_dated)


def _notes(stages: Sequence[_Stage], node: s.Step | None) -> Iterator[str]:
    """What a reader of the last of these stages might not expect. `node` is of its step."""
    if stages[-1].shape.needs.same_day:
        yield SEES_THE_DAY
    if node is None:
        return
    gained = stages[-1].frame.axes - stages[-2].frame.axes
    if DATE in gained and isinstance(node, s.Window | s.Derive):
        yield "This step gives the rows their day. Those of other days are not listed as removed."
    if keys := sorted(gained - {DATE}):
        yield f"This step sorts the rows by {' and '.join(keys)}. A row is listed at each key that has it."
    if isinstance(node, s.Group) or (isinstance(node, s.Replay) and node.best_quotes):
        yield "This step makes new rows out of those that entered it."
