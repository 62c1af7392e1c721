import pytest

from rulesdsl.api.rulebooks import load
from rulesdsl.wording.english import English
from rulesdsl.wording.voice import Voice, sentence
from tests.books import benchmarks, book

INPUT = "inputs:\n  quotes:\n    columns: {bid: optional number, offer: optional number, firm: flag, live: flag}\n"


def said(formula):
    rulebook = load(book(INPUT + benchmarks(b=formula)))
    return English(rulebook, Voice()).say(rulebook.benchmarks["b"].levels[0].value).replace("`", "")


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("firm and bid > 0", "marked firm, whose bid is greater than 0"),
        ("not firm and not present(bid)", "not marked firm, whose bid is missing"),
        ("firm or live", "where the row is marked firm or live"),
        ("present(bid) or present(offer)", "where the bid or the offer is present"),
        ("not (firm and live)", "where it is not the case that (the row is marked firm and live)"),
        ("bid > 0 and (firm or offer > 1)",
         "where the bid is greater than 0, and either the row is marked firm or the offer is greater than 1"),
        ("bid > 0 and firm or offer > 1",
         "where either (the bid is greater than 0 and the row is marked firm), or else the offer is greater than 1"),
        ("firm or bid > 0 and offer > 1",
         "where either the row is marked firm, or else all of these hold: the bid is greater than 0; "
         "the offer is greater than 1"),
    ],
)  # fmt: skip
def test_conditions_keep_their_grouping(condition, words):
    assert said(f"count(quotes where {condition})") == f"the number of quotes (those {words})"


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("(1 + 3) / 2", "the midpoint of 1 and 3"),
        ("1 + 3 / 2", "1 plus 3 divided by 2"),
        ("(1 + 3) / 2 + 5", "(the midpoint of 1 and 3) plus 5"),
        ("(1 + 3 + 5) / 2", "(1 plus 3 plus 5) divided by 2"),
        ("7 - (3 - 1)", "7 minus (3 minus 1)"),
    ],
)
def test_arithmetic_keeps_its_grouping(formula, words):
    assert said(formula) == words


def test_a_sentence_that_opens_with_a_bracket_has_a_capital():
    assert sentence("(the bid minus 1) times 2") == "(The bid minus 1) times 2."
