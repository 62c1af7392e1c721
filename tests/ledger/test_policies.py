"""Publishing, correcting, delaying and reading, by each rulebook's own rules."""

import csv
import shutil
from decimal import Decimal

import pytest

import rulesdsl
from tests.books import book, edit, refusal, sample_copy, table

DAY = "2024-04-01"


@pytest.fixture
def ledger(tmp_path):
    return rulesdsl.Ledger(tmp_path / "test.ledger")


def swap(mid, tenor="10Y"):
    quotes = [(f"{DAY} 09:50:00", "TRADITION", "broker", tenor, mid, mid)]
    return {
        "rulebook": "tokyo-swap-rate",
        "data": {"quotes": table("time,source,kind,tenor,bid,offer", quotes)},
        "date": DAY,
    }


def publish_swap(ledger, **more):
    return ledger.publish(
        **swap("1.000"),
        key={"setting": "AM"},
        overrides={"level2_min_indicative_quotes": 1},
        accept_placeholders=True,
        now="10:30",
        **more,
    )


def told(entries):
    return [(entry.fixing.benchmark, entry.action, str(entry.fixing.value)) for entry in entries]


def test_publishing_again_changes_nothing_and_anything_else_is_refused(ledger, tmp_path):
    head = publish_swap(ledger).head
    before = (tmp_path / "test.ledger").read_bytes()
    assert publish_swap(ledger).entries == ()
    for mid in ("1.002", "1.0001"):
        problem = refusal(
            ledger.publish, **swap(mid), overrides={"level2_min_indicative_quotes": 1}, accept_placeholders=True
        )
        assert (problem.code, "correct" in problem.remedy) == ("already-published", True)
    assert (tmp_path / "test.ledger").read_bytes() == before
    assert ledger.verify().head == head


def test_placeholders_and_approval_must_be_given(ledger, tmp_path):
    assert refusal(ledger.publish, **swap("1")).code == "placeholders"
    assert refusal(ledger.publish, "jpy-tibor", sample=True, date=DAY, approved_by=" ").code == "needs-approval"
    assert not (tmp_path / "test.ledger").exists()
    assert (
        ledger.publish("jpy-tibor", sample=True, date=DAY, approved_by="Operations").entries[0].approved_by
        == "Operations"
    )


@pytest.mark.parametrize(
    ("mid", "now", "action", "rate", "fallback"),
    [
        ("1.001", "11:29:59", "corrected", "1.001", "1.057"),
        ("1.001", "11:30:00", "stands", "1.001", "1.057"),
        ("0.900", "2024-04-01T02:29:00Z", "corrected", "0.900", "0.957"),
    ],
)
def test_the_swap_rate_refixes_before_its_deadline_and_the_fallback_follows(ledger, mid, now, action, rate, fallback):
    publish_swap(ledger)
    entries = ledger.correct(**swap(mid), reason="A wrong quote", now=now).entries
    assert told(entries) == [("tsr", action, rate), ("tsr-fallback", action, fallback)]
    assert entries[0].size == (Decimal(mid) - 1) * 100
    key = {"benchmark": "tsr", "tenor": "10Y"}
    assert ledger.values(key=key)[0].fixing.value == (Decimal(rate) if action == "corrected" else 1)
    assert ledger.values(key=key, as_of=f"{DAY}T11:00")[0].fixing.value == 1
    assert ledger.errors(quarter="2024Q2") == entries
    assert ledger.errors(quarter="2024Q1") == ledger.correct(**swap(mid), reason="Again", now="11:45").entries == ()
    assert ledger.verify().faults == ()


def test_an_error_too_small_to_show_is_recorded_and_stands(ledger):
    publish_swap(ledger)
    (entry,) = ledger.correct(**swap("1.0004"), reason="A wrong quote", now="11:00").entries
    assert (entry.action, entry.size, entry.ruling) == ("stands", 0, "less than 0.1bp")


def test_a_correction_to_no_fix(ledger):
    publish_swap(ledger)
    entries = ledger.correct(**swap("1.000", "9Y"), key={"tenor": "10Y"}, reason="The wrong tenor", now="11:00").entries
    assert told(entries) == [("tsr", "corrected", "None"), ("tsr-fallback", "corrected", "None")]


def test_the_repo_rate_has_an_hour_from_its_first_publication(ledger, tmp_path):
    data = sample_copy("tokyo-repo-rate", tmp_path / "data")
    ledger.publish("tokyo-repo-rate", data, date=DAY, now="12:40")
    for share, now, action in ("0%", "13:40:00", "corrected"), ("40%", "13:40:01", "stands"):
        entries = ledger.correct(
            "tokyo-repo-rate",
            data,
            date=DAY,
            overrides={"trim_share": share},
            key={"tenor": "6M"},
            reason="Trim",
            now=now,
        ).entries
        assert {entry.action for entry in entries} == {action}


def test_withheld_repo_rates_are_never_released(ledger):
    ledger.publish("tokyo-repo-rate", sample=True, date=DAY, now="12:00")
    assert ledger.export(now=f"{DAY}T12:29") == ()
    assert {entry.fixing.value for entry in ledger.export(key={"tenor": "1Y"})} == {None}


def test_tibor_stands_and_the_banks_rates_wait_three_months(ledger, tmp_path, cli):
    data = sample_copy("jpy-tibor", tmp_path / "data")
    ledger.publish("jpy-tibor", data, date=DAY, approved_by="Operations", now="12:50")
    edit(data / "submissions.csv", "0.27,true", "0.90,true")
    assert {
        entry.action for entry in ledger.correct("jpy-tibor", data, date=DAY, reason="Mistyped", now="13:05").entries
    } == {"stands"}
    for now, benchmarks in ("2024-07-01T12:59", {"tibor"}), ("2024-07-01T13:00", {"tibor", "bank-rate"}):
        output = cli("ledger", "export", "--ledger", tmp_path / "test.ledger", "--now", now, "--format", "csv")[1]
        assert {row["benchmark"] for row in csv.DictReader(output.splitlines())} == benchmarks
        assert "0.90" not in output


def test_a_delay_ends_in_release_or_no_fix(ledger):
    for tenor in ("10Y", "5Y"):
        ledger.delay("tokyo-swap-rate", date=DAY, key={"setting": "AM", "tenor": tenor}, reason="In doubt", now="10:20")
    assert len(publish_swap(ledger).entries) == len(ledger.export()) == 30
    assert ledger.values(key={"tenor": "10Y"})[0].status == "delayed"
    released = ledger.release(
        **swap("1.000"),
        key={"tenor": "10Y"},
        overrides={"level2_min_indicative_quotes": 1},
        accept_placeholders=True,
        reason="Checked",
        now="10:50",
    )
    assert told(released.entries) == [("tsr", "published", "1.000"), ("tsr-fallback", "published", "1.056")]
    ledger.release("tokyo-swap-rate", date=DAY, no_fix=True, reason="Doubt remains", now="11:00")
    assert [entry.action for entry in ledger.revisions(key={"tenor": "5Y", "benchmark": "tsr"})] == [
        "delayed",
        "declared no fix",
    ]
    assert (
        refusal(ledger.delay, "tokyo-swap-rate", date=DAY, key={"tenor": "10Y"}, reason="Late").code
        == "already-published"
    )
    assert refusal(ledger.release, "tokyo-swap-rate", date=DAY, no_fix=True, reason="Again").code == "not-delayed"
    assert ledger.verify().faults == ()


def test_the_ledger_supplies_history_and_outlives_the_files(ledger, tmp_path):
    rulebook = rulesdsl.new(tmp_path / "mine", like="torf")
    expected = rulesdsl.run(rulebook, sample=True, start="2024-04-17", end="2024-04-18").fixings
    for day in ("2024-04-17", "2024-04-18"):
        ledger.publish(rulebook, sample=True, date=day)
    assert (
        rulesdsl.run(rulebook, sample=True, date="2024-04-18", ledger=tmp_path / "test.ledger").fixings == expected[3:]
    )
    shutil.rmtree(tmp_path / "mine")
    assert tuple(entry.fixing for entry in ledger.values()) == expected
    assert {fixing.level for fixing in expected[3:]} == {"previous"}
    assert (ledger.verify().replayed, ledger.verify().faults) == (2, ())
    assert "2024-04-17" in ledger.explain(date="2024-04-18", key={"tenor": "3M"}).to_text()


@pytest.mark.parametrize(
    ("id", "day"), [("sofr-compounded", "2018-05-09"), ("jpy-tibor-submission", DAY), ("usd-libor", "2006-03-01")]
)
def test_other_rulebooks_replay(ledger, id, day):
    entries = ledger.publish(id, sample=True, date=day, accept_placeholders=True).entries
    assert tuple(entry.fixing for entry in entries) == rulesdsl.run(id, sample=True, date=day).fixings
    assert ledger.verify().faults == ()


PANEL = """
dimensions: {bank: [A, B]}
inputs:
  t:
    columns: {date: date, bank: bank, x: number}
benchmarks:
  part:
    by: bank
    levels: [{id: own, value: only(x of t)}]
    rounding: &whole {unit: number, places: 0, mode: down}
    publication: {private: true}
  total:
    levels: [{id: all, value: sum(part of each(bank) where present(part))}]
    rounding: *whole
    publication: {corrections: {within: 1h}}
"""


def parts(b):
    return {"rulebook": book(PANEL), "data": {"t": table("date,bank,x", [(DAY, "A", 1), (DAY, "B", b)])}, "date": DAY}


def test_what_reads_a_delayed_fixing_waits_and_then_sees_its_no_fix(ledger):
    ledger.delay(book(PANEL), date=DAY, key={"bank": "B"}, reason="In doubt")
    assert told(ledger.publish(**parts(3)).entries) == [("part", "published", "1")]
    ledger.release(book(PANEL), date=DAY, no_fix=True, reason="Doubt remains")
    ledger.publish(**parts(3))
    assert told(ledger.export()) == [("total", "published", "1")]
    assert ledger.verify().faults == ()


def test_a_correction_from_values_that_stand_is_warned_of(ledger):
    ledger.publish(**parts(3))
    receipt = ledger.correct(**parts(5), reason="Mistyped")
    assert told(receipt.entries) == [("part", "stands", "5"), ("total", "corrected", "6")]
    assert [each.code for each in receipt.warnings] == ["corrected-alone"]
