"""Rows on a day when nothing is determined."""

import pytest

import rulesdsl
from tests.books import HEADER, benchmarks, book, table

WEEKDAYS = HEADER.replace("{weekend: []}", "{}")
INPUTS = """\
inputs:
  rates:
    columns: {date: date, rate: optional number}
    require: {small: rate < 100}
  trades: {optional: true, columns: {time: timestamp, rate: number}}
"""
FRIDAY, SATURDAY, MONDAY = "2024-01-05", "2024-01-06", "2024-01-08"
RATES = [(FRIDAY, 1), (SATURDAY, 2), (MONDAY, 3)]


def told(formula, sets="", rates=RATES, trades=(), first=FRIDAY):
    rulebook = book(INPUTS + sets + benchmarks(x=formula), WEEKDAYS)
    inputs = {"rates": table("date,rate", rates), "trades": table("time,rate", trades)}
    results = rulesdsl.run(rulebook, inputs=inputs, start=first, end=MONDAY)
    return [each for each in results.warnings if each.code == "row-on-closed-day"]


@pytest.mark.parametrize("first", [FRIDAY, MONDAY])
def test_a_row_that_no_rule_reads(first):
    (warning,) = told("sum(rate of rates)", first=first)
    assert SATURDAY in warning.message and warning.place.line == 3


def test_a_closed_day_that_is_listed_blank_or_moved_to():
    assert told("sum(rate of rates)", rates=[(FRIDAY, 1), (SATURDAY, ""), (MONDAY, 3)]) == []
    assert told("sum(rate of rates[date = today - 2 days])") == []


@pytest.mark.parametrize("before", ["", "{eligible: {any: rate > 0}}, "])
@pytest.mark.parametrize(("opens", "count"), [("business_day(-1) at 15:00", 0), ("today at 09:00", 1)])
def test_a_window_may_take_the_row_in(before, opens, count):
    window = f"{{window: {{on: time, from: '{opens}', until: 'today at 15:00'}}}}"
    sets = f"sets:\n  recent: {{from: trades, steps: [{before}{window}]}}\n"
    trades = [(f"{SATURDAY} 10:00", 1)]
    assert len(told("count(recent)", sets, rates=RATES[::2], trades=trades)) == count
