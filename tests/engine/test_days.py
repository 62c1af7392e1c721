"""The days of a run that is given none, and runs that are given no data."""

import pytest

import rulesdsl
from tests.books import benchmarks, book, refusal, table

INPUTS = """inputs:
  trades: {columns: {date: date, rate: number}}
  policy: {columns: {effective: date, rate: number}}
"""
DATA = {
    "trades": table("date,rate", [["2024-04-02", 1], ["2024-04-03", 2]]),
    "policy": table("effective,rate", [["2024-03-30", 5]]),
}


@pytest.mark.parametrize(
    ("window", "formula", "first"),
    [
        ("until: today", "last(rate of known)", "2024-04-02"),
        ("from: today, until: today, carry: []", "last(rate of known)", "2024-04-02"),
        ("until: today", "last(rate of policy where effective <= today)", "2024-04-02"),
        ("from: today, until: today", "last(rate of known)", "2024-03-30"),
        ("until: today", "count(policy where effective = today)", "2024-03-30"),
    ],
)
def test_only_a_table_that_stands_until_further_notice_is_passed_over(window, formula, first):
    sets = f"sets:\n  known: {{from: policy, steps: [{{window: {{on: effective, {window}}}}}]}}\n"
    results = rulesdsl.run(book(INPUTS + sets + benchmarks(x=f"sum(rate of trades) + {formula}")), DATA)
    assert (str(results.fixings[0].date), str(results.fixings[-1].date)) == (first, "2024-04-03")


def test_only_a_rulebook_with_no_inputs_needs_no_data():
    rulebook = book(benchmarks(x="day_of(today)"))
    assert [fixing.value for fixing in rulesdsl.run(rulebook, date="2024-04-02")] == [2]
    assert refusal(rulesdsl.run, rulebook).code == "no-days"
    assert refusal(rulesdsl.run, book(INPUTS + benchmarks(x="1")), date="2024-04-02").code == "bad-usage"
