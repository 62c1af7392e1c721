"""Sets worked out by the engine's own steps, with a record of the rows that each step loses and makes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial

import polars as pl

from rulesdsl.data.column import INDEX, LARGEST, WHOLE, Column, encode
from rulesdsl.data.rows import ROW, Rows, positions
from rulesdsl.engine.coordinates import DAY_SLOT, At, Scope
from rulesdsl.engine.rows.columns import Columns
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.kernels import apply_kernel
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.engine.rows.steps.dispatch import group_ids, prepared
from rulesdsl.engine.rows.steps.replay import SIDES, Book
from rulesdsl.engine.rows.steps.window import Reach
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.functions.showing import show
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate
from rulesdsl.graph.types import DAY, Kind, Number
from rulesdsl.tracing.lineage import FROM, ROWS_OF_AN_INPUT, TRACE, Lineage, Made, RowId
from rulesdsl.tracing.losses import Loss, failed_tests

Lost = Iterable[tuple[int, Loss]]


def ids_of(frame: Frame, column: str = TRACE) -> list[RowId | None]:
    return frame.rows[column].series.to_list() if column in frame.rows else [None] * frame.height


class Tracer(Sets):
    def __init__(self, sets: Sets, day: date) -> None:
        super().__init__(sets.scalars, sets.tables, None)
        self._day = day
        self.lineage = Lineage()
        self.reasons = Reasons(self.scalars)
        # By step, day and place. In a place, None stands for every key.
        self.losses: dict[s.Step, dict[date | None, dict[At, list[tuple[RowId | None, Loss]]]]] = defaultdict(dict)
        self.entering: dict[s.Step, list[Columns]] = defaultdict(list)

    def input_rows(self, name: str, rows: Rows) -> Rows:
        ids = rows[ROW].series + list(self.tables).index(name) * ROWS_OF_AN_INPUT
        return super().input_rows(name, rows).with_columns({TRACE: Column(ids, WHOLE, Kind.NUMBER)})

    def near(self, name: str, column: str, low: int, high: int) -> Rows:
        """Whole days, so that a row which just misses a window is seen to miss it."""
        margin = DAY if self.scalars.rulebook.inputs[name].columns[column].type.kind == Kind.TIMESTAMP else 0
        return super().near(name, column, max(low - margin, -LARGEST), min(high + margin, LARGEST))

    def step(self, pipeline: s.Pipeline, step: s.Step, frame: Frame, scope: Scope, limits: Reach | None) -> Frame:
        if not isinstance(step, s.Window):
            frame = prepared(step, frame, scope, self.scalars).frame
        frame = frame.with_columns({FROM: Column(positions(frame.height).cast(pl.Int64), WHOLE, Kind.NUMBER)})
        columns, depth = Columns(self.scalars, frame), self.depth(pipeline.source) + pipeline.steps.index(step)
        if isinstance(step, s.Replay) and frame.height:
            self.entering[step].append(columns)
            return self._replay(pipeline.name, step, columns, depth)
        after = super().step(pipeline, step, frame, scope, limits)
        self.entering[step].append(
            Columns(self.scalars, after) if isinstance(step, s.Window | s.Preceding) else columns
        )
        match step:
            case s.Window():
                self._window(pipeline.name, step, columns, after, scope, depth)
            case s.Eligible():
                self._record(step, frame, failed_tests(step.tests, columns, self.reasons, pipeline.name, depth))
            case s.Pick() | s.Trim():
                self._record(step, frame, self._passed_over(pipeline.name, step, columns, after, depth))
            case s.Group():
                return self._with_made(after, self._groups(step, columns))
            case s.Join():
                pairs = zip(ids_of(after), ids_of(after, f"{step.alias}.{TRACE}"), strict=True)
                return self._with_made(
                    after, [Made([own], "", ((other, f"joined as {step.alias}"),)) for own, other in pairs]
                )
        return after

    def depth(self, source: s.RowSet) -> int:
        """The most steps that a row of this set can have passed."""
        match source:
            case s.SetRef():
                pipeline = self.scalars.rulebook.sets[source.name]
                return self.depth(pipeline.source) + len(pipeline.steps)
            case s.MovedSet():
                return self.depth(source.source)
            case s.Union():
                return max(map(self.depth, source.sources))
        return 0

    def _record(self, step: s.Step, frame: Frame, lost: Lost, day: date | None = None) -> None:
        codes, ids = frame.at.to_list(), ids_of(frame)
        found: dict[int, list[tuple[RowId | None, Loss]]] = defaultdict(list)
        recent = self._recent(frame) if day is None and DAY_SLOT not in frame.slots else None
        for position, loss in lost:
            if recent is None or recent[position]:
                found[codes[position]].append((ids[position], loss))
        for code, losses in found.items():
            place = (day or frame.places[code][DAY_SLOT], *frame.places[code][1:])
            self.losses[step].setdefault(place[DAY_SLOT], {})[place] = losses

    def _recent(self, frame: Frame) -> list[bool] | None:
        """Before a window, a set holds the rows of all days. Only those since the business day before are told of."""
        moments = next((c for name in frame.rows.names if (c := frame.rows[name]).kind == Kind.TIMESTAMP), None)
        days = moments and apply_kernel("date_of", [moments], Kind.DATE, self.scalars.clock.zone)
        first, last = self.scalars.clock.shift(self._day, -1).toordinal(), self._day.toordinal()
        return days.series.is_between(first, last).fill_null(True).to_list() if days else None

    def _with_made(self, frame: Frame, made: list[Made]) -> Frame:
        return frame.with_columns({TRACE: encode(self.lineage.add(made), Kind.NUMBER)})

    def _window(self, owner: str, step: s.Window, columns: Columns, after: Frame, scope: Scope, depth: int) -> None:
        before, zone = columns.frame, self.scalars.clock.zone
        known = self.space.slots(step.on.needs) <= before.slots
        on = columns.of(step.on) if known else encode([None] * before.height, step.on.type.kind)

        def loss(position: int) -> tuple[int, Loss]:
            def reason() -> str:
                value = show(on.decode([on.series[position]])[0], step.on.type, zone)
                return f"`{step.on.text}` is {f'{value}, ' * known}outside the window"

            return position, Loss("excluded", f"{owner}: window", reason, (depth, 0))

        if DAY_SLOT in before.slots or DAY_SLOT not in after.slots:
            self._record(step, before, map(loss, _absent(before, after)))
            return
        days = (apply_kernel("date_of", [on], Kind.DATE, zone) if on.kind == Kind.TIMESTAMP else on) or on
        for day in scope.days:
            inside = after.where_placed([place[DAY_SLOT] == day for place in after.places])
            lost = pl.Series(_absent(before, inside), dtype=INDEX)
            if days.kind == Kind.DATE:
                # The other rows belong to other days.
                touched = [day.toordinal(), *days.series[inside.rows[FROM].series].drop_nulls().unique().to_list()]
                lost = lost.filter(days.series[lost].is_in(touched))
            self._record(step, before, map(loss, lost.to_list()), day)

    def _passed_over(self, owner: str, step: s.Pick | s.Trim, columns: Columns, after: Frame, depth: int) -> Lost:
        lost, groups = _absent(columns.frame, after), columns.partition(step.per).series.to_list()
        kept = dict(
            zip((groups[position] for position in after.rows[FROM].series.to_list()), ids_of(after), strict=True)
        )
        if isinstance(step, s.Pick):
            rule, word = (f"{owner}: latest", "later") if step.latest else (f"{owner}: earliest", "earlier")
            return [(p, Loss("superseded", rule, partial(self._by, word, kept[groups[p]]), (depth, 0))) for p in lost]
        ranks = columns.of(step.by).series.to_list()
        middle = {groups[position]: (ranks[position], position) for position in after.rows[FROM].series.to_list()}

        def end(position: int) -> str:
            if groups[position] not in middle:
                return "the trim leaves no row"
            is_low = (ranks[position], position) < middle[groups[position]]
            return f"`{step.by.text}` is among the {'lowest' if is_low else 'highest'}"

        return [(position, Loss("trimmed", f"{owner}: trim", partial(end, position), (depth, 0))) for position in lost]

    def _by(self, word: str, row: RowId | None) -> str:
        if row is None or row < 0:
            return f"another row is {word}"
        table = list(self.tables.values())[row // ROWS_OF_AN_INPUT]
        return f"line {table.place(row % ROWS_OF_AN_INPUT).line} is {word}"

    def _groups(self, step: s.Group, columns: Columns) -> list[Made]:
        totals: dict[str, list[Number | None]] = {}
        for column in step.columns:
            node = column.formula
            if isinstance(node, Aggregate) and node.source is None and not (node.where or node.others):
                if node.function == "sum" and node.value:
                    totals[column.name] = columns.of(node.value).to_list()
                elif node.function == "count" and not node.value:
                    totals[column.name] = [1] * columns.frame.height
        members: dict[int, list[int]] = defaultdict(list)
        for position, group in enumerate(group_ids(step, columns.frame).series.to_list()):
            members[group].append(position)
        ids, how = ids_of(columns.frame), f"pooled by {', '.join(step.per)}" if step.per else "pooled"
        return [
            Made([ids[p] for p in group], how, (), {name: [parts[p] for p in group] for name, parts in totals.items()})
            for group in members.values()
        ]

    def _replay(self, owner: str, step: s.Replay, columns: Columns, depth: int) -> Frame:
        book = Book(step, columns, self.scalars)
        lost = list(failed_tests(step.enters, columns, self.reasons, owner, depth))
        if not step.best_quotes:
            self._record(step, columns.frame, lost)
            return book.orders()
        records, ids = book.best_quotes(), ids_of(columns.frame)
        # A row that does stand behind a record shares that record's fate, which comes later.
        idle = Loss(
            "superseded", f"{owner}: replay", lambda: "the order was never at the best price", (depth, len(step.enters))
        )
        self._record(
            step, columns.frame, [*lost, *((position, idle) for position in book.entered.arg_true().to_list())]
        )
        resting: list[list[tuple[RowId | None, str]]] = [[] for _ in range(records.height)]
        for record, event, side in _resting(book):
            resting[record].append((ids[event], f"an order at the best {side}"))
        causes = zip(ids_of(records), book.is_reset[book.recorded].to_list(), resting, strict=True)
        return self._with_made(
            records,
            [
                Made([None if reset else cause], "changed the best quote", tuple(orders))
                for cause, reset, orders in causes
            ],
        )


def _absent(before: Frame, after: Frame) -> list[int]:
    return sorted(set(range(before.height)).difference(after.rows[FROM].series.to_list()))


def _resting(book: Book) -> Iterator[tuple[int, int, str]]:
    """Each record of the book with each order that stands at its best price on a side."""
    for name, side, best in zip(SIDES, book.sides, book.best, strict=True):
        records = pl.DataFrame({"tick": book.recorded, "rank": best[book.recorded]}).with_row_index("record")
        orders = pl.DataFrame({"event": side.events, "start": side.starts, "end": side.ends, "rank": side.ranks})
        pairs = records.lazy().join(orders.lazy(), on="rank").filter(pl.col("tick").is_between("start", "end", "left"))
        yield from (
            (record, event, name)
            for record, event in pairs.select("record", "event").sort(pl.all()).collect().iter_rows()
        )
