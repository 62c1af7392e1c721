"""A chain or a running column may be of any type, though an operator meets it before that type is known."""

import pytest

import rulesdsl
from tests.books import benchmarks, book, table

YESTERDAY = "chain[date = business_day(-1)]"


@pytest.mark.parametrize(
    ("chain", "hours", "expected"),
    [
        # From the first day, 1 January, to the third: 09:00, 10:00, 11:00.
        (f"({YESTERDAY} + 1h) otherwise (today at 09:00)", "(chain - (2020-01-01 at 00:00)) / 1h", 11),
        (f"({YESTERDAY} - 1h) otherwise 09:00", "(chain - 00:00) / 1h", 7),
        (f"(2 * {YESTERDAY}) otherwise 3h", "chain / 1h", 12),
        (f"(2 * {YESTERDAY}) otherwise 3", "chain", 12),
    ],
)
def test_a_chain(chain, hours, expected):
    (fixing,) = rulesdsl.run(book(f"values:\n  chain: {chain}\n" + benchmarks(b=hours)), {}, date="2020-01-03")
    assert fixing.value == expected


def test_a_running_column():
    body = """\
inputs: {jobs: {columns: {time: timestamp}}}
formulas:
  later: {arguments: [moment], value: moment + 5min}
sets:
  queue:
    from: jobs
    steps:
      - preceding:
          as: before
          derive:
            starts: greatest(time, later(before.starts)) otherwise time
            waits: (time - before.starts) otherwise 0s
"""
    path = book(body + benchmarks(b="(max(starts of queue) - (today at 09:00)) / 1min", c="min(waits of queue) / 1min"))
    jobs = table("time", [("2020-01-03 09:00",), ("2020-01-03 09:01",), ("2020-01-03 09:02",)])
    # They start at 09:00, 09:05 and 09:10. The third comes three minutes before the second starts.
    assert [fixing.value for fixing in rulesdsl.run(path, {"jobs": jobs}, date="2020-01-03")] == [10, -3]
