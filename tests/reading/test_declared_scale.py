"""The key `scale` of a rulebook's column."""

import pytest

import rulesdsl
from tests.books import benchmarks, book, refusal, table


def counting(column):
    inputs = f"inputs:\n  t: {{columns: {{date: date, amount: {column}}}}}\n"
    return book(inputs + benchmarks(total="sum(amount of t)"))


def test_a_file_is_converted_to_the_rulebooks_scale():
    rows = table("date,Amount (thousands)", [("2024-01-02", 2500), ("2024-01-02", "1.5bn")])
    (fixing,) = rulesdsl.run(counting("{type: number, scale: 1_000_000}"), inputs={"t": rows})
    assert fixing.value == 1502.5


def test_the_diff_tells_of_it():
    (change,) = rulesdsl.diff(counting("{type: number, scale: 1}"), counting("{type: number, scale: 1e6}"))
    assert "counted in ones" in str(change) and "counted in millions" in str(change)


@pytest.mark.parametrize(
    ("column", "code"),
    [
        ("{type: percent, scale: 1}", "type-mismatch"),
        ("{type: number, scale: 0}", "bad-value"),
        ("{type: number, scale: 1.5}", "bad-value"),
        ("{type: number, scale: millions}", "bad-value"),
    ],
)
def test_a_scale_that_is_refused(column, code):
    assert refusal(rulesdsl.run, counting(column), inputs={}).code == code
