"""Withdrawals, decisions, actions dated in the past, and how the release file shows them."""

import csv
import shutil
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.ledger import store
from tests.books import book, refusal, table
from tests.ledger.files import format_of, tamper

DAY = "2024-04-01"
RULES = """
dimensions: {tenor: [1M, 3M]}
inputs:
  quotes: {columns: {date: date, tenor: tenor, rate: percent}}
benchmarks:
  fix:
    by: [tenor]
    levels: [{id: 1, value: only(rate of quotes)}, {id: 2, value: 'fix[date = business_day(-1)]'}]
    rounding: {unit: percent, places: 2, mode: half_up}
    publication: {at: today at 12:00, corrections: {POLICY}}
"""
HOUR = "within: 1h"
BOARD = "until: today at 13:30, threshold: 3bp, decided_by: the board, decided_until: today at 14:00"
SHORT = {"tenor": "1M"}


def day(short, policy=HOUR):
    quotes = table("date,tenor,rate", [(DAY, "1M", short), (DAY, "3M", "2.00")])
    return {"rulebook": book(RULES.replace("POLICY", policy)), "data": {"quotes": quotes}, "date": DAY}


def act(reason="A slip"):
    return {"rulebook": day("1")["rulebook"], "date": DAY, "reason": reason}


def short_rate(ledger, as_of=None):
    return [str(entry.fixing.value) for entry in ledger.values(date=DAY, key=SHORT, as_of=as_of)]


def test_a_withdrawn_fixing_is_published_or_delayed_afresh(ledger, path):
    ledger.publish(**day("1.00"), now="11:00")
    assert refusal(ledger.withdraw, **act(), now="12:00").code == "not-under-embargo"
    assert format_of(path) == 1
    ledger.withdraw(**act(), now="11:10")
    assert (format_of(path), ledger.values(), ledger.export()) == (2, (), ())
    assert refusal(ledger.withdraw, **act(), now="11:11").code == "not-published"
    assert refusal(ledger.correct, **day("1.10"), reason="A slip", now="11:11").code == "not-published"
    ledger.delay(**act(), key={"tenor": "3M"}, now="11:15")
    ledger.publish(**day("1.20"), now="11:20")
    assert [short_rate(ledger, time) for time in ("11:05", "11:15", "11:20")] == [["1.00"], [], ["1.20"]]
    assert [entry.action for entry in ledger.revisions(key=SHORT)] == ["published", "withdrawn", "published"]
    assert (ledger.verify().records, ledger.verify().faults) == (4, ())


def test_a_withdrawal_warns_of_a_later_day_that_read_it(ledger):
    rulebook = book(RULES.replace("POLICY", HOUR).replace("today at 12:00", "business_day(5) at 12:00"))
    for date in (DAY, "2024-04-02"):
        ledger.publish(**day("1.00") | {"rulebook": rulebook, "date": date}, accept_gaps=True, now="11:00")
    assert refusal(ledger.withdraw, **act(), now="2024-04-03T09:00", strict=True).code == "relied-on"


def test_a_withdrawal_that_is_overtaken_looks_again(ledger, monkeypatch):
    ledger.publish(**day("1.00"), now="11:00")
    append = store.Store.append

    def after_a_rival(*arguments):
        monkeypatch.setattr(store.Store, "append", append)
        ledger.withdraw(**act("The rival's"), now="11:10")
        return append(*arguments)

    monkeypatch.setattr(store.Store, "append", after_a_rival)
    assert refusal(ledger.withdraw, **act(), now="11:10").code == "not-published"
    assert [entry.reason for entry in ledger.revisions(key=SHORT)] == ["", "The rival's"]


def test_a_ledger_of_the_first_release_takes_the_new_actions(tmp_path):
    path = shutil.copyfile(Path(__file__).with_name("format-1.ledger"), tmp_path / "old.ledger")
    ledger = rulesdsl.Ledger(path)
    head = ledger.verify().head
    ledger.publish(**day("1.00"), strict=True, now="11:00")
    assert format_of(path) == 1
    ledger.withdraw(**act(), now="11:10")
    found = ledger.verify(head=head)
    assert (format_of(path), found.records, found.replayed, found.faults) == (2, 9, 6, ())


def test_an_earlier_date_undoes_no_ruling(ledger):
    ledger.publish(**day("1.00"), now="12:00")
    ledger.correct(**day("1.10"), reason="A slip", now="15:00")
    for rate in ("1.10", "1.20"):
        again = day(rate) | {"reason": "In time", "now": "12:30"}
        assert refusal(ledger.correct, **again, strict=True).code == "backdated"
        assert [each.code for each in ledger.correct(**again).warnings] == ["backdated"]
    assert short_rate(ledger, "13:00") == short_rate(ledger) == ["1.00"]
    assert [f"{entry.action} {entry.at:%H:%M}" for entry in ledger.errors(quarter="2024Q2")] == ["stands 15:00"] * 2


def test_an_earlier_date_does_not_hide_a_delay_or_reopen_an_embargo(ledger):
    ledger.delay(**act(), now="12:10")
    ledger.release(**day("1.00"), reason="Sound", now="11:00")
    assert short_rate(ledger, "12:05") == []
    assert refusal(ledger.withdraw, **act(), now="11:30").code == "not-under-embargo"


@pytest.mark.parametrize(
    ("rate", "found", "decided", "in_force"),
    [
        ("1.03", "13:30:00", "14:00:00", "1.03"),
        ("1.03", None, "13:30:00", "1.03"),
        ("1.03", None, "13:30:01", "1.00"),
        ("1.03", "13:30:01", "13:45:00", "1.00"),
        ("1.03", "13:00:00", "14:00:01", "1.00"),
        ("1.02", "13:00:00", "13:10:00", "1.00"),
    ],
)
def test_a_revision_needs_the_decision_and_every_limit(ledger, rate, found, decided, in_force):
    ledger.publish(**day("1.00", BOARD), now="12:00")
    if found:
        ledger.correct(**day(rate, BOARD), reason="A slip", now=found)
        assert short_rate(ledger) == ["1.00"]
    receipt = ledger.correct(**day(rate, BOARD), reason="A slip", decision="Minute 7", now=decided)
    assert short_rate(ledger) == [in_force]
    if in_force == rate:
        assert (receipt.entries[0].decision, receipt.warnings) == ("Minute 7", ())
    else:
        assert [each.code for each in receipt.warnings] == ["idle-decision"]


@pytest.mark.parametrize(("date", "action"), [("2022-09-30", "stands"), ("2022-10-03", "corrected")])
def test_tibors_board_may_revise_from_october_2022(ledger, date, action):
    def panel_day(rate):
        submissions = table("date,bank,tenor,rate", [(date, bank, "3M", rate) for bank in "ABCDE"])
        data = {"panel": table("bank,from", [(bank, "2020-01-01") for bank in "ABCDE"]), "submissions": submissions}
        return {"rulebook": "jpy-tibor", "data": data, "date": date, "key": {"tenor": "3M"}, "approved_by": "Checker"}

    ledger.publish(**panel_day("0.10"), now="12:50")
    entries = ledger.correct(**panel_day("0.13"), reason="A slip", decision="Minute 7", now="13:20").entries
    assert [entry.action for entry in entries] == [action, *["stands"] * 5]


@pytest.mark.parametrize(("rate", "told"), [("1.01", []), ("0.98", ["material-error"])])
def test_a_material_error_is_pointed_out(ledger, rate, told):
    ledger.publish(**day("1.00", "material: 2bp"), now="12:00")
    receipt = ledger.correct(**day(rate, "material: 2bp"), reason="A slip", now="12:10")
    assert ([each.code for each in receipt.warnings], short_rate(ledger)) == (told, ["1.00"])


def test_what_was_published_as_final_stays_so_under_a_later_policy(ledger):
    ledger.publish(**day("1.00", ""), now="12:00")
    (entry,) = ledger.correct(**day("1.10"), reason="A slip", now="12:10").entries
    assert (entry.action, entry.size) == ("stands", Decimal(10))


def test_the_release_file(ledger, path, cli, tmp_path):
    def rows(*more):
        output = cli("ledger", "export", "--ledger", path, "--date", DAY, "--format", "csv", *more)[1]
        header, *lines = csv.reader(output.splitlines())
        assert " ".join(header[2:]) == "tenor value level status publish_at unit revision public_from remark"
        return [" ".join([line[2], line[3], line[5], line[8], line[9][11:16], line[10]]) for line in lines]

    assert rows(act()["rulebook"]) == []
    ledger.delay(**act(), key={"tenor": "3M"}, now="11:00")
    ledger.publish(**day("1.00"), now="11:30")
    ledger.correct(**day("1.10"), reason="A slip", now="12:20")
    ledger.release(**day("1.10"), reason="Sound", now="12:40")
    assert rows("--now", "11:59") == []
    assert rows("--now", "12:00", "--with-delayed") == ["3M  delayed 0  delayed", "1M 1.00 fixed 0 12:00 "]
    assert rows("--now", "12:20") == ["1M 1.10 fixed 1 12:20 corrected"]
    assert rows("--since", "12:20") == ["3M 2.00 fixed 0 12:40 delayed"]
    (out := tmp_path / "release.csv").write_text("good")
    code, _, errors = cli("ledger", "export", "--ledger", path, "--date", "2024-04-02", "--out", out, "--strict")
    assert (code, "2024-04-02" in errors, out.read_text()) == (2, True, "good")


def test_listings_show_the_clock_only_where_it_differs(ledger, path, cli):
    ledger.publish(**day("1.00"), key=SHORT, now="12:00")
    ledger.publish(**day("1.00"))
    listed = list(csv.DictReader(cli("ledger", "values", "--ledger", path, "--format", "csv")[1].splitlines()))
    assert [(bool(row["clock"]), len(row["fingerprint"])) for row in listed] == [(True, 64), (False, 64)]
    in_utc = datetime.fromisoformat(listed[0]["clock"]).astimezone(UTC)
    assert f"{in_utc:%Y-%m-%d %H:%M:%S} UTC" in cli("ledger", "values", "--ledger", path)[1]


def test_verify_after_a_head_and_backup(ledger, path, tmp_path, cli):
    head = ledger.publish(**day("1.00"), key=SHORT).head
    ledger.publish(**day("1.00"))
    assert (ledger.verify(after=head).replayed, ledger.backup(tmp_path / "good").faults) == (1, ())
    assert [fault.code for fault in ledger.verify(after="0" * 64).faults] == ["head-not-found"]
    tamper(path, "UPDATE blobs SET content = x'00'")
    assert cli("ledger", "backup", "--ledger", path, tmp_path / "bad")[0] == 1
    tamper(path, "UPDATE records SET date = '2024-04-02' WHERE number = 1")
    assert ledger.verify(after=head).faults[0].message.startswith("Record 1")
