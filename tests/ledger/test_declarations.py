"""The keys that a rulebook has for the ledger's sake: each is checked, told by `diff`, and said on the pages."""

import pytest

import rulesdsl
from tests.books import book

RULES = """
parameters:
  limit: {value: 5%, operating: true}
inputs:
  quotes: {deadline: today at 11:45, columns: {date: date, rate: percent}}
benchmarks:
  fix:
    levels: [{id: 1, value: mean(rate of quotes)}]
    rounding: {unit: percent, places: 2, mode: half_up}
    publication:
      at: today at 12:30
      timing: around
      grace: 10min
      corrections: {until: today at 13:30, decided_by: the board, decided_until: today at 14:00, material: 2bp}
warnings:
  high: {when: fix > limit, message: High., operating: true}
"""


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("5%, operating: true", "5%", "operating check"),
        ("High., operating: true", "High.", "operating check"),
        ("11:45", "11:50", "11:50"),
        ("timing: around", "timing: by", "by the time of publication"),
        ("10min", "20min", "20"),
        ("13:30", "13:40", "found by 13:40"),
        ("the board", "the committee", "a decision of the committee"),
        ("14:00", "14:10", "recorded by 14:10"),
        ("2bp", "4bp", "4bp"),
    ],
)
def test_each_is_told_by_diff(old, new, said):
    (change,) = rulesdsl.diff(book(RULES), book(RULES.replace(old, new)))
    assert said in str(change)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("      grace: 10min\n", "", "missing-key"),
        ("      at: today at 12:30\n", "", "missing-key"),
        ("decided_by: the board, ", "", "missing-key"),
        ("until: today at 13:30, ", "", "missing-key"),
        ("today at 11:45", "11:45", "type-mismatch"),
        ("2bp", "2", "bare-number"),
    ],
)
def test_a_slip_is_named(old, new, code):
    assert {problem.code for problem in rulesdsl.check(book(RULES.replace(old, new)))} == {code}


def test_the_pages_say_them(tmp_path):
    rulesdsl.docs(book(RULES), out=tmp_path / "site")
    pages = "".join(page.read_text("utf-8") for page in (tmp_path / "site").rglob("*.html"))
    for words in ("published around 12:30", "may arrive until 11:45", "our operating check", "a decision of the board"):
        assert words in pages
