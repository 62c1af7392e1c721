"""Each built-in's documented example, through the compiler and the engine."""

import runpy
from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS
from rulesdsl.reading.reader import TextSource
from tests.books import HEADER, benchmarks, book

TRADES = runpy.run_path(str(Path(__file__).parents[2] / "tools/function_reference.py"))["TRADES"]
INPUTS = "inputs:\n  trades:\n    columns: {bank: text, rate: number, amount: number}\n"
EXAMPLES = [entry.example for entries in FUNCTIONS.values() for entry in entries] + [
    each.example for each in REDUCERS.values()
]


@pytest.mark.parametrize(("formula", "expected"), EXAMPLES)
def test_example(formula, expected):
    body = INPUTS + benchmarks(check=f"if differs({formula}, {expected}) then 0 else 1")
    path = book(body, HEADER.replace("{weekend: []}", "{}") + "calendars: {settlement: {closed: [05-01]}}\n")
    (fixing,) = rulesdsl.run(path, {"trades": TextSource("trades.csv", TRADES)}, date="2024-04-08")
    assert fixing.value == 1
    assert rulesdsl.diff(path, book(INPUTS + benchmarks(check="0")))  # so it can be put into words
