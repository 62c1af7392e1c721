"""The short cuts for rows that stand in long runs, held to plain Python."""

import random
from collections import Counter
from fractions import Fraction
from statistics import median

import polars as pl
import pytest

from rulesdsl.data import integers
from rulesdsl.data.column import INDEX, encode
from rulesdsl.engine.rows.frames import runs
from rulesdsl.engine.rows.partitions import Ids
from rulesdsl.engine.rows.reductions import Grouped, reduce_groups
from rulesdsl.functions.registry import REDUCERS
from rulesdsl.graph.types import Kind


@pytest.fixture(params=range(40))
def chance(request, monkeypatch):
    monkeypatch.setattr(integers, "MANY", 6)
    return random.Random(request.param)


def ids_in_runs(chance):
    longest = chance.choice([1, 9])
    return [id for id in chance.choices(range(7), k=chance.randint(1, 12)) for _ in range(chance.randint(1, longest))]


def reduced(function, ids, size, value=None, options=()):
    rows = Grouped(Ids(pl.Series(ids, dtype=INDEX), size), value, None, None, options, False)
    found, results = reduce_groups(REDUCERS[function], rows, lambda position, compute: compute())
    return dict(zip(found, results if isinstance(results, list) else results.to_list(), strict=True))


def test_first_rows_and_counts(chance):
    ids = ids_in_runs(chance)
    assert integers.first_positions(pl.Series(ids, dtype=INDEX)).to_list() == sorted(map(ids.index, set(ids)))
    assert reduced("count", ids, 7) == Counter(ids)


def test_medians(chance):
    ids, reach = ids_in_runs(chance), chance.choice([0, 5, 2**28, 10**15])
    values = [Fraction(chance.randint(-reach, reach), 8) for _ in ids]
    expected = {id: median(value for own, value in zip(ids, values, strict=True) if own == id) for id in ids}
    size, average = chance.choice([7, 8, 500]), encode(["average"], Kind.TEXT)
    assert reduced("median", ids, size, encode(values, Kind.NUMBER), [average]) == expected


def test_ranges(chance):
    ranges = [(chance.randint(0, 20), chance.randint(0, 40)) for _ in range(chance.randint(0, 5))]
    starts, ends = (pl.Series([each[side] for each in ranges], dtype=pl.Int64) for side in (0, 1))
    expected = [(number, integer) for number, each in enumerate(ranges) for integer in range(*each)]
    assert list(zip(*runs(starts, ends), strict=True)) == expected
    # A window trusts Polars' own note of whether these are in order.
    counted = [integer for _, integer in expected]
    assert runs(starts, ends)[1].is_sorted() == (counted == sorted(counted))
