"""The `join` step."""

import polars as pl

from rulesdsl.data.column import INDEX, Column, stack
from rulesdsl.data.integers import positions, true_positions
from rulesdsl.data.rows import Rows
from rulesdsl.engine.coordinates import Coordinates, axes_of
from rulesdsl.engine.narrowing import values_in
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.gathering import gather, matching_pairs
from rulesdsl.engine.rows.lineage import Losses
from rulesdsl.engine.rows.partitions import Ids, one_spelling
from rulesdsl.engine.rows.steps.as_of import standing_pairs
from rulesdsl.engine.rows.steps.context import StepContext
from rulesdsl.graph.sets import Join


def run_join(step: Join, frame: Frame, context: StepContext, strictly_before: bool = False) -> Frame:
    """With `strictly_before`, an as-of join takes the partners that stood just before the moment."""
    frame, partners = _paired(step, context.entering(step, frame), context, strictly_before)
    after = frame.holding(frame.rows.beside(partners.select(partners.names, f"{step.alias}.")))
    if witness := context.witness:
        return witness.joined(after, step.alias)
    return after


def most_pairs(step: Join, frame: Frame, context: StepContext) -> int:
    """The most pairs of rows that share their keys at any one day and key, found without making them."""
    frame = context.spread(step, frame)
    mine, _, partners = _matched(step, frame, context)
    ordered = partners.series.sort()
    counts = ordered.search_sorted(mine, side="right") - ordered.search_sorted(mine, side="left")
    by_place = pl.DataFrame({"at": frame.at, "pairs": counts.cast(pl.Int64)}).group_by("at").sum()
    return max(by_place["pairs"].to_list(), default=0)


def _matched(step: Join, frame: Frame, context: StepContext) -> tuple[pl.Series, Rows, Ids]:
    """An id for each row, the other set's rows, and an id for each of those. Rows with equal ids share their keys."""
    sought, index = _where_to_look(step, frame, context)
    wanted = list(dict.fromkeys(filter(None, sought)))
    other = gather(step.other, wanted, context.batch.unpinning(step.own_keys), context.frame_of, context.space)
    codes = [other.unused if at is None else other.code_of.get(at, other.unused) for at in sought]
    keys = [_key_of_both(step, name, frame.rows, other.rows) for name in step.on]
    both = pl.concat([pl.Series(codes, dtype=INDEX)[index], other.codes], rechunk=True)
    ids = Ids(both, other.unused + 1).split(keys)
    mine, theirs = ids.series.head(frame.height), ids.series.slice(frame.height)
    for key in keys:
        if key.series.has_nulls():
            # Missing equals nothing, and no row has this id.
            mine = mine.clone().scatter(true_positions(key.series.head(frame.height).is_null()), ids.size)
    return mine, other.rows, Ids(theirs, ids.size)


def _paired(step: Join, rows: ColumnEvaluator, context: StepContext, strictly_before: bool) -> tuple[Frame, Rows]:
    """Each row once for each of its partners, and those partners. A row with none has one that is all missing."""
    frame, batch = rows.frame, context.batch
    mine, other, partners = _matched(step, frame, context)
    if step.as_of is None:
        left, right = matching_pairs(mine, partners, batch, keep_unmatched=True)
    else:
        left, right = standing_pairs(step.as_of, rows, mine, other, partners, step.other.shape, batch, strictly_before)
        # Undated rows are those of every day, and most have nothing to do with this one.
        if context.witness and step.other.shape.needs.date:
            unpaired = _unpaired(frame, mine, other, partners.series, right)
            reason = f"it stood at no `{step.as_of.moment.text}` that was looked at"
            losses = Losses(positions(unpaired.height), "superseded", "join", lambda index: reason)
            context.witness.passed_over(unpaired, losses)
    return frame if len(left) == frame.height else frame.take(left), other.take(right)


def _unpaired(frame: Frame, mine: pl.Series, other: Rows, theirs: pl.Series, paired: pl.Series) -> Frame:
    """The other set's rows that share an id with a row of the frame and are no partner of any, at that row's place."""
    own = pl.DataFrame({"id": mine, "at": frame.at}).unique()
    others = pl.DataFrame({"id": theirs.cast(mine.dtype), "row": positions(other.height)})
    left = others.join(paired.to_frame("row"), on="row", how="anti").join(own, on="id").sort("row", "at").rechunk()
    return Frame(other.take(left["row"]), left["at"], frame.coordinates, frame.axes)


def _key_of_both(step: Join, name: str, mine: Rows, theirs: Rows) -> Column:
    key = stack([mine[name], theirs[name]])
    folds = step.shape.columns[name].folds and step.other.shape.columns[name].folds
    return one_spelling(key) if folds else key


def _where_to_look(step: Join, frame: Frame, context: StepContext) -> tuple[list[Coordinates | None], pl.Series]:
    """The coordinates of the rows' partners, and for each row which of these. None is for a key that is missing."""
    space, axes = context.space, axes_of(step.other.shape.needs)
    ids = Ids.by_coordinates(frame).split([frame.rows[name] for name in step.own_keys])
    firsts = ids.firsts()
    leaders = frame.take(firsts)
    cells = {name: values_in(leaders.rows[name], str) for name in step.own_keys}
    sought: list[Coordinates | None] = []
    for position, code in enumerate(leaders.at.to_list()):
        at = frame.coordinates[code]
        keys = list(space.only(at, axes).keys)
        for name, texts in cells.items():
            text = texts[position]
            keys[space.position[name]] = None if text is None else space.canonical(name, text)
        if any(texts[position] is None for texts in cells.values()):
            sought.append(None)
        else:
            # Undated rows have the batch's day, if it has one, on which its pinned keys must be in force.
            sought.append(Coordinates(at.day or context.batch.first_day, tuple(keys)))
    return sought, ids.index_in(ids.series[firsts])
