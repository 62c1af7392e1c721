"""Every row is accounted for, and the rows marked as used give the fixing again."""

import csv
import statistics
from collections import Counter
from fractions import Fraction
from functools import cache

import pytest

import rulesdsl
from rulesdsl.compiler.files import BUNDLED, bundled_ids
from tests.books import benchmarks, book, table


def number(text):
    return Fraction(text.removesuffix("%").replace(",", ""))


@cache
def explained(id, day=None):
    days = sorted({fixing.date for fixing in rulesdsl.run(id, sample=True)})
    return rulesdsl.explain(id, sample=True, start=days[0], date=day or days[-1]).data


def used(fixing):
    return [row for row in fixing["rows"] if row["fate"] == "used"]


@pytest.mark.parametrize("id", bundled_ids())
def test_every_row_is_listed_with_its_line_or_counted(id):
    data = explained(id)
    rows = {
        row["id"]: row for holder in (*(each["rows"] for each in data["fixings"]), data["other_rows"]) for row in holder
    }
    for each in data["inputs"]:
        own = [row for row in rows.values() if row["input"] == each["input"]]
        assert len(own) + each["of_other_days_or_keys"] == each["rows"]
        with (BUNDLED / id / "sample" / f"{each['input']}.csv").open(encoding="utf-8") as file:
            lines = list(csv.DictReader(file))
        for row in own:
            assert all(
                lines[row["line"] - 2].get(name, text) == text
                for name, text in row["cells"].items()
                if name in ("bank", "date", "time", "source")
            )
            assert row["fate"] in ("used", "counted", "consulted") or (row["rule"] and row["reason"])


@pytest.mark.parametrize("id", ["tokyo-swap-rate", "tokyo-repo-rate", "jpy-tibor", "usd-libor"])
def test_a_days_own_file_is_listed_in_full(id):
    assert [each["of_other_days_or_keys"] for each in explained(id)["inputs"]] in ([0], [0, 0])


@pytest.mark.parametrize("id", ["tokyo-repo-rate", "jpy-tibor", "usd-libor"])
def test_used_rates_give_a_panel_fixing(id):
    for fixing in (each for each in explained(id)["fixings"] if each["value"]):
        assert statistics.mean(number(row["cells"]["rate"]) for row in used(fixing)) == Fraction(fixing["exact"])


def test_used_quotes_give_the_swap_rate():
    fixings = [each for each in explained("tokyo-swap-rate")["fixings"] if each["benchmark"] == "tsr" and each["value"]]
    assert len(fixings) == 32
    for fixing in fixings:
        mids = [(number(row["cells"]["bid"]) + number(row["cells"]["offer"])) / 2 for row in used(fixing)]
        assert statistics.median(mids) == Fraction(fixing["exact"])


@pytest.mark.parametrize(
    ("id", "days"),
    [("torf", ["2024-04-01", "2024-04-02", "2024-04-03", "2024-04-04"]), ("jpy-tibor-submission", [None])],
)
def test_used_trades_and_their_weights_give_a_weighted_mean(id, days):
    fixings = [
        each for day in days for each in explained(id, day)["fixings"] if each["level"] in ("1", "1-1", "2-1", "1-2")
    ]
    assert len(fixings) > 2
    for fixing in fixings:
        pairs = [(number(row["cells"]["rate"]), Fraction(row["weight"])) for row in used(fixing)]
        assert sum(rate * weight for rate, weight in pairs) / sum(weight for _, weight in pairs) == Fraction(
            fixing["exact"]
        )


def test_a_best_quote_leads_back_to_its_orders():
    rows = ["1,new,bid,0.10", "2,new,bid,0.05", "3,new,offer,0.12", "4,new,offer,0.11", "4,cancel,offer,", "5,new,bid,"]
    header = "time,broker,tenor,order_id,action,side,rate,notional,start_date,outright,day_count"
    orders = [
        (f"2024-04-08 09:0{n}", "X", "3M", *row.split(","), 10**9, "2024-04-10", True, 365)
        for n, row in enumerate(rows)
    ]
    data = {
        "reports": table("date,broker", [("2024-04-08", "X"), ("2024-04-08", "Y")]),
        "orders": table(header, orders),
    }
    (fixing,) = rulesdsl.explain("torf", data, date="2024-04-08", key={"tenor": "3M"}).data["fixings"]
    terms = [(term["value"], term["weight"], sorted(term["rows"])) for term in fixing["aggregates"][0]["terms"]]
    assert terms == [
        ("0.11%", "5000", ["orders 1", "orders 3"]),
        ("0.105%", "10000", ["orders 1", "orders 4"]),
        ("0.11%", "5000", ["orders 1", "orders 3", "orders 5"]),
    ]
    fates = [row["fate"] for row in fixing["rows"] if row["input"] == "orders"]
    assert fates == ["used", "superseded", "used", "used", "used", "excluded"]


def test_a_panel_fixing_names_who_was_missing_late_or_repeated():
    fixing = next(each for each in explained("jpy-tibor")["fixings"] if each["key"] == {"tenor": "3M"})
    notes = {note["name"]: note["value"] for note in fixing["notes"]}
    assert notes == {
        "missing_submissions": "none",
        "late_submissions": "Ginkgo Bank",
        "repeated_submissions": "Beech Bank",
    }
    assert Counter(row["fate"] for row in fixing["rows"]) == {"used": 10, "trimmed": 4, "superseded": 1, "excluded": 1}


def test_judgments_and_other_fixings_are_told():
    by_level = {each["level"]: each for each in explained("jpy-tibor-submission")["fixings"]}
    assert by_level["4"]["notes"] == [
        {"name": "recorded_basis", "value": "Little trading; judged from our own funding costs"}
    ]
    (earlier,) = (each for each in by_level["1-4(2)"]["fixings_read"] if each["role"] == "used")
    assert (earlier["from"], earlier["level"], number(earlier["value"])) == (
        "history",
        "1-1",
        Fraction(by_level["1-4(2)"]["value"]),
    )


def test_an_override_is_marked():
    data = rulesdsl.explain(
        "usd-libor", sample=True, date="2006-03-01", key={"tenor": "sw"}, overrides={"panel_size": 15}
    ).data
    (fixing,) = data["fixings"]
    assert fixing["levels"][0]["thresholds"][0]["figures"] == "`count(submissions)` is 16 (15 needed)"
    assert [(each["name"], each["overridden"]) for each in fixing["parameters"]] == [("panel_size", True)]


def test_what_feeds_a_derived_value_is_used_only_for_the_rows_that_count():
    body = """
dimensions: {bank: [A, B, C]}
inputs:
  t:
    columns: {time: timestamp, bank: bank, x: number}
sets:
  own:
    from: t
    steps:
      - eligible: {positive: x > 0}
      - window: {on: time, from: today at 00:00, before: today at 24:00}
  middle:
    from: each(bank)
    steps:
      - derive: {rate: mean(x of own)}
      - trim: {by: rate, lowest: 1, highest: 1}
"""
    rows = [("2024-04-01 09:00", bank, x) for bank, x in zip("ABCC", (1, 2, 3, -1), strict=True)]
    data = {"t": table("time,bank,x", [*rows, ("2024-05-01 09:00", "B", -1)])}
    (fixing,) = rulesdsl.explain(book(body + benchmarks(b="only(rate of middle)")), data, date="2024-04-01").data[
        "fixings"
    ]
    assert [row["fate"] for row in fixing["rows"]] == ["consulted", "used", "consulted", "excluded"]


def test_a_level_is_told_to_have_read_only_what_it_could_see():
    rules = book("""
dimensions: {tenor: [1M, 2M, 3M]}
inputs: {quotes: {columns: {date: date, tenor: tenor, rate: number}}}
sets:
  curve:
    from: each(tenor)
    steps:
      - derive: {known: b}
      - group: {total: sum(known where present(known))}
benchmarks:
  b:
    by: [tenor]
    levels: [{id: own, value: only(rate of quotes)}, {id: filled, value: only(total of curve)}]
    rounding: {unit: number, places: 0, mode: half_up}
""")
    quotes = table("date,tenor,rate", [("2024-04-01", "1M", 5)])
    (fixing,) = rulesdsl.explain(rules, {"quotes": quotes}, date="2024-04-01", key={"tenor": "2M"}).data["fixings"]
    read = {each["key"]["tenor"]: each["value"] for each in fixing["fixings_read"]}
    assert read == {"1M": "5", "2M": None, "3M": None}


def test_a_figure_over_days_is_told():
    rules = book(benchmarks(b="1 + mean(day_of(day) of calendar_days(today - 2 days, today))"))
    explanation = rulesdsl.explain(rules, {}, date="2024-04-05")
    (figure,) = explanation.data["fixings"][0]["over_days_or_keys"]
    assert (figure["count"], figure["result"], figure["formula"] in explanation.to_text()) == (3, "4", True)
