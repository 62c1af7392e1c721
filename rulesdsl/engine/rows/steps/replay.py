"""The `replay` step: order events to an order book."""

from collections.abc import Iterator

import polars as pl

from rulesdsl.data.integers import true_positions
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame, blank_rows
from rulesdsl.engine.rows.lineage import Losses, Made, RowId, Witness, failing_rows, ids_of
from rulesdsl.engine.rows.order_books.best_quotes import BestQuotes
from rulesdsl.engine.rows.order_books.timeline import Timeline
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.graph.sets import Replay


def run_replay(step: Replay, frame: Frame, context: StepContext) -> Frame:
    rows, witness = context.entering(step, frame), context.witness
    if not rows.frame.height:
        return rows.frame.holding(rows.frame.rows.beside(blank_rows(step.shape, 0)))
    timeline = Timeline(step, rows, context.evaluator.clock)
    if not step.best_quotes:
        if witness:
            witness.lost(rows.frame, failing_rows(step.enters, rows, witness.reasons))
        return timeline.orders()
    quotes = BestQuotes(step, rows, timeline, context.space)
    return _traced(step, rows, timeline, quotes, witness) if witness else quotes.frame


def _traced(step: Replay, rows: ColumnEvaluator, timeline: Timeline, quotes: BestQuotes, witness: Witness) -> Frame:
    losses = list(failing_rows(step.enters, rows, witness.reasons))
    # A row that does stand behind a record shares that record's fate, which comes later.
    losses.append(Losses(true_positions(timeline.entered), "superseded", "replay", _never_best, len(step.enters)))
    witness.lost(rows.frame, losses)
    ids = ids_of(rows.frame)
    resting: list[list[tuple[RowId | None, str]]] = [[] for _ in range(quotes.frame.height)]
    for record, event, side in _resting(quotes):
        resting[record].append((ids[event], f"an order at the best {side}"))
    causes = zip(ids_of(quotes.frame), timeline.is_reset[quotes.ticks].to_list(), resting, strict=True)
    made = [
        Made([None if reset else cause], "changed the best quote", tuple(orders)) for cause, reset, orders in causes
    ]
    return witness.made(quotes.frame, made)


def _never_best(index: int) -> str:
    return "the order was never at the best price"


def _resting(quotes: BestQuotes) -> Iterator[tuple[int, int, str]]:
    """Each record of the book with each event whose order stands at its best price, and the side."""
    for side in quotes.sides:
        records = pl.DataFrame({"tick": quotes.ticks, "rank": side.best[quotes.ticks]}).with_row_index("record")
        orders = pl.DataFrame({"event": side.events, "start": side.starts, "end": side.ends, "rank": side.ranks})
        pairs = records.lazy().join(orders.lazy(), on="rank").filter(pl.col("tick").is_between("start", "end", "left"))
        for record, event in pairs.select("record", "event").sort(pl.all()).collect().iter_rows():
            yield record, event, side.name
