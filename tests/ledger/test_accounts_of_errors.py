"""Each error is recorded, and an auditor is told truly what became of it."""

import csv
import json

import pytest

import rulesdsl
from tests.books import book, refusal, table
from tests.ledger.files import tamper
from tests.ledger.pairs import BOARD, DAY, LONG, RULES, SHORT, act, codes, day, told

BY_THE_BOARD = RULES.replace("within: 1h", BOARD)
PANEL = """
dimensions: {bank: {listed_in: panel}}
inputs:
  panel: {columns: {bank: text}}
  quotes: {columns: {date: date, bank: bank, rate: percent}}
benchmarks:
  own:
    by: [bank]
    levels: [{id: 1, value: only(rate of quotes)}]
    rounding: {unit: percent, places: 2, mode: half_up}
    publication: {at: today at 12:00, corrections: {within: 1h}}
"""


@pytest.fixture
def reviewed(path, tmp_path, monkeypatch):
    """Reviews the ledger, without the methodology's pages."""
    monkeypatch.setattr("rulesdsl.auditing.review.writing.build_site", lambda *_: None)
    monkeypatch.setattr("rulesdsl.auditing.review.charts.picture", lambda *_: "")
    return lambda **more: rulesdsl.review(ledger=path, out=tmp_path / "review", max_explained=0, **more)


def panel(members, quoting):
    quotes = table("date,bank,rate", [(DAY, bank, "1.00") for bank in quoting])
    return {"rulebook": book(PANEL), "data": {"panel": table("bank", members), "quotes": quotes}, "date": DAY}


def test_a_second_error_with_the_same_value_is_recorded_too(ledger):
    ledger.publish(**day("1.00 2.00 3.00"), key=SHORT, now="11:00")
    # The median is 2.00 throughout. First the lowest quote is mended, and then the highest.
    stands = [("1M", "stands", "2.00")]
    for rates, recorded in (("1.10 2.00 3.00", stands), ("1.10 2.00 3.30", stands), ("1.10 2.00 3.00", [])):
        assert told(ledger.correct(**day(rates), key=SHORT, reason="Mistyped", now="15:00")) == recorded


def test_a_new_record_does_not_rest_on_a_damaged_copy_of_its_rulebook(ledger, path):
    ledger.publish(**day("1.00", "2.00"), key=SHORT)
    tamper(path, "UPDATE blobs SET content = x'00'")
    ledger.publish(**day("1.00", "2.00"), key=LONG)
    found = ledger.verify()
    assert (found.replayed, [each.message[:8] for each in found.faults]) == (1, ["Record 1"])


def test_a_fixing_that_a_correction_took_away(ledger):
    ledger.publish(**panel("AB", "AB"), now="11:00")
    assert told(ledger.correct(**panel("A", "A"), reason="No member", now="12:10")) == [("B", "corrected", "None")]
    said = "own B was corrected to No Fix in record 2"
    assert said in ledger.explain(date=DAY).warnings[0].message
    alone = ledger.explain(date=DAY, key={"bank": "B"})
    assert said in alone.to_html() and alone.to_text() and alone.to_xlsx()
    assert told(ledger.correct(**panel("AB", "A"), reason="A silent member", now="12:20")) == []


def test_an_error_that_is_then_republished_no_longer_stands(ledger, reviewed):
    ledger.publish(**day("1.00", "2.00", BY_THE_BOARD), now="11:00")
    right = day("1.10", "2.00", BY_THE_BOARD) | {"reason": "Mistyped"}
    ledger.correct(**right, now="12:10")
    ledger.correct(**right, now="12:40", decision="Minute 7")
    before, after = ledger.explain(date=DAY, as_of="12:20"), ledger.explain(date=DAY)
    assert ("error-stands" in codes(before), "error-stands" in codes(after)) == (True, False)
    assert "Record 3 later corrected the fixing." in after.to_text()
    attention = " ".join(reviewed().attention)
    assert ("Corrected: 1 fixing" in attention, "not republished" in attention) == (True, False)


def test_an_error_that_stands_is_told_once_and_replaces_nothing(ledger, path, cli):
    ledger.publish(**day("1.00", "2.00"), now="11:00")
    ledger.correct(**day("1.10", "2.00"), reason="Mistyped", now="15:00")
    _, text, warnings = cli("explain", "--ledger", path, "--date", DAY)
    assert [each.count("Mistyped") for each in (text + warnings, ledger.explain(date=DAY).to_html())] == [1, 1]
    assert "Error in fix 1M, record 2: It would have been 1.10 by level 1" in text
    errors = "ledger", "errors", "--ledger", path, "--quarter", "2024Q2"
    header, _, row = cli(*errors)[1].splitlines()[:3]
    assert (header.split()[5:7], row.split()[6:8]) == (["published", "right"], ["1.00", "1.10"])
    assert ",replaces,value," in cli(*errors, "--format", "csv")[1]


def test_records_of_different_rules_are_each_explained_by_their_own(ledger):
    (first,) = ledger.publish(**day("1.00", "2.00"), key=SHORT, now="11:00").entries
    (second,) = ledger.publish(**day("1.00", "2.00"), key=LONG, overrides={"highest": "5%"}, now="11:10").entries
    explanation = ledger.explain(date=DAY)
    records = explanation.data["record"]
    assert first.fingerprint in records["Record 1"] and second.fingerprint in records["Record 2"]
    limits = [(rule["name"], "9%" in rule["steps"][0]["text"]) for rule in explanation.data["rules"]]
    assert limits == [("fair", False), ("fair, in record 1", True)]
    assert "quotes, in record 1" in explanation.to_text()


def test_a_correction_by_an_edited_rulebook_says_so(ledger):
    ledger.publish(**day("1.00"), now="11:00")
    ledger.correct(**day("1.00", rules=RULES.replace("0.5%", "0.6%")), reason="The spread", now="12:10")
    (fixing,) = ledger.explain(date=DAY, key=LONG).data["fixings"]
    (change,) = fixing["correction"]["changes"]
    assert (fixing["value"], change.startswith("The rulebook was edited")) == ("1.60", True)


def test_a_record_that_is_late_for_only_some_fixings(ledger):
    rules = RULES.replace("today at 12:00", """'today at (if tenor = "1M" then 12:00 else 16:00)'""")
    ledger.publish(**day("1.00", "2.00", rules), now="13:00")
    endings = [
        ledger.explain(date=DAY, key=key).data["record"]["Record 1"].split(", ")[1:] for key in (SHORT, LONG, {})
    ]
    assert endings == [["late"], [], ["late for 1 of these 2 fixings"]]


def test_a_review_misses_no_fixing_that_was_never_recorded(ledger, reviewed):
    ledger.publish(**day("1.00", "2.00"), key=SHORT, now="11:00")
    review = reviewed()
    assert f"Due and never recorded: 1 fixing, on {DAY}." in review.attention
    with (review.page.parent / "tables/unrecorded-fixings.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file)) == [["date", "fixing"], [DAY, "fix 3M"]]
    ledger.delay(**act(), key=LONG, now="11:10")
    assert not any("never recorded" in line for line in reviewed().attention)


def test_an_accepted_warning_hides_no_other_from_a_review(ledger, reviewed):
    rules = (
        RULES + "warnings:\n  high: {when: fix > 0.5%, message: High.}\n  higher: {when: fix > 0.9%, message: Higher.}"
    )
    ledger.publish(**day("1.00", "2.00", rules), now="11:00", accept="high", reason="Seen")
    assert f"Records were made with warnings that nobody accepted, on {DAY}." in reviewed().attention


def test_a_copy_without_contributors_denies_no_error_that_it_leaves_out(ledger, reviewed):
    ledger.publish(**panel("AB", "AB"), now="11:00")
    ledger.correct(**panel("AB", "A"), reason="Withdrawn", now="12:10")
    page = reviewed(contributors=False).page.read_text("utf-8")
    assert "No error was recorded in the benchmarks that this copy shows." in page


def test_an_error_is_measured_truly_under_rules_with_another_unit(ledger, path, cli):
    in_percent = RULES.replace("within: 1h", "within: 1h, threshold: 5bp, material: 3bp")
    in_bp = in_percent.replace("unit: percent, places: 2", "unit: bp, places: 0")
    ledger.publish(**day("1.00", "2.00", in_percent), now="11:00")
    right = day("1.02", "2.10", in_bp) | {"reason": "Mistyped", "now": "12:10"}
    receipt = ledger.correct(**right)
    found = [(entry.action, str(entry.replaces), entry.size) for entry in receipt.entries]
    assert (found, codes(receipt)) == ([("stands", "1.00", 2), ("corrected", "2.00", 10)], [])
    assert ledger.correct(**right).entries == ()
    (material,) = ledger.correct(**day("1.04", "2.10", in_bp), reason="Again", now="12:20").warnings
    assert material.message.startswith("fix 1M stands at 1.00% by level 1, and should be 104bp by level 1.")
    assert [entry.size for entry in ledger.errors(quarter="2024Q2")] == [2, 10, 4]
    text = ledger.explain(date=DAY).to_text()
    assert "It was 2.00% by level 1." in text and "It would have been 102bp by level 1" in text
    listed = cli("ledger", "errors", "--ledger", path, "--quarter", "2024Q2")[1]
    assert listed.splitlines()[2].split()[6:10] == ["1.00%", "102bp", "2", "bp"]


def test_the_same_digits_in_another_unit_are_an_error(ledger):
    rules = RULES.replace("median(rate of fair)", "median(rate of fair) * 100")
    ledger.publish(**day("1.00", rules=rules.replace("unit: percent", "unit: number")), key=SHORT, now="11:00")
    assert "it is 1.00 by level 1, and would be 1.00% by" in refusal(ledger.publish, **day("1.00"), key=SHORT).message
    # From 1, which is 10,000bp, to 100bp.
    assert [each.size for each in ledger.correct(**day("1.00"), key=SHORT, reason="Unit", now="12:10").entries] == [
        -9900
    ]


def test_a_review_compares_days_that_have_different_units(ledger, reviewed):
    ledger.publish(**day("1.00"), key=SHORT)
    in_bp = book(RULES.replace("unit: percent, places: 2", "unit: bp, places: 0"))
    ledger.publish(in_bp, {"quotes": table("date,tenor,rate", [("2024-04-02", "1M", "0.90")])}, date="2024-04-02")
    tables = reviewed().page.parent / "tables"
    assert "fix,1M,2,0,100,90,90,100" in (tables / "ranges.csv").read_text("utf-8")
    assert "fix,1M,2024-04-02,-10,bp,100,90" in (tables / "moves.csv").read_text("utf-8")


def test_no_column_of_a_listing_hides_a_key(ledger, path, cli):
    rulebook = book(RULES.replace("tenor", "size"))
    for act_on, rate in ((ledger.publish, "1.00"), (ledger.correct, "1.10")):
        act_on(rulebook, {"quotes": table("date,size,rate", [(DAY, "1M", rate)])}, date=DAY, reason="Mistyped")
    row, _ = json.loads(cli("ledger", "errors", "--ledger", path, "--quarter", "2024Q2", "--format", "json")[1])
    assert (row["size"], row["ledger_size"]) == ("1M", "10")
