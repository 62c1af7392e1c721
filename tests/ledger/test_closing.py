"""When a fixing's inputs close. Each time is read off the rulebook by hand."""

import re

import pytest

from tests.books import book, refusal, table

DAY = "2024-04-02"
RULES = """
dimensions:
  fixing:
    values: {noon: {clock: 12:00}, close: {clock: 16:00}}
inputs:
  trades: {columns: {time: timestamp, rate: number}}
  votes: {optional: true, deadline: today at 14:30, columns: {date: date, vote: number}}
sets:
  whole_day: {from: trades, steps: [{window: {on: time, from: today at 00:00, before: today at 24:00}}]}
  so_far: {from: whole_day, steps: [{window: {on: time, until: today at fixing.clock}}]}
  last_one: {from: whole_day, steps: [{latest: {by: time}}, {window: {on: time, until: today at fixing.clock}}]}
  by_clock: {from: trades, steps: [{window: {on: time_of(time), until: 10:45}}]}
  by_row: {from: trades, steps: [{window: {on: time, until: time + 1h}}]}
  derived: {from: trades, steps: [{derive: {cut_off: today at 10:20}}, {eligible: {early: time <= cut_off}}]}
  standing: {from: votes, steps: [{join: {set: trades, as: last, as_of: {moment: today at 15:10, since: time}}}]}
values:
  total: sum(rate of so_far)
benchmarks:
  part:
    by: [fixing]
    levels: [{id: 1, value: total}]
    rounding: &whole {unit: number, places: 0, mode: down}
  tried:
    by: [fixing]
    levels: [{id: 1, value: 'FORMULA'}]
    rounding: *whole
    publication: {at: today at 17:00}
"""


def day(formula):
    trades = table("time,rate", [("2024-04-01 09:00", 1), (f"{DAY} 09:00", 2), (f"{DAY} 15:00", 5)])
    return {"rulebook": book(RULES.replace("FORMULA", formula)), "data": {"trades": trades}, "date": DAY}


@pytest.mark.parametrize(
    ("formula", "closes"),
    [
        ("total", "12:00:00"),
        ("part", "12:00:00"),
        ('part[fixing = "close"]', "16:00:00"),
        ("total[fixing = next(fixing)]", "16:00:00"),
        ("count(so_far[fixing = all])", "16:00:00"),
        ("sum(total of each(fixing))", "16:00:00"),
        ("count(votes)", "14:30:00"),
        ("count(by_clock)", "10:45:00"),
        ("count(trades where time <= today at 11:15)", "11:15:00"),
        ("count(trades where time <= today at 19:00)", None),
        ("count(trades where time <= today at 17:00)", "17:00:00"),
        ("count(derived)", "10:20:00"),
        ("count(standing)", "15:10:00"),
        ("count(by_row)", "17:00:00"),
        ("count(last_one)", "2024-04-03 00:00:00"),
        ('total[date = business_day(-1), fixing = "close"]', None),
    ],
)
def test_the_close_is_found_through_all_that_a_fixing_reads(ledger, formula, closes):
    # With `part` published, only `tried` can be too early.
    asked = day(formula) | {"key": {"fixing": "noon"}, "now": "09:30"}
    only_part = RULES[: RULES.index("  tried:")]
    ledger.publish(**asked | {"rulebook": book(only_part)})
    told = [each.message for each in ledger.publish(**asked).warnings if each.code == "too-early"]
    assert [re.search(r"open until (.*)\.", message)[1] for message in told] == ([closes] if closes else [])


def test_strict_holds_back_what_is_open_and_publishes_the_rest(ledger):
    def published(now, **more):
        entries = ledger.publish(**day("part"), strict=True, now=now, **more).entries
        return [(entry.fixing.key["fixing"], entry.fixing.value) for entry in entries]

    assert refusal(published, "11:59:59").code == "too-early"
    assert published("12:00") == [("noon", 2), ("noon", 2)]
    assert published("15:59") == []
    assert published("15:59", accept="too-early", reason="The market has shut") == [("close", 7), ("close", 7)]
    assert [entry.accepted for entry in ledger.values()] == [(), (), ("too-early",), ("too-early",)]


def test_a_warning_about_a_fixing_that_is_held_back_stops_no_other(ledger):
    rules = RULES.replace("FORMULA", "part") + "warnings: {high: {when: part > 5, message: High.}}"
    asked = day("part") | {"rulebook": book(rules), "strict": True}
    assert len(ledger.publish(**asked, now="12:00").entries) == 2
    assert refusal(ledger.publish, **asked, now="16:00").code == "rulebook-warning"
