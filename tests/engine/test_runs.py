"""Ranges, history, blocks, errors and warnings."""

import random
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rulesdsl
from rulesdsl.engine import blocks
from rulesdsl.engine.rows import frames
from rulesdsl.reading import limits
from rulesdsl.reading.reader import TextSource
from tests.books import benchmarks, book, refusal, sample_copy, table

DAYS = [date(2019, 3, 27), date(2019, 3, 28), date(2019, 3, 29), date(2019, 4, 1), date(2019, 4, 2), date(2019, 4, 3)]


def observations(seed):
    draw = random.Random(seed)
    tenors, markets = ["ON", "1W", "1M", "2M", "3M", "6M", "12M"], ["call", "call", "offshore", "ncd", "ois"]

    def seen():
        return datetime.combine(draw.choice(DAYS), datetime.min.time()) + timedelta(
            minutes=draw.randrange(625, 665)
        ), draw.choice("AB")

    def rate():
        return Decimal(draw.randrange(-50, 300)) / 1000

    trades = [
        (*seen(), draw.choice(markets), draw.choice(tenors), rate(), 10**9, "prime", "prime", True) for _ in range(90)
    ]
    screens = [(*seen(), draw.choice(markets), "S", draw.choice(tenors), rate(), rate(), True) for _ in range(250)]
    return {
        "panel": table("bank,from", [("A", "2019-01-04"), ("B", draw.choice(DAYS))]),
        "transactions": table("time,bank,market,tenor,rate,amount,borrower,lender,tokyo_side", trades),
        "indicative_quotes": table("time,bank,market,screen,tenor,bid,offer,registered", screens),
        "events": table("time,bank,kind", [(*seen(), "turmoil")]),
    }


def day_by_day(id, days, **data):
    lines = []
    for day in days:
        inputs = data.get("inputs", {}) | ({"history": TextSource("history.csv", "".join(lines))} if lines else {})
        lines += (
            rulesdsl.run(id, date=day, **data | {"inputs": inputs}).to_csv().splitlines(keepends=True)[bool(lines) :]
        )
    return "".join(lines)


@settings(max_examples=4)
@given(st.integers(0, 10**6))
def test_a_range_of_submissions_equals_one_day_at_a_time(seed):
    inputs = observations(seed)
    whole = rulesdsl.run("jpy-tibor-submission", inputs=inputs, start=DAYS[0], end=DAYS[-1])
    assert len({fixing.level for fixing in whole}) > 2
    assert whole.to_csv() == day_by_day("jpy-tibor-submission", DAYS, inputs=inputs)


@settings(max_examples=4)
@given(st.integers(0, 8), st.integers(0, 5))
def test_a_range_of_torf_equals_one_day_at_a_time(pairs, first):
    overrides = dict.fromkeys(("level3a_min_pairs", "level3b_min_pairs", "level5b_min_pairs"), pairs)
    days = sorted({fixing.date for fixing in rulesdsl.run("torf", sample=True)})[2 * first :][:5]
    whole = rulesdsl.run("torf", sample=True, start=days[0], end=days[-1], overrides=overrides)
    assert whole.to_csv() == day_by_day("torf", days, sample=True, overrides=overrides)


@pytest.mark.parametrize("id", ["torf", "sofr-compounded"])
def test_small_blocks_on_threads_with_data_on_disk_change_nothing(id, monkeypatch):
    whole = rulesdsl.run(id, sample=True)
    for module, name, value in (blocks, "LONGEST", 3), (limits, "PIECE_BYTES", 3000), (limits, "MEMORY_BYTES", 0):
        monkeypatch.setattr(module, name, value)
    assert rulesdsl.run(id, sample=True) == whole


def test_a_block_that_is_too_wide_is_worked_out_day_by_day(monkeypatch):
    whole = rulesdsl.run("torf", sample=True)
    monkeypatch.setattr(frames, "ROWS_OF_A_BLOCK", 50)
    assert rulesdsl.run("torf", sample=True) == whole


def test_a_long_chain_needs_no_deep_stack():
    path = book("values:\n  n: (n[date = today - 1 day] otherwise 0) + 1\n" + benchmarks(b="n"))
    (fixing,) = rulesdsl.run(path, {}, date="2039-12-31")
    assert fixing.value == 20 * 365 + 5


def test_a_run_that_lacks_history_says_so():
    codes = [each.code for each in rulesdsl.run("torf", sample=True, date="2024-04-18").warnings]
    assert "missing-history" in codes
    assert "missing-history" not in [each.code for each in rulesdsl.run("torf", sample=True).warnings]


def test_division_by_zero_names_the_rule_the_day_the_key_and_the_row():
    body = """
dimensions: {tenor: [1M, 3M]}
inputs:
  t:
    columns: {date: date, tenor: tenor, x: number}
sets:
  s: {from: t, steps: [derive: {inverse: 1 / x}]}
benchmarks:
  b: {by: tenor, levels: [{id: top, value: sum(inverse of s)}], rounding: {unit: number, places: 1, mode: up}}
"""
    problem = refusal(
        rulesdsl.run, book(body), {"t": table("date,tenor,x", [("2024-01-01", "1M", 2), ("2024-01-01", "3M", 0)])}
    )
    assert problem.code == "division-by-zero"
    assert all(
        part in problem.message for part in ("`1 / x`", "`inverse`", "2024-01-01", "tenor 3M", "data.csv:3", "`top`")
    )


@pytest.mark.parametrize(
    ("days", "code"),
    [
        ({"date": "2024-04-06"}, "closed-day"),
        ({"date": "2021-04-23"}, "not-in-force"),
        ({"start": "2024-04-05", "end": "2024-04-01"}, "no-days"),
        ({"start": "2024-04-01", "end": "9999-12-31"}, "too-large"),
        ({"date": "2024-04-01", "end": "2024-04-02"}, "bad-usage"),
        ({"date": "1 April"}, "bad-usage"),
    ],
)
def test_days_that_cannot_be_determined(days, code):
    assert refusal(rulesdsl.run, "torf", sample=True, **days).code == code


def test_unknown_keys_empty_days_and_misnamed_files_are_warned_of(tmp_path):
    data = sample_copy("torf", tmp_path / "data")
    (data / "trades.csv").rename(data / "trade.csv")
    with (data / "orders.csv").open("a") as orders:
        orders.write("2024-04-26 09:00:00,X,1,cancel,1Y,bid,,,,,,,\n" * 2)
    warnings = {
        each.code: each.message for each in rulesdsl.run("torf", data, start="2024-04-01", end="2024-04-30").warnings
    }
    assert "2 rows name an unknown tenor" in warnings["unknown-key"]
    assert "2024-04-30" in warnings["no-rows"]
    assert "`trades`" in warnings["file-not-read"]


@pytest.mark.parametrize(
    "line",
    [
        "2024-03-29,submission,A,1M,0.1,01-Jan,fixed",
        "2024-03-29,submission,A,1M,0.1,4,no_fix",
        "2024-03-29,submission,,1M,0.1,4,fixed",
    ],
)
def test_a_bad_line_of_history_is_refused(line):
    history = TextSource("history.csv", f"date,benchmark,bank,tenor,value,level,status\n{line}\n")
    problem = refusal(rulesdsl.run, "jpy-tibor-submission", sample=True, inputs={"history": history})
    assert (problem.code, problem.place.line) == ("bad-fixing", 2)


def test_placeholders_that_are_given_real_figures_are_not_warned_of():
    overrides = {"standard_amount": 10**9, "related_market_weight": 2}
    assert rulesdsl.run("jpy-tibor-submission", sample=True, overrides=overrides).warnings == ()
    (warning,) = rulesdsl.run("jpy-tibor-submission", sample=True, overrides={"standard_amount": 1}).warnings
    assert "related_market_weight" in warning.message
