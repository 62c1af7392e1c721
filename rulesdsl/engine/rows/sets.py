"""Sets of rows, worked out for a batch and kept while it is current."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import assert_never

import polars as pl

from rulesdsl.data.column import INDEX, LARGEST, Column, encode, repeat, stack
from rulesdsl.data.rows import ROW, Rows
from rulesdsl.data.table import Table
from rulesdsl.engine.blocks import Blocks
from rulesdsl.engine.coordinates import DATE, Batch, Coordinates, axes_of
from rulesdsl.engine.failures import FAULTS, Failure, attempt
from rulesdsl.engine.rows.frames import INPUT, Frame, check_height, on_their_days, placed_by, spread, with_key_columns
from rulesdsl.engine.rows.lineage import Witness
from rulesdsl.engine.rows.moves import moved_rows
from rulesdsl.engine.rows.steps import latest_partner
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.engine.rows.steps.dispatch import run_step
from rulesdsl.engine.rows.steps.join import most_pairs, run_join
from rulesdsl.engine.rows.steps.window import Reach, reach, run_window
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.engine.values.generated import column_of, members
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Cell, Formula, Needs
from rulesdsl.graph.types import Kind, Scalar
from rulesdsl.graph.walk import row_reads
from rulesdsl.problems import RulesError


def goes_day_by_day(needs: Needs) -> bool:
    """Whether something reads what earlier days determine, and so cannot be worked out for a block ahead."""
    return needs.fixings or needs.chained


class Sets:
    """Whoever follows rows overrides `input_rows`, `rows_near`, `witness` and `needs_every_pair`."""

    def __init__(self, evaluator: Evaluator, tables: Mapping[str, Table], blocks: Blocks | None) -> None:
        self.evaluator = evaluator
        self.space = evaluator.space
        self.tables = tables
        self._blocks = blocks
        self._kept: dict[tuple[Hashable, Batch], Frame | Failure | RulesError] = {}

    def frame(self, source: s.RowSet, batch: Batch) -> Frame:
        """The set's rows at all of the batch's coordinates."""
        batch = batch.over(axes_of(source.shape.needs))
        match source:
            case s.SetRef():
                return self.frame(self.evaluator.rulebook.sets[source.name], batch)
            case s.Pipeline():
                return self._keep(source, batch, partial(self._after, source, len(source.steps), batch))
            case s.InputRows():
                self.evaluator.notes.inputs_read.setdefault(source, set()).update(batch.days)
                return self._keep((source.name, source.shape.needs), batch, partial(self._input, source, batch))
            case s.MovedSet():
                return self._keep(source, batch, partial(moved_rows, source, batch, self.evaluator, self.frame))
            case s.Union():
                return self._union(source, batch)
            case s.Each() | s.Sequence():
                return self._generated(source, batch)
            case _:
                assert_never(source)

    def forget(self, undated: bool = True) -> None:
        """Frees the frames of particular days, and with `undated` the others too."""
        for name, batch in list(self._kept):
            if undated or batch.days:
                del self._kept[name, batch]

    def borrow(self, other: "Sets", is_unchanged: Callable[[object], bool]) -> None:
        """Takes the other's frames of the named and moved sets that pass the test."""
        for (node, batch), found in other._kept.items():
            if isinstance(node, s.Pipeline | s.MovedSet) and isinstance(found, Frame) and is_unchanged(node):
                self._kept[node, batch] = found

    def input_rows(self, name: str, rows: Rows) -> Rows:
        """An input's rows, with the columns that say where they came from."""
        return rows.with_columns({INPUT: partial(repeat, name, Kind.TEXT, rows.height)})

    def rows_near(self, name: str, column: str, low: int, high: int) -> Rows:
        """At least the input's rows whose date or timestamp lies between these integers."""
        return self.tables[name].between(column, low, high)

    def witness(self, pipeline: s.Pipeline, index: int) -> Witness | None:
        """Who is to be told what this step does to the rows."""
        return None

    def needs_every_pair(self, pipeline: s.Pipeline, index: int, count_pairs: Callable[[], int]) -> bool:
        """Whether this join must make pairs that later steps surely drop. `count_pairs` gives the most at one place."""
        return any(self.witness(pipeline, number) for number in range(index, index + latest_partner.STEPS))

    def _keep(self, name: Hashable, batch: Batch, compute: Callable[[], Frame]) -> Frame:
        found = self.evaluator.fixings.remember(self._kept, (name, batch), partial(attempt, compute))
        if isinstance(found, Exception):
            raise found
        return found

    def _after(self, pipeline: s.Pipeline, count: int, batch: Batch) -> Frame:
        """The rows after the first `count` steps."""
        if not count:
            return self.frame(pipeline.source, batch)
        step, source = pipeline.steps[count - 1], pipeline.source
        context = StepContext(batch, self.evaluator, self.frame, self.witness(pipeline, count - 1))
        try:
            if count == 1 and isinstance(step, s.Window) and isinstance(source, s.InputRows):
                limits = reach(step, axes_of(source.shape.needs), context)
                self._note_window(source, step, limits)
                frame = self._within_reach(source, step, limits, context) or self._entering(pipeline, 0, batch)
                return run_window(step, frame, context, limits)
            if isinstance(step, s.Window) and isinstance(source, s.InputRows):
                self._note_window(source, step, reach(step, axes_of(pipeline.steps[count - 2].shape.needs), context))
            if (narrowed := self._with_latest_partners(pipeline, count, context)) is not None:
                return run_step(step, narrowed, context)
            return run_step(step, self._entering(pipeline, count - 1, batch), context)
        except Failure as failure:
            raise failure.within(f"the set `{pipeline.name}`") from None
        except FAULTS as fault:
            failure_here = Failure(fault, step.about.place, "", self.space.start_of(batch))
            raise failure_here.within(f"the set `{pipeline.name}`") from None

    def _entering(self, pipeline: s.Pipeline, index: int, batch: Batch) -> Frame:
        """The rows that enter a step. Those that do not vary as it does are worked out once for many batches."""
        before = (pipeline.steps[index - 1].shape if index else pipeline.source.shape).needs
        own, compute = batch.over(axes_of(before)), partial(self._after, pipeline, index)
        starts_daily = goes_day_by_day(pipeline.steps[index].shape.needs) and not goes_day_by_day(before)
        if self._blocks and starts_daily and before.by_day and len(own.days) == 1 and not own.pinned:
            block = Batch(self._blocks.of(own.days[0]))
            with suppress(Failure, RulesError):
                frame = self._keep((pipeline, index), block, partial(compute, block))
                return frame.where(lambda at: at.day == own.first_day)
        if own == batch:
            return compute(own)
        return self._keep((pipeline, index), own, partial(compute, own))

    def _with_latest_partners(self, pipeline: s.Pipeline, count: int, context: StepContext) -> Frame | None:
        """For a `latest` after a join and a test of times: of the rows that enter it, only those that it could keep."""
        first = count - latest_partner.STEPS
        if first < 0 or (narrowed := latest_partner.narrowed_join(pipeline.steps[first:count])) is None:
            return None
        if self.evaluator.notes.verdicts is not None:
            return None
        entering, join = self._entering(pipeline, first, context.batch), pipeline.steps[first]
        count_pairs = partial(most_pairs, narrowed.join, entering, context._replace(witness=None))
        needs_every_pair = self.needs_every_pair(pipeline, first, count_pairs)
        of_join, of_test = (context._replace(witness=self.witness(pipeline, n)) for n in (first, first + 1))
        if needs_every_pair:
            joined = run_step(join, entering, of_join)
        else:
            joined = run_join(narrowed.join, entering, of_join, narrowed.strictly_before)
        return run_step(pipeline.steps[first + 1], joined, of_test)

    def _note_window(self, source: s.InputRows, step: s.Window, limits: Reach | None) -> None:
        """For the warning of rows on closed days."""
        reaches = self.evaluator.notes.windows.setdefault(source, set())
        if limits is None or not isinstance(step.on, Cell):
            reaches.add((None, 0, 0))
        else:
            reaches.update((step.on.column, low, high) for low, high in limits.values())

    def _within_reach(
        self, source: s.InputRows, step: s.Window, limits: Reach | None, context: StepContext
    ) -> Frame | None:
        """Only the part of an input that a first window can reach. None if that cannot be told from its index."""
        if not limits or not isinstance(step.on, Cell) or step.on.type.kind not in (Kind.DATE, Kind.TIMESTAMP):
            return None
        low, high = min(low for low, _ in limits.values()), max(high for _, high in limits.values())
        if step.carry is None:
            rows = self.rows_near(source.name, step.on.column, low, high)
        elif context.witness:
            rows = self.rows_near(source.name, step.on.column, -LARGEST, high)
        else:
            per = self._telling_apart(source, step.carry)
            rows = self.tables[source.name].between_or_last_before(step.on.column, low, high, per)
        return self._input(source, context.batch, rows)

    def _telling_apart(self, source: s.InputRows, carry: Sequence[Formula]) -> tuple[str, ...]:
        """The columns that decide where a row stands and what it is carried for. Rows alike in them all compete."""
        read = {cell.column for formula in carry for cell in row_reads(formula) if isinstance(cell, Cell)}
        deciding = {*read, *self.space.dimensions, DATE, "from", "until"}
        return tuple(name for name in self.evaluator.rulebook.inputs[source.name].columns if name in deciding)

    def _input(self, source: s.InputRows, batch: Batch, rows: Rows | None = None) -> Frame:
        table, needs = self.tables[source.name], source.shape.needs
        columns = self.evaluator.rulebook.inputs[source.name].columns
        is_dated = needs.date and DATE in columns
        if rows is None and is_dated:
            ordinals = [day.toordinal() for day in batch.days] or [0]
            rows = table.between(DATE, min(ordinals), max(ordinals))
        frame = Frame.nowhere(self.input_rows(source.name, table.rows() if rows is None else rows), self.space)
        if is_dated:
            frame = placed_by(frame, DATE, batch, self.space)
        for name in sorted(needs.dimensions):
            column = columns[name]
            frame = placed_by(
                frame, name, batch, self.space, column.blank_means_every, not column.keeps_keys_not_in_force
            )
        lists_keys = any(dimension.listed_in == source.name for dimension in self.space.dimensions.values())
        return on_their_days(frame, batch, self.space) if needs.date and lists_keys else frame

    def _union(self, union: s.Union, batch: Batch) -> Frame:
        axes = axes_of(union.shape.needs)
        parts = [spread(self.frame(source, batch), axes, batch, self.space) for source in union.sources]
        codes: dict[Coordinates, int] = {}
        at = [
            pl.Series([codes.setdefault(each, len(codes)) for each in part.coordinates], dtype=INDEX)[part.at]
            for part in parts
        ]

        def stacked(name: str, kind: Kind) -> Column:
            return stack([part.rows[name] if name in part.rows else repeat(None, kind, part.height) for part in parts])

        kinds = {name: type.kind for name, type in union.shape.columns.items()}
        kinds |= {name: Kind.NUMBER for part in parts for name in part.rows.names if name.startswith("@")}
        kinds |= {INPUT: Kind.TEXT, ROW: Kind.NUMBER}
        rows = Rows(sum(part.height for part in parts), {name: partial(stacked, name, kinds[name]) for name in kinds})
        return Frame(rows, pl.concat(at, rechunk=True), list(codes), axes)

    def _generated(self, source: s.Each | s.Sequence, batch: Batch) -> Frame:
        axes, name, generate = axes_of(source.shape.needs), column_of(source), members(source, self.evaluator)
        coordinates = self.space.grid(axes, batch)
        values: list[Scalar] = []
        codes: list[int] = []
        for code, at in enumerate(coordinates):
            own = generate(at)
            values += own
            codes += [code] * len(own)
            check_height(len(values), batch)
        rows = Rows(len(values), {name: encode(values, source.shape.columns[name].kind)})
        return with_key_columns(Frame(rows, pl.Series(codes, dtype=INDEX), coordinates, axes), self.space)
