"""An operator's slips, which a ledger could not take back."""

import sqlite3
from contextlib import closing

import pytest

from tests.books import book, refusal, table

DAY = "2024-04-01"
RULES = """
dimensions: {setting: [AM, PM], bank: [A, B]}
parameters:
  due: {by: setting, value: {AM: 10:00, PM: 15:00}}
  deadline: 16:00
inputs:
  quotes: {columns: {date: date, setting: setting, bank: bank, rate: optional number}}
benchmarks:
  panel:
    by: [setting]
    levels:
      - {id: both, thresholds: {two: 'count(rate of quotes[bank = all]) = 2'}, value: 'sum(rate of quotes[bank = all])'}
      - id: carried
        thresholds: {none: 'count(rate of quotes[bank = all]) = 0'}
        value: panel[date = business_day(-1)]
    rounding: &rounding {unit: number, places: 0, mode: half_up}
    publication: &publication {at: today at due, corrections: {before: today at deadline}}
  own:
    by: [setting, bank]
    levels: [{id: 1, thresholds: {fixed: present(panel)}, value: only(rate of quotes)}]
    rounding: *rounding
    publication: *publication
"""
AM = {"setting": "AM"}


def morning(a, b, day=DAY):
    quotes = table("date,setting,bank,rate", [(day, "AM", "A", a), (day, "AM", "B", b)])
    return {"rulebook": book(RULES), "data": {"quotes": quotes}, "date": day}


def test_a_morning_file_does_not_record_the_afternoon(ledger):
    receipt = ledger.publish(**morning(1, 2), now="10:00")
    assert [(entry.fixing.key["setting"], entry.fixing.value) for entry in receipt.entries] == [
        ("AM", 3),
        ("AM", 1),
        ("AM", 2),
    ]
    assert "no-rows" in [each.code for each in receipt.warnings]
    assert refusal(ledger.publish, **morning(1, 2), key={"setting": "PM"}, now="14:59").code == "no-rows"
    assert [entry.status for entry in ledger.publish(**morning(1, 2), now="15:00").entries] == ["no_fix"] * 3


def test_the_file_of_another_day_needs_accepting(ledger):
    stale = morning(1, 2) | {"date": "2024-04-02"}
    assert refusal(ledger.publish, **stale).code == "no-rows"
    assert len(ledger.publish(**stale, accept_gaps=True).entries) == 6


@pytest.mark.parametrize("is_delayed", [False, True])
def test_a_day_that_reads_a_gap_waits_for_it(ledger, is_delayed):
    ledger.publish(**morning(1, 2), key=AM)
    if is_delayed:
        ledger.delay(book(RULES), date="2024-04-02", key=AM, reason="In doubt")
    third = morning("", "", "2024-04-03") | {"key": AM}
    assert refusal(ledger.publish, **third).code == "missing-history"
    second = morning(3, 4, "2024-04-02") | {"key": AM}
    ledger.release(**second, reason="Sound") if is_delayed else ledger.publish(**second)
    assert ledger.publish(**third).entries[0].fixing.value == 7


def test_a_narrow_correction_cannot_release_what_is_withheld(ledger):
    ledger.publish(**morning(1, ""), key=AM, now="10:00")
    problem = refusal(ledger.correct, **morning(1, 2), key={"bank": "A"}, reason="Late", now="11:00")
    assert problem.code == "already-published"
    assert {entry.fixing.value for entry in ledger.export()} == {None}
    assert len(ledger.correct(**morning(1, 2), key=AM, reason="Late", now="11:00").entries) == 3


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("deadline: 16:00", "deadline: 23:00"),
        ("before: today at deadline", "before: today at 23:00"),
        ("before: today at deadline", "before: today at deadline, threshold: 1"),
        ("value: today at due", "value: today at 23:00"),
    ],
)
def test_an_edited_rulebook_cannot_bring_its_own_policy(ledger, old, new):
    rules = RULES if old in RULES else RULES.replace("today at deadline", "limit") + f"values: {{limit: {{{old}}}}}"
    ledger.publish(**morning(1, 2) | {"rulebook": book(rules)}, key=AM, now="10:00")
    edited = morning(1, 5) | {"rulebook": book(rules.replace(old, new))}
    assert refusal(ledger.correct, **edited, reason="Mistyped", now="17:00").code == "changed-policy"
    assert [entry.fixing.value for entry in ledger.export()] == [3, 1, 2]


def test_a_correction_may_mend_the_rules_and_schedule_a_later_policy(ledger):
    ledger.publish(**morning(1, 3), key=AM, now="10:00")
    later = "deadline: {value: 16:00, changes: {2025-01-01: 23:00}}"
    mended = book(RULES.replace("sum(rate", "mean(rate").replace("deadline: 16:00", later))
    receipt = ledger.correct(**morning(1, 3) | {"rulebook": mended}, reason="A mean, not a sum", now="11:00")
    assert [(entry.action, entry.fixing.value) for entry in receipt.entries] == [("corrected", 2)]


def test_a_correction_cannot_move_its_deadline_and_is_told_in_the_explanation(ledger):
    ledger.publish(**morning(1, 2), key=AM, now="10:00")
    late = morning(1, 5) | {"reason": "Mistyped", "now": "17:00"}
    assert refusal(ledger.correct, **late, overrides={"deadline": "23:00"}).code == "changed-policy"
    ledger.correct(**late)
    explanation = ledger.explain(date=DAY, key={"bank": "B"})
    assert "would have been 5 by level 1 (Mistyped)" in explanation.to_text()
    assert [(each["rows"], each["listed"]) for each in explanation.data["inputs"]] == [(2, 1)]
    assert "Mistyped" not in ledger.explain(date=DAY, as_of="16:59").to_text()


def test_a_ledger_that_lacks_a_record_is_neither_read_nor_added_to(ledger, tmp_path):
    for day in (DAY, "2024-04-02"):
        ledger.publish(**morning(1, 2, day), key=AM)
    with closing(sqlite3.connect(tmp_path / "test.ledger")) as database:
        database.executescript("DROP TRIGGER no_delete_of_records; DELETE FROM records WHERE number = 1")
    assert refusal(ledger.export).code == refusal(ledger.publish, **morning(1, 2), key=AM).code == "ledger-damaged"


def test_no_output_replaces_a_ledger(ledger, tmp_path, cli):
    ledger.publish(**morning(1, 2), key=AM)
    path = tmp_path / "test.ledger"
    code, _, errors = cli("ledger", "export", "--ledger", path, "--format", "csv", "--out", path)
    assert (code, "already-exists" in errors, ledger.verify().records) == (2, True, 1)


def test_a_reference_banks_own_rates_are_never_released(ledger):
    ledger.publish("jpy-tibor-submission", sample=True, date=DAY, key={"bank": "Alder Bank"}, accept_placeholders=True)
    assert (len(ledger.values()), ledger.export()) == (5, ())
