"""What the code relies on in its dependencies, beyond what their documentation promises."""

from datetime import date

import holidays
import polars as pl
import pytest
import yaml


def test_polars_gives_missing_for_a_missing_position():
    assert pl.Series([7, 8])[pl.Series([1, None], dtype=pl.UInt32)].to_list() == [8, None]


def test_polars_finds_the_first_row_of_each_value():
    assert pl.Series([5, 3, 5, 3, 9] * 100_000).arg_unique().sort().to_list() == [0, 1, 4]


def test_polars_takes_missing_to_sort_first():
    assert [pl.Series(values).is_sorted() for values in ([None, 1, 2], [1, 2, None])] == [True, False]


def test_a_write_to_a_polars_series_spares_its_clones_and_unsorts_it():
    original = pl.int_range(3, eager=True)
    written = original.clone().scatter(0, 9)
    assert (original.to_list(), written.is_sorted(), written.max()) == ([0, 1, 2], False, 9)


def test_polars_refuses_a_long_line_and_fills_up_a_short_one():
    options = {"has_header": False, "schema": {"a": pl.String, "b": pl.String}, "empty_string_is_null": False}
    assert pl.read_csv(b"1,2\n3\n", **options).rows() == [("1", "2"), ("3", "")]
    with pytest.raises(pl.exceptions.PolarsError):
        pl.read_csv(b"1,2\n3,4,5\n", **options)


def test_yaml_events_keep_texts_and_duplicates_and_count_characters():
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    scalars = [event for event in yaml.parse("期間: ON\n期間: 0.10\n", loader) if isinstance(event, yaml.ScalarEvent)]
    assert [(event.value, event.start_mark.column) for event in scalars[1::2]] == [("ON", 4), ("0.10", 4)]


def test_holidays_are_silently_empty_beyond_the_years_that_they_state():
    last = holidays.JP().end_year
    assert date(last, 1, 1) in holidays.JP(years=last)
    assert not set(holidays.JP(years=last + 1))
