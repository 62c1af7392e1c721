from itertools import permutations

import pytest

from rulesdsl.api.rulebooks import load
from tests.books import benchmarks, book, refusal

BOOK = """\
dimensions: {tenor: [0.5Y, 1Y, 2Y, 3Y]}
parameters:
  spread: {by: tenor, value: 0}
  venues: [A]
  kind: dealer
  unset: missing
""" + benchmarks(b="1")


def values(name, overrides):
    return load(book(BOOK), overrides).parameters[name].all_values


def test_the_narrower_setting_wins_in_any_order():
    for settings in permutations([("spread", 1), ("spread.0.5Y..2Y", 2), ("spread.1Y", 3)]):
        assert values("spread", dict(settings)) == [2, 3, 2, 1]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("A,B", ("A", "B")),
        ('["A", "B"]', ("A", "B")),
        ("['A', B]", ("A", "B")),
        ('"A, Inc" , "the ""B"""', ("A, Inc", 'the "B"')),
        ("O'Neil, Lloyd's", ("O'Neil", "Lloyd's")),
        ("[]", ()),
    ],
)
def test_a_list_is_read_without_its_quotation_marks(written, meant):
    assert values("venues", {"venues": written}) == [meant]


def test_a_text_is_read_without_its_quotation_marks():
    assert values("kind", {"kind": '"client"'}) == ["client"]


def test_a_parameter_that_never_has_a_value_cannot_be_set():
    assert "`extends`" in refusal(load, book(BOOK), {"unset": "5"}).remedy
