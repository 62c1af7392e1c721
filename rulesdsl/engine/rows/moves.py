"""A set that is moved to other coordinates, or pooled."""

from itertools import product

import polars as pl

from rulesdsl.data.column import INDEX
from rulesdsl.engine.coordinates import DATE, Batch, Coordinates, axes_of
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.rows.frames import Frame, with_key_columns
from rulesdsl.engine.rows.gathering import FrameOf, gather, matching_pairs
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.graph.sets import MovedSet


def moved_rows(node: MovedSet, batch: Batch, evaluator: Evaluator, frame_of: FrameOf) -> Frame:
    """At each of the batch's coordinates, the source's rows from where the move leads."""
    space, lead = evaluator.space, evaluator.destination(node)
    axes, source_axes = axes_of(node.shape.needs), axes_of(node.source.shape.needs) | {DATE}
    coordinates = space.grid(axes, batch)
    wanted: list[tuple[Coordinates, int]] = []  # in the source, each with the code that its rows move to
    for code, at in enumerate(coordinates):
        if (there := lead(at)) is not None:
            wanted += [(each, code) for each in _pooled(space.only(there, source_axes), node.pooled, space)]
    around = Batch((), batch.unpinning({*node.keys, *node.pooled}).pinned)
    source = gather(node.source, list(dict.fromkeys(there for there, _ in wanted)), around, frame_of, space)
    wanted = [(there, code) for there, code in wanted if there in source.code_of]
    origins = pl.Series([source.code_of[there] for there, _ in wanted], dtype=INDEX)
    codes = pl.Series([code for _, code in wanted], dtype=INDEX)
    rows, moves = matching_pairs(source.codes, Ids(origins, source.unused + 1), batch, keep_unmatched=False)
    return with_key_columns(Frame(source.rows.take(rows), codes[moves], coordinates, axes), space)


def _pooled(at: Coordinates, dimensions: frozenset[str], space: KeySpace) -> list[Coordinates]:
    """The coordinates at every key of these dimensions that is in force on their day."""
    if not dimensions:
        return [at]
    choices = [[key] for key in at.keys]
    for name in dimensions:
        choices[space.position[name]] = list(space.keys(name, at.day))
    return [Coordinates(at.day, keys) for keys in product(*choices)]
