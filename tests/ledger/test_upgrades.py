"""A ledger under another engine, another zone database or another kind of path."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

import rulesdsl
from rulesdsl.auditing.explanation import document
from rulesdsl.functions import zones
from rulesdsl.ledger import accounting, determination, records
from rulesdsl.ledger.store import Store, address_of
from tests.books import HEADER, benchmarks, book, table
from tests.ledger.files import rehash, tamper

# Written by version 1.0.0, which carried a quote into a window with no end. So record 1 holds 1, where 0 is right.
# Record 2 is of a day whose window has an end, and rightly holds 2.
RELEASED = Path(__file__).with_name("corrected-result.ledger")
QUOTES = {"quotes": table("time,dealer", [["2024-06-03 14:00", "A"]])}


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copyfile(RELEASED, tmp_path / "test.ledger"))


def names_both_engines(problem):
    return "rulesdsl 1.0.0" in problem.message and f"rulesdsl {rulesdsl.__version__}" in problem.message


def publish_as_the_release(monkeypatch, path, rulebook, rows):
    with monkeypatch.context() as patch:
        patch.setattr(records, "__version__", "1.0.0")
        patch.setattr(document, "__version__", "1.0.0")
        rulesdsl.Ledger(path).publish(rulebook, rows, date="2024-06-03")


def test_verify_puts_a_corrected_result_down_to_the_engine(path, cli):
    found = rulesdsl.Ledger(path).verify()
    (fault,) = found.faults
    assert (found.replayed, fault.code, names_both_engines(fault)) == (2, "engine-changed", True)
    assert fault.message.startswith("Record 1 (standing-quotes, 2024-06-03) is intact")
    assert "is 1 by level 1, and replays as 0 by level 1" in fault.message
    code, out, _ = cli("verify", "--ledger", path)
    assert (code, "docs/upgrading.md" in out, "altered" in out) == (1, True, False)


def test_explain_shows_what_was_published_and_warns(path):
    ledger = rulesdsl.Ledger(path)
    explanation = ledger.explain(date="2024-06-03")
    assert explanation.data["fixings"][0]["value"] == "1"
    assert [(each.code, names_both_engines(each)) for each in explanation.warnings] == [("engine-changed", True)]
    assert ledger.explain(date="2024-06-04").warnings == ()


def test_correct_records_the_corrected_result_as_an_error(path, tmp_path):
    store, ledger, rulebook = Store(path), rulesdsl.Ledger(path), tmp_path / "rulebook.yaml"
    rulebook.write_text(store.blob(json.loads(store.rows()[0].body)["sources"])["files"]["rulebook.yaml"], "utf-8")
    with pytest.raises(rulesdsl.RulesError) as caught:
        ledger.publish(rulebook, QUOTES, date="2024-06-03")
    assert [each.code for each in caught.value.problems] == ["already-published", "engine-changed"]
    receipt = ledger.correct(rulebook, QUOTES, date="2024-06-03", reason="Engine corrected")
    assert [(entry.action, entry.replaces, entry.fixing.value) for entry in receipt.entries] == [("stands", 1, 0)]
    assert "engine-changed" in [each.code for each in receipt.warnings]


def test_a_forged_value_is_not_put_down_to_the_engine(path):
    tamper(path, """UPDATE records SET body = replace(body, '"value":"2"', '"value":"3"')""")
    rehash(path)
    assert [fault.code for fault in rulesdsl.Ledger(path).verify().faults if "Record 2" in fault.message] == [
        "not-reproduced"
    ]


@pytest.mark.parametrize(("by_the_release", "code"), [(True, "engine-changed"), (False, "not-reproduced")])
def test_a_record_that_no_longer_runs(tmp_path, monkeypatch, by_the_release, code):
    path, rulebook = tmp_path / "new.ledger", book(benchmarks(x="1"))
    if by_the_release:
        publish_as_the_release(monkeypatch, path, rulebook, {})
    else:
        rulesdsl.Ledger(path).publish(rulebook, {}, date="2024-06-03")

    def refuse(run):
        raise rulesdsl.RulesError(rulesdsl.Problem("undefined-result", "There is no answer."))

    monkeypatch.setattr(determination.Run, "determine", refuse)
    (fault,) = rulesdsl.Ledger(path).verify().faults
    assert (fault.code, "no longer runs: There is no answer." in fault.message) == (code, True)


def test_rows_that_another_version_explained_otherwise_are_no_error(tmp_path, monkeypatch):
    path = tmp_path / "new.ledger"
    rulebook = book("inputs:\n  t: {columns: {date: date, x: number}}\n" + benchmarks(total="sum(x of t)"))
    rows, explain = {"t": table("date,x", [["2024-06-03", 5]])}, accounting.document

    def with_other_fates(*arguments):
        explanation = explain(*arguments)
        explanation["fixings"][0]["rows"][0]["fate"] = "consulted"
        return explanation

    with monkeypatch.context() as patch:
        patch.setattr(accounting, "document", with_other_fates)
        publish_as_the_release(monkeypatch, path, rulebook, rows)
    assert rulesdsl.Ledger(path).publish(rulebook, rows, date="2024-06-03").entries == ()
    assert rulesdsl.Ledger(path).correct(rulebook, rows, date="2024-06-03", reason="A check").entries == ()


def test_a_later_zone_database_does_not_change_a_replay(tmp_path, monkeypatch):
    formulas = benchmarks(
        own='((today at 12:00) - at_in_zone(today, 00:00, "UTC")) / 1h',
        other='(at_in_zone(today, 12:00, "Asia/Tokyo") - at_in_zone(today, 00:00, "UTC")) / 1h',
        mornings="count(t where time_of(time) < 12:00)",
    )
    rulebook = book("inputs:\n  t: {columns: {time: timestamp}}\n" + formulas, HEADER.replace("UTC", "Europe/London"))
    rows = {"t": table("time", [["2024-10-27T00:30:00Z"], ["2024-10-27T11:30:00Z"], ["2024-10-27T12:30:00Z"]])}
    ledger = rulesdsl.Ledger(tmp_path / "new.ledger")
    assert [entry.fixing.value for entry in ledger.publish(rulebook, rows, date="2024-10-27").entries] == [12, 3, 2]
    load = zones._load
    monkeypatch.setattr(zones, "_load", lambda kind, name: load(kind, name if name == "UTC" else "Etc/GMT-2"))
    assert [fixing.value for fixing in rulesdsl.run(rulebook, rows, date="2024-10-27")] == [10, 10, 1]
    found = ledger.verify()
    assert (found.replayed, found.faults) == (1, ())


@pytest.mark.parametrize(
    ("path", "address"),
    [
        (PureWindowsPath(r"\\server\share\x.ledger"), "file:////server/share/x.ledger"),
        (PureWindowsPath(r"\\?\UNC\server\share\x.ledger"), "file:////server/share/x.ledger"),
        (PureWindowsPath(r"C:\my rates\x.ledger"), "file:///C:/my%20rates/x.ledger"),
        (PureWindowsPath(r"\\?\C:\x.ledger"), "file:///C:/x.ledger"),
        (PurePosixPath("/rates/50%?#.ledger"), "file:///rates/50%25%3F%23.ledger"),
    ],
)
def test_a_ledgers_address_names_no_host(path, address):
    assert address_of(path) == f"{address}?mode=rw"


def test_sqlite_opens_the_address_of_a_share(path):
    """Here two slashes are the root, so the share's server is the file's first folder."""
    share = PureWindowsPath(f"/{path.as_posix()}")
    assert share.drive.startswith("\\\\")
    with closing(sqlite3.connect(address_of(share), uri=True)) as database:
        assert database.execute("SELECT count(*) FROM records").fetchone() == (2,)
