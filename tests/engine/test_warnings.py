import pytest

import rulesdsl
from tests.books import benchmarks, book, sample_copy, table

QUOTES = """
parameters: {providers: [TP-ICAP, JSCC]}
inputs:
  quotes: {columns: {date: date, source: text, ccp: optional list}}
"""


@pytest.mark.parametrize(
    ("source", "ccp", "missed"),
    [("TP ICAP", "", True), ("X", "JSCC/LCH", True), ("tp-icap", "jscc, LCH", False), ("ICAP", "CME", False)],
)
def test_text_that_nearly_passes_a_test_is_warned_of(source, ccp, missed):
    rules = book(QUOTES + benchmarks(n="count(quotes where source in providers or overlaps(ccp, providers))"))
    quotes = table("date,source,ccp", [("2024-04-01", "Y", ""), ("2024-04-01", source, ccp)])
    found = rulesdsl.run(rules, {"quotes": quotes}).warnings
    assert [(each.code, each.place.line) for each in found] == [("near-miss", 3)] * missed


@pytest.mark.parametrize("name", ["trades.csv.csv", "executions.csv", "約定.csv"])
def test_an_optional_input_under_another_name_is_warned_of(name, tmp_path):
    folder = sample_copy("torf", tmp_path / "data")
    (folder / "trades.csv").rename(folder / name)
    found = rulesdsl.run("torf", folder, date="2024-04-01").warnings
    assert [(each.code, "`trades`" in each.message) for each in found] == [("file-not-read", True)]


def test_history_with_more_places_than_are_published_is_warned_of():
    history = table("date,tenor,value", [("2024-03-29", "1M", "0.10000"), ("2024-03-29", "6M", "0.100004")])
    found = rulesdsl.run("torf", sample=True, date="2024-04-01", inputs={"history": history}).warnings
    assert [(each.code, each.place.line) for each in found] == [("bad-fixing", 3)]


def test_order_ids_that_differ_in_case_are_different_orders():
    events = ("a1", "bid", "0.1"), ("A1", "offer", "0.2")
    terms = "2024-04-03", "true", 365
    orders = [("2024-04-01 10:00", "X", id, "new", "1M", side, rate, *terms) for id, side, rate in events]
    data = {
        "reports": table("date,broker", [("2024-04-01", "X"), ("2024-04-01", "Y")]),
        "orders": table("time,broker,order_id,action,tenor,side,rate,start_date,outright,day_count", orders),
    }
    assert str(rulesdsl.run("torf", data).fixings[0].value) == "0.15000"
