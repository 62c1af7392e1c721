"""Series of positions and codes, made in the ways that Polars is quickest at."""

from typing import TypeAlias

import polars as pl

from rulesdsl.data.column import INDEX

IntegerType: TypeAlias = pl.DataType | type[pl.DataType]
MANY = 2_000  # rows, below which a short cut costs more than it saves
_TRUE = pl.Series([True])


def positions(height: int) -> pl.Series:
    """0, 1, ... up to `height`, which is left out."""
    return pl.int_range(height, dtype=INDEX, eager=True)


def true_positions(flags: pl.Series) -> pl.Series:
    """The positions of the flags that are true, in order. Several times quicker than `arg_true`."""
    return positions(len(flags)).filter(flags).rechunk()


def run_starts(integers: pl.Series) -> pl.Series:
    """The positions at which a run of equal integers starts."""
    if len(integers) < 2:
        return positions(len(integers))
    differs = integers.slice(1).ne_missing(integers.slice(0, len(integers) - 1))
    return true_positions(pl.concat([_TRUE, differs], rechunk=True))


def long_runs(integers: pl.Series) -> pl.Series | None:
    """As `run_starts`, or None if the runs are too short to save work. Files often keep a key's rows together."""
    if len(integers) < MANY:
        return None
    # The start is enough to tell, and costs little where the answer is no.
    return run_starts(integers) if 3 * len(run_starts(integers.slice(0, MANY))) <= MANY else None


def first_positions(integers: pl.Series) -> pl.Series:
    """The position at which each different integer first stands, in order."""
    if (starts := long_runs(integers)) is None:
        return integers.arg_unique().sort()
    return starts[integers[starts].arg_unique().sort()]


def recast(integers: pl.Series, dtype: IntegerType) -> pl.Series:
    """The same integers in a type that the caller knows to hold them all. A checked cast takes ten times as long."""
    return integers.cast(dtype, wrap_numerical=True)
