import pytest

from rulesdsl.api.rulebooks import load
from rulesdsl.wording.english import English
from rulesdsl.wording.outlines import outline
from rulesdsl.wording.voice import ProseVoice, Voice, sentence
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
        ("1 + 3 / 2", "1 plus (3 divided by 2)"),
        ("(1 + 3) / 2 + 5", "(the midpoint of 1 and 3) plus 5"),
        ("(1 + 3 + 5) / 2", "(1 plus 3 plus 5) divided by 2"),
        ("7 - (3 - 1)", "7 minus (3 minus 1)"),
    ],
)
def test_arithmetic_keeps_its_grouping(formula, words):
    assert said(formula) == words


def test_a_sentence_that_opens_with_a_bracket_has_a_capital():
    assert sentence("(the bid minus 1) times 2") == "(The bid minus 1) times 2."


TRADES = """\
dimensions: {desk: [A, B]}
inputs:
  trades:
    columns:
      time: timestamp
      desk: desk
      px: {type: number, called: the price}
      amount: number
      ok: {type: flag, called: a cleared trade}
  bids: {columns: {px: {type: number, called: bid price}}}
sets:
  paired:
    called: trades in order
    from: trades
    steps: [{derive: {gap: {value: px - 1, called: excess}}}, {preceding: {as: before}}]
"""


def prose(formula):
    """The formula's speaker in the pages' words, and the formula."""
    rulebook = load(book(TRADES + benchmarks(b=f'({formula})[desk = "A"]')))
    return English(rulebook, ProseVoice()), rulebook.benchmarks["b"].levels[0].value.target


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("max(px of trades) - max(px of bids)",
         "the highest price of the trades minus the highest bid price of the bids"),
        ("sum(gap of paired where not ok)",
         "the total excess of the trades in order (those where the row is not a cleared trade)"),
        ("count(paired where before.gap > 0)",
         "the number of trades in order (those where the excess of the row before is greater than 0)"),
        ("count(trades where time_of(time) <= 15:00)",
         "the number of trades (those where the row’s time of day is no later than 15:00:00)"),
        ("count(each(desk)) + count(trades)", "the number of desks in force plus the number of trades"),
        ("(count(trades) + 1)[date = today - 1 day]",
         "(the number of trades plus 1) on the date that is 1 day before the day"),
    ],
)  # fmt: skip
def test_prose_uses_the_phrase_of_the_set_that_is_read(formula, words):
    english, node = prose(formula)
    assert english.say(node) == words


def lines(found, depth=0):
    return ["  " * depth + found.lead, *(line for item in found.items for line in lines(item, depth + 1))]


def test_nested_conditions_become_lists():
    formula = (
        "if count(bids) > 1 and (count(trades) > 2 or count(paired) > 3) then 4 else if count(bids) > 0 then 5 else 6"
    )
    assert lines(outline(*prose(formula))) == [
        "the first of these cases that applies",
        "  if all of these hold",
        "    the number of bids is greater than 1",
        "    the number of trades is greater than 2 or the number of trades in order is greater than 3",
        "  in that case, 4",
        "  if the number of bids is greater than 0, then 5",
        "  otherwise, 6",
    ]


def test_long_operands_become_letters_and_keep_their_brackets():
    mean, total = "mean(px of trades weighted by amount)", "sum(amount of trades where px > 100)"
    assert lines(outline(*prose(f"{mean} - ({total} - {mean}) * 2"))) == [
        "A minus ((B minus A) times 2), where",
        "  A is the mean price of the trades, weighted by the amount",
        "  B is the total amount of the trades (those whose price is greater than 100)",
    ]
