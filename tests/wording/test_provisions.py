"""A source's provisions, and the noun phrases of names."""

import pytest

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.compiler.provisions import cited_in
from rulesdsl.facts.rulebook_facts import fingerprint
from tests.books import benchmarks, book

RULES = "parameters: {base: {value: 1, cite: §2 Table 1}}\n" + benchmarks(b="base")


def listing(provisions):
    return book(f"{RULES}\nprovisions: {provisions}\n")


@pytest.mark.parametrize(
    ("citation", "ids"),
    [
        ("§2", ["§2"]),
        ("§2 Table 1, §2.1; §2(1) B", ["§2", "§2.1", "§2(1)"]),
        ("§2 A note 3", ["§2 A"]),
        ("§2 Annex", ["§2"]),
        ("§21, §2.2, §2(2)", []),
        ("Another notice §2", []),
        ("ch. 3, 1st Level", ["ch. 3, 1st Level"]),
    ],
)
def test_a_citation_names_whole_provisions(citation, ids):
    rules = listing("{§2: a, §2.1: b, §2(1): c, §2 A: d, 'ch. 3': e, 'ch. 3, 1st Level': f}")
    assert cited_in(citation, load(rules).provisions) == ids


@pytest.mark.parametrize(
    ("third", "messages"),
    [
        ("Audit", ["No rule cites the provision `§3`."]),
        ("{title: Audit, out_of_scope: ' '}", ["No rule cites the provision `§3`."]),
        ("{title: Audit, out_of_scope: People do it.}", []),
        ("{title: Summary, restates: §2}", []),
        ("{title: Summary, restates: [§2, §3]}", ["The provision `§3` restates `§3`, which no rule cites."]),
        ("{title: Summary, restates: §4}", ["There is no provision `§4`."]),
    ],
)
def test_check_wants_each_provision_cited_or_excused(third, messages):
    assert [problem.message for problem in rulesdsl.check(listing(f"{{§2: Floor, §3: {third}}}"))] == messages


def test_diff_and_the_fingerprint_see_provisions_and_phrases():
    plain, listed = book(RULES), listing("{§2: Floor}")
    excused = listing("{§2: {title: Floor, out_of_scope: Its review.}}")
    phrased = book(RULES.replace("value: 1,", "value: 1, called: the lowest rate,"))
    assert len({fingerprint(load(each)) for each in (plain, listed, excused, phrased)}) == 4
    assert list(map(str, rulesdsl.diff(plain, listed))) == ["Provision `§2` is added: “Floor”."]
    assert list(map(str, rulesdsl.diff(plain, phrased))) == [
        "The noun phrase of parameter `base` is added: “lowest rate”."
    ]


def test_an_attribute_may_still_be_named_called():
    rules = book("dimensions: {desk: {values: {A: {called: 2}}}}\n" + benchmarks(b='desk.called[desk = "A"]'))
    (value,) = load(rules).dimensions["desk"].values
    assert (value.attributes, value.about.called) == ({"called": 2}, "")
