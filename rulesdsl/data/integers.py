"""Series of positions and codes, made in the ways that Polars is quickest at."""

from typing import TypeAlias

import polars as pl

from rulesdsl.data.column import INDEX

IntegerType: TypeAlias = pl.DataType | type[pl.DataType]


def positions(height: int) -> pl.Series:
    """0, 1, ... up to `height`, which is left out."""
    return pl.int_range(height, dtype=INDEX, eager=True)


def true_positions(flags: pl.Series) -> pl.Series:
    """The positions of the flags that are true, in order. Several times quicker than `arg_true`."""
    return positions(len(flags)).filter(flags).rechunk()


def recast(integers: pl.Series, dtype: IntegerType) -> pl.Series:
    """The same integers in a type that the caller knows to hold them all. A checked cast takes ten times as long."""
    return integers.cast(dtype, wrap_numerical=True)
