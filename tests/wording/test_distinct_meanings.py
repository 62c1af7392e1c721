"""Formulas that mean different things read differently, and say all that they mean."""

import pytest

from rulesdsl.api.rulebooks import load
from rulesdsl.wording.english import English
from rulesdsl.wording.publication import policy_words
from rulesdsl.wording.voice import Voice
from tests.books import benchmarks, book

DECLARATIONS = """\
calendars: {settlement: {}}
dimensions:
  tenor: {values: {ON: {published: false}, 1M: {}}}
inputs:
  deals: {columns: {date: date, due: date, size: number, firm: flag}}
parameters:
  spread: {by: tenor, value: 1}
  anchor: 1M
formulas:
  twice: {arguments: [n], value: 2 * n}
values:
  a: 1
  b: 2
"""
WORDS = {
    "-power(a, 2)": "minus (the a to the power 2)",
    "power(-a, 2)": "(minus the a) to the power 2",
    "sqrt(power(a, 3))": "the square root of (the a to the power 3)",
    'a + round_to(b, 5, "up")': "the a plus (the b rounded to a multiple of 5, the mode being “up”)",
    "a + sqrt(b) + 1": "(the a plus the square root of the b) plus 1",
    "abs(first(size of deals))": "the absolute value of (the size, for the first of the deals)",
    "least(1h, 2h) + 3h": "(the lesser of 1h and 2h) plus 3h",
    'adjust(today + 1 month, "following")': "1 month after the day (or, if that day is closed, the next business day)",
    'adjust(today, "following") + 1 month': (
        "1 month after (the day (or, if that day is closed, the next business day))"
    ),
    'adjust(today, "following", "settlement")': (
        "the day (or, if that day is closed in the calendar “settlement”, the next business day)"
    ),
    "not a = 1 and b = 2": "(it is not the case that the a equals 1) and the b equals 2",
    "all(size > 1 of deals) or a = 1": "(for all of the deals, the size is greater than 1) or the a equals 1",
    "all(firm or size > 1 of deals)": "for all of the deals, the row is marked firm or the size is greater than 1",
    "all(firm of deals)": "every one of the deals is marked firm",
    "not present(a otherwise b)": "(the a or, if that is missing, the b) is missing",
    "count(each(tenor))": "the number of published tenor values in force",
    "spread[tenor = anchor]": "the spread for the tenor given by the anchor",
    "twice(a)[date = business_day(-1)]": "(the twice of the a) on the previous business day",
    "count(deals where due = today)[date = business_day(-1)]": (
        "(the number of deals (those whose due is the day)) as it would be worked out on the previous business day"
    ),
    "count(deals)[date = business_day(-1)]": "the number of deals on the previous business day",
}


@pytest.mark.parametrize("formula", WORDS)
def test_a_formula_reads_as_it_means(formula):
    values = "".join(f"  v{index}: >-\n    {each}\n" for index, each in enumerate(WORDS))
    rulebook = load(book(DECLARATIONS + values + benchmarks(c="1")))
    node = rulebook.values[f"v{list(WORDS).index(formula)}"].formula
    assert English(rulebook, Voice()).say(node).replace("`", "") == WORDS[formula]


def test_a_policy_that_only_follows_promises_no_correction_of_its_own():
    rulebook = load(book(benchmarks(a="1", b="1") + "    publication: {corrections: {follows: a, threshold: 1}}\n"))
    policy = rulebook.benchmarks["b"].publication.corrections
    assert policy_words(English(rulebook, Voice()), policy) == "An error is republished whenever `a` is"
