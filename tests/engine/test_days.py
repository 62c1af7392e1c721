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


JOINED = "from: trades, steps: [join: {set: flows, as: flow}"


@pytest.mark.parametrize(
    ("column", "reading", "last"),
    [
        ("paid", JOINED + "]", "2024-04-03"),
        ("paid", JOINED + ", eligible: {to_come: flow.paid > today}]", "2024-04-03"),
        ("paid", "from: flows, steps: [eligible: {to_come: today <= paid}]", "2024-04-03"),
        ("date", "from: flows, steps: [window: {on: date, after: today}]", "2024-04-03"),
        ("date", JOINED + "]", "2024-04-09"),
        ("paid", JOINED + ", eligible: {due: flow.paid = today}]", "2024-04-09"),
        ("paid", "from: flows, steps: [eligible: {due: paid <= today, new: paid > today - 1 week}]", "2024-04-09"),
        ("paid", "from: flows, steps: [derive: {date: paid}]", "2024-04-09"),
        ("paid", "from: flows, steps: [derive: {month: month_of(paid)}, eligible: {april: month = 4}]", "2024-04-09"),
    ],
)
def test_future_dates_stretch_the_range_only_if_their_rows_belong_to_days(column, reading, last):
    rules = f"""inputs:
  trades: {{columns: {{date: date, rate: number}}}}
  flows: {{columns: {{{column}: date, amount: number}}}}
sets:
  read: {{{reading}}}
"""
    data = {"trades": DATA["trades"], "flows": table(f"{column},amount", [["2024-04-09", 5]])}
    results = rulesdsl.run(book(rules + benchmarks(x="count(trades) + count(read)")), data)
    assert (str(results.fixings[0].date), str(results.fixings[-1].date)) == ("2024-04-02", last)


def test_only_a_rulebook_with_no_inputs_needs_no_data():
    rulebook = book(benchmarks(x="day_of(today)"))
    assert [fixing.value for fixing in rulesdsl.run(rulebook, date="2024-04-02")] == [2]
    assert refusal(rulesdsl.run, rulebook).code == "no-days"
    assert refusal(rulesdsl.run, book(INPUTS + benchmarks(x="1")), date="2024-04-02").code == "bad-usage"
