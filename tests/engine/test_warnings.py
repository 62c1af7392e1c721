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
