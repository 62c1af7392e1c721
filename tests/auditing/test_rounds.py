"""Explanations of the constructs that work in rounds, follow a schedule or use a named formula."""

import json
from datetime import date

import rulesdsl
from rulesdsl.reading.reader import TextSource
from tests.books import benchmarks, book

INPUT = "inputs:\n  t: {columns: {v: number}}\n"


def explained(body, rows):
    explanation = rulesdsl.explain(book(body), {"t": TextSource("t.csv", rows)}, date=date(2020, 1, 2))
    return json.loads(explanation.to_json())["fixings"]


def with_step(step, value):
    return f"{INPUT}sets:\n  s: {{from: t, steps: [{step}]}}\n" + benchmarks(x=value)


def test_each_round_and_the_round_that_removed_a_row():
    step = "repeat: {max_rounds: 9, eligible: {near: abs(v - mean(v)) <= 5}}"
    (fixing,) = explained(with_step(step, "mean(v of s)"), "v\n0\n0\n0\n8\n12\n")
    (rounds,) = fixing["rounds"]
    assert rounds["each"] == [f"Rows: {n}; changed: 0; removed: {lost}" for n, lost in [(5, 1), (4, 1), (3, 0)]]
    reasons = [each["reason"] for row in fixing["rows"] for each in row.get("fates", ()) if each["fate"] == "excluded"]
    assert [reason.partition(",")[0] for reason in reasons] == ["in round 2", "in round 1"]


def test_each_trial_of_a_root():
    step = "solve: {for: r, such_that: r * r = v, from: 0, to: 3, places: 0}"
    (fixing,) = explained(with_step(step, "only(r of s)"), "v\n5\n")
    (rounds,) = fixing["rounds"]
    tried = [("0", "0"), ("3", "9"), ("1.5", "2.25"), ("2.5", "6.25")]
    assert rounds["each"] == [f"At {r} the sides are {square} and 5" for r, square in tried]
    assert rounds["outcome"] == "`r` is 2"


def test_two_uses_of_a_named_formula_are_told_apart():
    formulas = "formulas:\n  above: {arguments: [floor], value: sum(v of t where v > floor)}\n"
    (fixing,) = explained(INPUT + formulas + benchmarks(x="above(0) + above(1)"), "v\n1\n2\n")
    found = {each["formula"]: each["result"] for each in fixing["aggregates"]}
    assert found == {"sum(v of t where v > 0)": "3", "sum(v of t where v > 1)": "2"}


def test_a_time_of_a_schedule_relies_on_the_one_before():
    ticks = "dimensions:\n  tick: {schedule: {from: 09:00, until: 09:02, every: 1min}}\n"
    body = benchmarks(x="(previous(x) otherwise 0) + sum(v of t)").replace(
        "    rounding", "    by: [tick]\n    rounding"
    )
    *_, last = explained(ticks + INPUT + body, "v\n1\n")
    assert [(each["key"], each["value"]) for each in last["fixings_read"]] == [({"tick": "09:01"}, "2")]


def test_a_row_that_stands_at_no_moment_is_superseded():
    body = "inputs:\n  t: {columns: {date: date, time: time, v: number}}\nsets:\n  s:\n"
    body += "    from: calendar_days(today, today)\n"
    body += "    steps: [join: {set: t, as: o, as_of: {moment: 10:00, since: time}}]\n"
    rows = "date,time,v\n2020-01-02,08:00,1\n2020-01-02,09:00,2\n2020-01-02,11:00,3\n"
    (fixing,) = explained(body + benchmarks(x="only(o.v of s)"), rows)
    assert [row["fate"] for row in fixing["rows"]] == ["superseded", "used", "superseded"]
