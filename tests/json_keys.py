"""The keys of every JSON output, found in what the commands print for rulebooks that reach all its parts."""

import json
from collections import defaultdict

from tests.books import book

# Objects whose keys are the rulebook's names, or other data.
OF_DATA = {"key", "cells", "number_columns", "record", "actions", "units", "group", "fates", "columns"}
RULES = """
dimensions: {tenor: [1M, 3M]}
parameters: {highest: {value: 9%}}
inputs:
  quotes: {columns: {date: date, bank: text, tenor: tenor, rate: percent, size: number}}
sets:
  fair:
    from: quotes
    steps:
      - repeat: {max_rounds: 2, eligible: {plausible: rate <= highest}}
      - derive: {third: rate / 3}
      - trim: {by: rate, lowest: 1}
  banks: {from: quotes, steps: [{group: {per: [bank], total: sum(size)}}]}
values: {middle: mean(third of fair weighted by size)}
benchmarks:
  fix:
    by: [tenor]
    values: {quoted: count(quotes)}
    levels:
      - {id: 1, thresholds: {enough: count(banks) > 9}, value: 0%}
      - {id: 2, value: middle}
    rounding: {unit: percent, places: 2, mode: half_up}
    publication: {at: today at 12:00, corrections: {within: 1h}}
  average:
    levels: [{id: 1, value: mean(fix / 3 of each(tenor))}]
    rounding: {unit: percent, places: 2, mode: half_up}
"""
QUOTES = "date,bank,tenor,rate,size\n" + "".join(
    f"2024-04-01,{quote},1\n" for quote in ["A,1M,1", "B,1M,2", "C,1M,10", "A,3M,1", "B,3M,2", "C,3M,4", "A,9M,1"]
)


def lines(cli, folder):
    """A line for each object of each output, with its keys in the order of the alphabet. `*` is any item of a list."""
    found = defaultdict(set)
    for name, text in _outputs(cli, folder):
        _gather(json.loads(text), name, found)
    return [f"json of {path}: {' '.join(sorted(keys))}" for path, keys in found.items()]


def _outputs(cli, folder):
    rulebook, quotes = book(RULES), folder / "quotes.csv"
    quotes.write_text(QUOTES, encoding="utf-8")
    day = "--input", f"quotes={quotes}", "--date", "2024-04-01"
    ledger, as_json = ("--ledger", folder / "test.ledger"), ("--format", "json")
    yield "check", cli("check", book("titel: Slip"), *as_json)[1]
    yield "list", cli("list", *as_json)[1]
    yield "diff", cli("diff", rulebook, "--set", "highest=20%", *as_json)[1]
    yield "impact", cli("impact", rulebook, *day, "--set", "highest=20%", *as_json)[1]
    yield "impact --fixings", cli("impact", rulebook, *day, "--set", "highest=20%", "--fixings", *as_json)[1]
    for shown in (["quotes"], ["fair", "--step", "1"]):
        document = json.loads(cli("show", rulebook, *shown, *day, *as_json)[1])
        yield "show", json.dumps(document | {"rows": [], "removed": []})  # whose keys are the set's columns
    yield "--report", cli("publish", rulebook, *day, *ledger, "--now", "11:00", "--report", "json")[2]
    yield "explain", cli("explain", rulebook, *day, *as_json)[1]
    quotes.write_text(QUOTES.replace(",2,", ",3,"), encoding="utf-8")
    cli("correct", rulebook, *day, *ledger, "--now", "12:10", "--reason", "Mistyped")
    yield "explain", cli("explain", *ledger, "--date", "2024-04-01", *as_json)[1]


def _gather(content, path, found):
    if isinstance(content, list):
        for item in content:
            _gather(item, f"{path}.*", found)
    elif isinstance(content, dict):
        found[path].update(content)
        for key, inner in content.items():
            if key not in OF_DATA or isinstance(inner, list):
                _gather(inner, f"{path}.{key}", found)
