"""Sets of rows, worked out for a scope and kept while it is current."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from functools import partial

import polars as pl

from rulesdsl.data.column import INDEX, Column, encode, repeat, stack
from rulesdsl.data.rows import ROW, Rows
from rulesdsl.data.table import Table
from rulesdsl.engine.blocks import Blocks
from rulesdsl.engine.coordinates import DAY_SLOT, At, Scope
from rulesdsl.engine.failures import FAULTS, Failure, attempt
from rulesdsl.engine.rows.frames import INPUT, Frame, check_height, on_their_days, placed_by, widened, with_key_columns
from rulesdsl.engine.rows.steps.dispatch import prepared, run_step
from rulesdsl.engine.rows.steps.join import moved
from rulesdsl.engine.rows.steps.window import Reach, reach, window
from rulesdsl.engine.values.formulas import Scalars
from rulesdsl.engine.values.generated import column_of, members
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Cell, Needs
from rulesdsl.graph.types import Kind
from rulesdsl.problems import RulesError


def goes_day_by_day(needs: Needs) -> bool:
    return needs.fixings or needs.chained


class Sets:
    def __init__(self, scalars: Scalars, tables: Mapping[str, Table], blocks: Blocks | None) -> None:
        self.scalars = scalars
        self.space = scalars.space
        self.tables = tables
        self._blocks = blocks
        self._kept: dict[tuple[Hashable, Scope], Frame | Failure | RulesError] = {}

    def forget(self, undated: bool = True) -> None:
        for entry in [entry for entry in self._kept if undated or entry[1].days]:
            del self._kept[entry]

    def frame(self, source: s.RowSet, scope: Scope) -> Frame:
        scope = scope.over(self.space.slots(source.shape.needs))
        match source:
            case s.SetRef():
                return self.frame(self.scalars.rulebook.sets[source.name], scope)
            case s.Pipeline():
                return self._keep(source, scope, partial(self._stage, source, len(source.steps), scope))
            case s.InputRows():
                return self._keep((source.name, source.shape.needs), scope, partial(self._input, source, scope))
            case s.MovedSet():
                compute = partial(moved, source, scope, self.scalars, self.frame)
                return self._keep(source, scope, compute)
            case s.Union():
                return self._union(source, scope)
        assert isinstance(source, s.Each | s.Sequence)
        return self._generated(source, scope)

    def input_rows(self, name: str, rows: Rows) -> Rows:
        return rows.with_columns({INPUT: partial(repeat, name, Kind.TEXT, rows.height)})

    def near(self, name: str, column: str, low: int, high: int) -> Rows:
        return self.tables[name].between(column, low, high)

    def step(self, pipeline: s.Pipeline, step: s.Step, frame: Frame, scope: Scope, limits: Reach | None) -> Frame:
        if isinstance(step, s.Window):
            return window(step, frame, scope, self.scalars, limits)
        columns = prepared(step, frame, scope, self.scalars)
        return run_step(step, columns, scope, self.scalars, self.frame)

    def _keep(self, name: Hashable, scope: Scope, compute: Callable[[], Frame]) -> Frame:
        found = self.scalars.fixings.remember(self._kept, (name, scope), partial(attempt, compute))
        if isinstance(found, Exception):
            raise found
        return found

    def _stage(self, pipeline: s.Pipeline, count: int, scope: Scope) -> Frame:
        """The rows after the first `count` steps."""
        if not count:
            return self.frame(pipeline.source, scope)
        step, source, limits = pipeline.steps[count - 1], pipeline.source, None
        try:
            if count == 1 and isinstance(step, s.Window) and isinstance(source, s.InputRows):
                limits = reach(step, self.space.slots(source.shape.needs), scope, self.scalars)
            frame = self._reachable(source, step, limits, scope) or self._before(pipeline, count - 1, scope)
            return self.step(pipeline, step, frame, scope, limits)
        except Failure as failure:
            raise failure.within(f"the set `{pipeline.name}`") from None
        except FAULTS as fault:
            at = self.space.first_place(scope)
            raise Failure(fault, step.about.place, "", at).within(f"the set `{pipeline.name}`") from None

    def _before(self, pipeline: s.Pipeline, index: int, scope: Scope) -> Frame:
        """The rows that enter a step. Those that do not vary as it does are worked out once for many scopes."""
        before = (pipeline.steps[index - 1].shape if index else pipeline.source.shape).needs
        own, compute = scope.over(self.space.slots(before)), partial(self._stage, pipeline, index)
        starts_daily = goes_day_by_day(pipeline.steps[index].shape.needs) and not goes_day_by_day(before)
        if self._blocks and starts_daily and len(own.days) == 1 and not own.pinned and before.by_day:
            block = Scope(self._blocks.of(own.days[0]))
            with suppress(Failure, RulesError):
                frame = self._keep((pipeline, index), block, partial(compute, block))
                return frame.where_placed([place[DAY_SLOT] == own.days[0] for place in frame.places])
        return compute(own) if own == scope else self._keep((pipeline, index), own, partial(compute, own))

    def _reachable(self, source: s.RowSet, step: s.Step, limits: Reach | None, scope: Scope) -> Frame | None:
        """Only the part of an input that a first window can reach."""
        if not (limits and isinstance(source, s.InputRows) and isinstance(step, s.Window)):
            return None
        if not isinstance(step.on, Cell) or step.on.type.kind not in (Kind.DATE, Kind.TIMESTAMP):
            return None
        low, high = min(low for low, _ in limits.values()), max(high for _, high in limits.values())
        return self._input(source, scope, self.near(source.name, step.on.column, low, high))

    def _input(self, source: s.InputRows, scope: Scope, rows: Rows | None = None) -> Frame:
        table, needs = self.tables[source.name], source.shape.needs
        columns = self.scalars.rulebook.inputs[source.name].columns
        by_date = needs.date and "date" in columns
        if rows is None and by_date:
            ordinals = [day.toordinal() for day in scope.days] or [0]
            rows = table.between("date", min(ordinals), max(ordinals))
        frame = Frame.nowhere(self.input_rows(source.name, table.rows() if rows is None else rows), self.space)
        for name in ["date"] * by_date + sorted(needs.dimensions):
            frame = placed_by(frame, name, scope, self.space, columns[name].blank_means_every)
        lists_keys = any(each.listed_in == source.name for each in self.space.dimensions.values())
        return on_their_days(frame, scope, self.space) if needs.date and lists_keys else frame

    def _union(self, union: s.Union, scope: Scope) -> Frame:
        slots = self.space.slots(union.shape.needs)
        parts = [widened(self.frame(source, scope), slots, scope, self.space) for source in union.sources]
        codes: dict[At, int] = {}
        at = [
            pl.Series([codes.setdefault(place, len(codes)) for place in part.places], dtype=INDEX)[part.at]
            for part in parts
        ]

        def stacked(name: str, kind: Kind) -> Column:
            return stack([part.rows[name] if name in part.rows else repeat(None, kind, part.height) for part in parts])

        kinds = {name: type.kind for name, type in union.shape.columns.items()}
        kinds |= {name: Kind.NUMBER for part in parts for name in part.rows.names if name.startswith("@")}
        kinds |= {INPUT: Kind.TEXT, ROW: Kind.NUMBER}
        rows = Rows(sum(part.height for part in parts), {name: partial(stacked, name, kinds[name]) for name in kinds})
        return Frame(rows, pl.concat(at, rechunk=True), list(codes), slots)

    def _generated(self, source: s.Each | s.Sequence, scope: Scope) -> Frame:
        slots, name = self.space.slots(source.shape.needs), column_of(source)
        generate = members(source, self.scalars.closure, self.space, self.scalars.clock)
        places, values, at = self.space.grid(slots, scope), [], list[int]()
        for code, place in enumerate(places):
            values += generate(place)
            at += [code] * (len(values) - len(at))
            check_height(len(values), scope)
        rows = Rows(len(values), {name: encode(values, source.shape.columns[name].kind)})
        return with_key_columns(Frame(rows, pl.Series(at, dtype=INDEX), places, slots), self.space)
