"""The rows that have a say in what a step does to other rows, whatever becomes of them afterwards."""

from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from rulesdsl.data.column import align
from rulesdsl.engine.places import ByPlace
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator, all_true
from rulesdsl.engine.rows.frames import all_flags
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.engine.rows.partitions import Ids, for_matching
from rulesdsl.graph import sets as s
from rulesdsl.graph.formulas import Aggregate, Formula
from rulesdsl.graph.walk import children, row_reads
from rulesdsl.tracing.losses import are_input_rows, trace_ids
from rulesdsl.tracing.origins import Origins

# For each row whether it has a say, and the words for that.
Say = tuple[pl.Series, str]


def rows_with_a_say(stage: s.Step | Aggregate, rows: ColumnEvaluator, origins: Origins) -> ByPlace[dict[RowId, str]]:
    """At each day and key, the input rows behind those that have a say, each with the words for how."""
    frame = rows.frame
    found: dict[int, dict[RowId, str]] = defaultdict(dict)
    for has_a_say, how in says(stage, rows) if frame.height else ():
        own = pl.DataFrame({"code": frame.at, "row": trace_ids(frame)}).filter(has_a_say)
        if not are_input_rows(own["row"]):
            own = origins.behind(own)
        for code, ids in own.group_by("code").agg("row").sort("code").iter_rows():
            found[code] |= dict.fromkeys(ids, how)
    return ByPlace((frame.coordinates[code], own) for code, own in found.items())


def says(stage: s.Step | Aggregate, rows: ColumnEvaluator) -> Iterator[Say]:
    """`rows` are those that the step, or the aggregate's clauses, worked on."""
    if isinstance(stage, s.Eligible | s.Derive | s.Pick | s.Preceding | s.Window | s.Replay | Aggregate):
        for node in dict.fromkeys(_among_peers(stage)):
            yield _read_by(node, rows), f"the other rows see it in `{node.text}`"
    match stage:
        case s.Pick():
            yield _has_company(rows.partition(stage.per)), "it took the place of another row"
        case s.Preceding():
            yield _has_company(rows.partition(stage.per)), f"another row sees it as `{stage.alias}`"
        case s.Trim():
            yield all_flags(True, rows.frame.height), "it helped to place the cuts of a trim"
        case s.Replay():
            yield _of_resting_orders(stage, rows), "it changed an order book"
        case s.Window():
            if stage.carry is not None and stage.opens:
                on = rows.of(stage.on)
                on, opening = align([on, rows.of(stage.opens.limit, on.kind)])
                yield on.series <= opening.series, "it was carried into a window"
        case s.Eligible() | s.Derive() | s.Group() | s.Join() | Aggregate():
            pass
        case _:
            # Not `assert_never`: for a step that is not named here, it is safe to assume that every row has a say.
            yield all_flags(True, rows.frame.height), "a step read it together with other rows"


def _among_peers(node: object) -> Iterator[Aggregate]:
    for child in children(node):
        if isinstance(child, Formula):
            for read in row_reads(child):
                if isinstance(read, Aggregate):
                    yield read
                    yield from _among_peers(read)
        elif not isinstance(child, s.RowSet):
            yield from _among_peers(child)


def _read_by(node: Aggregate, rows: ColumnEvaluator) -> pl.Series:
    """The rows that could change what an aggregate of a step's own rows gives to another row."""
    is_read = _has_company(rows.partition(node.per))
    if node.needs.may_fail:  # so its clauses cannot be asked of every row
        return is_read
    if node.where:
        is_read = is_read & rows.holds(node.where).eq_missing(True)
    if node.value and node.function in ("any", "all"):
        is_read = is_read & rows.holds(node.value).ne_missing(node.function == "all")
    return is_read


def _has_company(groups: Ids) -> pl.Series:
    return groups.series.is_duplicated()


def _of_resting_orders(step: s.Replay, rows: ColumnEvaluator) -> pl.Series:
    """The events of each order that was ever in the book. One that fails a test still takes its order out."""
    per = [for_matching(rows.frame.rows[name], step.shape.columns[name]) for name in step.per]
    orders = rows.partition([step.order]).split(per).series
    entered = all_true(rows.verdicts(step.enters), rows.frame.height)
    return pl.DataFrame({"order": orders, "entered": entered}).select(pl.col("entered").any().over("order")).to_series()
