"""A column of exact values, held as integers so that Polars never rounds one.

A codec says what the integers mean. For every codec, equal integers mean equal values. Except for
text and other unordered values in a `Coded` column, a larger integer also means a larger value.

A column's `Kind` says which type its values have. The casts below rely on that, since checking each value is slow.
"""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Final, Literal, NamedTuple, TypeAlias, cast

import polars as pl

from rulesdsl.graph.types import Kind, Number, Scalar

LARGEST = 2**63 - 1
_MANY = 10_000
# Of positions and codes. It is the type that Polars gives positions in, which depends on the runtime installed.
INDEX = pl.get_index_type()


class Scaled(NamedTuple):
    """The integer divided by `denominator`. Times, timestamps and durations have a denominator of 1."""

    denominator: int


class Coded(NamedTuple):
    """The integer indexes `values`, which are distinct and never None. Numbers stand in ascending order."""

    values: tuple[Scalar, ...]
    has_one_spelling: bool = False  # no two of the texts differ only in letter case, width or spacing


# "days" are `date.toordinal()`; "flags" are a Boolean series.
Codec: TypeAlias = Scaled | Coded | Literal["days", "flags"]
WHOLE: Final = Scaled(1)
DAYS: Final = "days"
FLAGS: Final = "flags"


class Column:
    """A `Coded` column is of the type `INDEX`, a `FLAGS` column Boolean and any other Int64. Null is missing."""

    def __init__(self, series: pl.Series, codec: Codec, kind: Kind) -> None:
        self.series = series
        self.codec = codec
        self.kind = kind

    def __len__(self) -> int:
        return len(self.series)

    def __bool__(self) -> bool:
        return True  # an empty column is still a column

    @cached_property
    def extent(self) -> tuple[int, int]:
        """A lower and an upper bound on the integers."""
        if isinstance(self.codec, Coded):
            return 0, max(len(self.codec.values) - 1, 0)
        if self.codec == FLAGS:
            return 0, 1
        return cast(int, self.series.min() or 0), cast(int, self.series.max() or 0)

    @property
    def magnitude(self) -> int:
        """A bound on the absolute value of the integers."""
        return max(-self.extent[0], self.extent[1])

    def like(self, series: pl.Series) -> "Column":
        """A column of other integers, which mean what this column's do."""
        return Column(series, self.codec, self.kind)

    def take(self, positions: pl.Series) -> "Column":
        """The values at these positions; a null position gives a missing value."""
        if self.codec == FLAGS and len(positions) > _MANY:
            return self.like(self.series.cast(pl.UInt8)[positions] == 1)  # bytes are gathered faster than bits
        return self.like(self.series[positions])

    def decode(self, integers: Sequence[int | None]) -> list[Scalar]:
        """The values that integers of this column stand for."""
        codec = self.codec
        if isinstance(codec, Coded):
            values = codec.values
            return [None if code is None else values[code] for code in integers]
        if codec in (WHOLE, FLAGS):
            return list(integers)
        distinct = [integer for integer in set(integers) if integer is not None]
        meaning: dict[int | None, Scalar]
        if isinstance(codec, Scaled):
            meaning = {integer: Fraction(integer, codec.denominator) for integer in distinct}
        else:
            meaning = {integer: date.fromordinal(integer) for integer in distinct}
        return list(map(meaning.get, integers))

    def to_list(self) -> list[Scalar]:
        return self.decode(self.series.to_list())

    def ordered(self) -> "Column":
        """The same values, coded so that the integers sort as the values do."""
        if not isinstance(self.codec, Coded) or self.kind == Kind.NUMBER:
            return self
        texts = cast(tuple[str, ...], self.codec.values)  # or lists or periods, which sort among themselves too
        return self.recode(Coded(tuple(sorted(texts))))

    def recode(self, codec: Coded) -> "Column":
        """The same values under another list of them. Those that it lacks become missing."""
        if self.codec is codec:
            return self
        position = {value: code for code, value in enumerate(codec.values)}
        if isinstance(self.codec, Coded):
            codes = [position.get(value) for value in self.codec.values]
            if codes == list(range(len(codes))):
                return Column(self.series, codec, self.kind)
            return Column(pl.Series(codes, dtype=INDEX)[self.series], codec, self.kind)
        return Column(pl.Series(list(map(position.get, self.to_list())), dtype=INDEX), codec, self.kind)


def encode(values: Sequence[Scalar], kind: Kind) -> Column:
    """A column of these values, each of which is of this kind or None."""
    if kind == Kind.FLAG:
        return Column(pl.Series(values, dtype=pl.Boolean), FLAGS, kind)
    if kind == Kind.DATE:
        days = cast(Sequence[date | None], values)
        ordinals = [None if day is None else day.toordinal() for day in days]
        return Column(pl.Series(ordinals, dtype=pl.Int64), DAYS, kind)
    if kind in (Kind.TIME, Kind.TIMESTAMP, Kind.DURATION):
        return Column(pl.Series(values, dtype=pl.Int64), WHOLE, kind)
    if kind == Kind.NUMBER:
        scaled = _scaled(cast(Sequence[Number | None], values))
        if scaled is not None:
            return scaled
    codec = _codec_of(values, kind)
    position = {value: code for code, value in enumerate(codec.values)}
    return Column(pl.Series(list(map(position.get, values)), dtype=INDEX), codec, kind)


def repeat(value: Scalar, kind: Kind, height: int) -> Column:
    single = encode([value], kind)
    column = single.like(single.series.new_from_index(0, height))
    column.extent = single.extent
    return column


def align(columns: Sequence[Column]) -> list[Column]:
    """The same columns under one codec, so that their integers can be compared or mixed."""
    first = columns[0]
    if all(column.codec is first.codec or column.codec == first.codec for column in columns):
        return list(columns)
    rescaled = _under_one_denominator(columns)
    if rescaled is not None:
        return rescaled
    codec = _codec_of([value for column in columns for value in _distinct(column)], first.kind)
    return [column.recode(codec) for column in columns]


def stack(columns: Sequence[Column]) -> Column:
    """The columns end to end."""
    aligned = align([column for column in columns if len(column)] or columns[:1])
    if len(aligned) == 1:
        return aligned[0]
    return aligned[0].like(pl.concat([column.series for column in aligned], rechunk=True))


def _under_one_denominator(columns: Sequence[Column]) -> list[Column] | None:
    """None unless every column is `Scaled`, and its integers still fit in 64 bits afterwards."""
    denominators = [column.codec.denominator for column in columns if isinstance(column.codec, Scaled)]
    if len(denominators) < len(columns):
        return None
    common = Scaled(lcm(*denominators))
    rescaled = []
    for column, denominator in zip(columns, denominators, strict=True):
        factor = common.denominator // denominator
        if factor > 1 and max(column.magnitude, 1) * factor > LARGEST:
            return None
        series = column.series if factor == 1 else column.series * factor
        rescaled.append(Column(series, common, column.kind))
    return rescaled


def _distinct(column: Column) -> Sequence[Scalar]:
    if isinstance(column.codec, Coded):
        return column.codec.values
    return column.decode(column.series.unique().to_list())


def _scaled(values: Sequence[Number | None]) -> Column | None:
    """The numbers over their common denominator; None if that does not fit in 64 bits."""
    denominator = 1
    for own in {value.denominator for value in values if value is not None}:
        denominator = lcm(denominator, own)
        if denominator > LARGEST:
            return None
    integers = [None if v is None else v.numerator * (denominator // v.denominator) for v in values]
    if any(integer and abs(integer) > LARGEST for integer in integers):
        return None
    return Column(pl.Series(integers, dtype=pl.Int64), Scaled(denominator), Kind.NUMBER)


def sort_key(number: Number) -> tuple[int, Number]:
    """Sorts as the number does. Integers compare far faster than fractions, which here only break ties."""
    return (number.numerator << 96) // number.denominator, number


def _codec_of(values: Sequence[Scalar], kind: Kind) -> Coded:
    distinct = dict.fromkeys(values)
    distinct.pop(None, None)
    if kind != Kind.NUMBER:
        return Coded(tuple(distinct))
    numbers = cast(list[Number], list(distinct))
    numbers.sort(key=sort_key)
    return Coded(tuple(numbers))
