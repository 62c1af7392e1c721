"""Doubts about a day, approvals, and what a scheduler is told."""

import json
import shutil
from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.cli import operating
from rulesdsl.ledger import records
from tests.books import benchmarks, book, edit, refusal, sample_copy, table

DAY = "2024-04-01"
RULES = """
inputs:
  trades: {optional: true, columns: {date: date, x: number}}
  quotes: {columns: {date: date, x: number}}
benchmarks:
  rate:
    levels: [{id: traded, value: mean(x of trades)}, {id: quoted, value: mean(x of quotes where x > 0)}]
    rounding: {unit: number, places: 0, mode: half_up}
    publication: {at: today at 12:00, timing: around, grace: 10min}
"""
APPROVED = RULES.replace("{at:", "{approval: true, at:")


def day(date=DAY, traded=None, quote=3, rules=RULES):
    """`traded` are the days that have a trade."""
    data = {"quotes": table("date,x", [(date, quote)])}
    if traded:
        data["trades"] = table("date,x", [(each, 2) for each in traded])
    return {"rulebook": book(rules), "data": data, "date": date}


def codes(receipt):
    return [each.code for each in receipt.warnings]


@pytest.mark.parametrize(
    ("id", "date"),
    [
        ("torf", DAY),
        ("tokyo-repo-rate", DAY),
        ("usd-libor", "2006-03-01"),
        ("sofr-compounded", "2018-04-03"),
        ("estr-compounded", "2019-10-01"),
    ],
)
def test_a_clean_first_day_needs_no_flags(ledger, id, date):
    receipt = ledger.publish(id, sample=True, date=date, strict=True)
    assert (receipt.warnings, receipt.entries[0].record) == ((), 1)


def test_a_warning_is_recorded_and_under_strict_needs_accepting(ledger, path):
    ledger.publish(**day(traded=[DAY]), strict=True)
    stale, before = day("2024-04-02", traded=[DAY]), path.read_bytes()
    assert refusal(ledger.publish, **stale, strict=True).code == "empty-input"
    assert refusal(ledger.publish, **stale, strict=True, accept=["too-early"], reason="Why").code == "empty-input"
    assert refusal(ledger.publish, **stale, strict=True, accept=["empty-input"]).code == "bad-usage"
    assert path.read_bytes() == before
    ledger.publish(**stale, strict=True, accept=["empty-input"], reason="A quiet day")
    (entry,) = ledger.values(date="2024-04-02")
    assert (codes(entry), entry.accepted, entry.reason) == (["empty-input"], ("empty-input",), "A quiet day")
    assert "accepting empty-input: A quiet day" in ledger.explain(date="2024-04-02").to_text()


def test_an_input_is_missed_only_while_it_usually_has_rows(ledger):
    ledger.publish(**day(traded=[DAY]))
    # It had rows on one day of one, and then on one of two.
    assert [codes(ledger.publish(**day(date))) for date in ("2024-04-02", "2024-04-03")] == [["empty-input"], []]


def test_a_young_ledger_does_not_take_a_rare_input_for_a_daily_one(ledger):
    inputs = "inputs: {prices: {columns: {date: date}}, splits: {columns: {date: date}}}\n"
    rulebook = book(inputs + benchmarks(b="count(prices) + count(splits)"))
    days = [[f"2024-04-0{number}"] for number in range(1, 6)]
    data = {"prices": table("date", days), "splits": table("date", [days[0], days[3]])}
    # There were splits on two of the four days before the last, though on the ledger's only one.
    assert [codes(ledger.publish(rulebook, data, date=date)) for (date,) in days[3:]] == [[], []]


def test_a_new_ledger_judges_by_the_files(ledger):
    assert codes(ledger.publish(**day("2024-04-02", traded=[DAY]))) == ["empty-input"]


def test_a_ledger_of_the_first_release_knows_what_is_usual(tmp_path):
    ledger = rulesdsl.Ledger(shutil.copyfile(Path(__file__).with_name("format-1.ledger"), tmp_path / "old.ledger"))
    data = sample_copy("torf", tmp_path / "data")
    (data / "orders.csv").unlink()
    warnings = ledger.publish("torf", data, date="2024-04-02").warnings
    assert any(each.code == "empty-input" and "`orders`" in each.message for each in warnings)


def test_no_fix_throughout_and_a_file_left_unread(ledger, tmp_path):
    assert codes(ledger.publish(**day(quote=0))) == ["all-no-fix"]
    data = sample_copy("usd-libor", tmp_path / "data")
    shutil.copy(data / "submissions.csv", data / "resent.csv")
    assert refusal(ledger.publish, "usd-libor", data, date="2006-03-01", strict=True).code == "file-not-read"
    given = {"submissions": data / "resent.csv"}
    assert ledger.publish("usd-libor", data, inputs=given, date="2006-03-01", strict=True).warnings == ()


def test_a_doubtful_rule_stops_a_strict_run():
    doubtful = day(rules=RULES.replace("x: number", "x: percent").replace("x > 0", "x > 2"))
    assert refusal(rulesdsl.run, **doubtful, strict=True).code == "bare-number"
    assert len(rulesdsl.run(**doubtful, strict=True, accept="bare-number")) == 1


@pytest.mark.parametrize(
    ("rate", "names"), [("45.0", ["implausible_rate", "large_move"]), ("0.40", ["large_move"]), ("0.30", [])]
)
def test_the_bundled_checks_go_by_name(ledger, tmp_path, rate, names):
    # The sample's last fixing for 1M is 0.075%. The larger trade alone is left by the trim, or nearly.
    data = sample_copy("torf", tmp_path / "data")
    edit(data / "trades.csv", "10:50:38,Cedar Brokers,1M,0.07750", f"10:50:38,Cedar Brokers,1M,{rate}")
    receipt = ledger.publish("torf", data, date=DAY, strict=True, accept=names, reason="Confirmed")
    assert list(receipt.entries[0].accepted) == names


def test_an_approval_holds_for_its_figures_only(ledger, path, monkeypatch):
    monkeypatch.setattr(records.getpass, "getuser", lambda: "operator")
    digest = rulesdsl.run(**day(rules=APPROVED), ledger=path).digest
    good = day(rules=APPROVED) | {"approved_by": "Checker", "digest": digest, "strict": True}
    anything = {"accept": ["no-digest", "self-approved", "figures-changed"], "reason": "In a hurry"}
    assert refusal(ledger.publish, **good | anything | {"digest": None}).code == "no-digest"
    assert refusal(ledger.publish, **good | anything | {"approved_by": "Operator"}).code == "self-approved"
    for other in (day(quote=4, rules=APPROVED), day("2024-04-02", rules=APPROVED)):
        assert refusal(ledger.publish, **good | anything | other | {"strict": False}).code == "figures-changed"
    assert ledger.publish(**good).entries[0].digest == digest
    loose = ledger.publish(**day("2024-04-02", rules=APPROVED), approved_by="operator")
    assert codes(loose) == ["self-approved", "no-digest"]


@pytest.mark.parametrize("content", [None, b""])
def test_strict_never_starts_a_ledger(tmp_path, content):
    path = tmp_path / "typo.ledger"
    ledger = rulesdsl.Ledger(path)
    if content is not None:
        path.write_bytes(content)
        assert refusal(ledger.init).code == "already-exists"
    assert refusal(ledger.publish, **day(), strict=True, accept="new-ledger", reason="Why").code == "no-ledger"
    assert refusal(ledger.delay, book(RULES), date=DAY, reason="Why", strict=True).code == "no-ledger"
    assert (path.read_bytes() if path.exists() else None) == content
    assert codes(ledger.publish(**day())) == ["new-ledger"]


@pytest.mark.parametrize(("now", "late"), [("12:10:00", False), ("12:10:01", True)])
def test_lateness_is_recorded_and_stops_nothing(ledger, now, late):
    ledger.publish(**day(), strict=True, now=now)
    assert ledger.values()[0].late is late


def test_a_scheduler_is_told_in_json(path, cli):
    def report(*more):
        code, _, errors = cli("publish", "usd-libor", "--ledger", path, "--report", "json", *more)
        told = json.loads(errors)
        assert told["exit"] == code
        return told

    assert report("--data", "absent", "--date", "2006-03-04", "--skip-closed")["skipped"]
    closed = report("--sample", "--date", "2006-03-04")
    assert (closed["exit"], closed["receipt"], closed["problems"][0]["code"]) == (2, None, "closed-day")
    assert report("--no-such-option")["exit"] == 2
    receipt = report("--sample", "--date", "2006-03-01", "--skip-closed")["receipt"]
    assert (receipt["actions"], receipt["head"]) == ({"published": 15}, rulesdsl.Ledger(path).verify().head)
    assert cli("ledger", "export", "--ledger", path, "--date", "2006-03-04", "--skip-closed", "--strict") == (0, "", "")


def test_a_failure_after_the_record_is_not_exit_2(ledger, path, cli, monkeypatch):
    def fail(*arguments):
        raise MemoryError

    monkeypatch.setattr(operating, "emit_listing", fail)
    code, _, errors = cli("publish", "usd-libor", "--sample", "--date", "2006-03-01", "--ledger", path)
    assert (code, "Record 1 was written" in errors, ledger.verify().records) == (3, True, 1)
