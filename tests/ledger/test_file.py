"""The ledger's file under tampering, crashes, races and a full disk."""

import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import zlib
from contextlib import closing
from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.facts.rulebook_facts import fingerprint
from rulesdsl.ledger import store
from rulesdsl.ledger.evidence import rulebook_of
from tests.books import refusal
from tests.ledger.files import rehash, tamper

FIXTURE = Path(__file__).with_name("format-1.ledger")
PUBLISH = {"rulebook": "usd-libor", "sample": True, "date": "2006-03-01"}


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copyfile(FIXTURE, tmp_path / "test.ledger"))


def test_a_stored_format_1_ledger_opens_and_verifies(path):
    ledger = rulesdsl.Ledger(path)
    found = ledger.verify()
    assert (found.records, found.replayed, found.faults) == (7, 5, ())
    revisions = ledger.revisions("tokyo-swap-rate", key={"benchmark": "tsr", "tenor": "10Y"})
    assert [(entry.action, str(entry.fixing.value)) for entry in revisions] == [
        ("published", "1.000"),
        ("corrected", "1.002"),
    ]
    explanation = ledger.explain("torf", date="2024-04-01")
    assert all("previous" in text for text in (explanation.to_text(), explanation.to_html(), explanation.to_json()))
    tamper(path)
    assert rehash(path) == found.head


def test_a_stored_rulebook_keeps_its_fingerprint(path):
    kept = store.Store(path)
    bodies = [body for body in (json.loads(row.body) for row in kept.rows()) if "sources" in body]
    again = [fingerprint(rulebook_of(kept.blob(body["sources"]), body["overrides"])) for body in bodies]
    assert again == [body["fingerprint"] for body in bodies] != []


@pytest.mark.parametrize(
    ("statement", "code", "named"),
    [
        ("UPDATE records SET body = replace(body, '1.002', '1.003') WHERE number = 4", "record-altered", "Record 4"),
        ("UPDATE records SET date = '2024-04-02' WHERE number = 1", "record-altered", "Record 1"),
        ("DELETE FROM records WHERE number = 3", "record-removed", "Record 3"),
        ("DELETE FROM records WHERE number = 1", "record-removed", "Record 1"),
        (
            "UPDATE blobs SET content = x'00' WHERE digest = "
            "(SELECT json_extract(body, '$.evidence') FROM records WHERE number = 1)",
            "record-altered",
            "Record 1",
        ),
        (
            "DELETE FROM blobs WHERE digest = "
            "(SELECT json_extract(body, '$.explanation') FROM records WHERE number = 4)",
            "record-altered",
            "Record 4",
        ),
    ],
)
def test_tampering_is_named(path, statement, code, named, cli):
    tamper(path, statement)
    (fault,) = rulesdsl.Ledger(path).verify().faults
    assert (fault.code, fault.message.startswith(named)) == (code, True)
    assert cli("verify", "--ledger", path)[0] == 1


def test_a_forged_value_does_not_reproduce_and_a_cut_end_needs_the_kept_head(path):
    ledger = rulesdsl.Ledger(path)
    head = ledger.verify().head
    tamper(path, "DELETE FROM records WHERE number = 7")
    assert ledger.verify().faults == ()
    assert [fault.code for fault in ledger.verify(head=head).faults] == ["head-not-found"]
    tamper(path, "UPDATE records SET body = replace(body, '\"1.002\"', '\"1.003\"')")
    rehash(path)
    assert [fault.code for fault in ledger.verify().faults] == ["not-reproduced"]


def test_records_cannot_be_changed_by_accident(path):
    with closing(sqlite3.connect(path)) as database, pytest.raises(sqlite3.IntegrityError):
        database.execute("DELETE FROM records")


def test_a_record_holds_the_days_rows_and_not_the_whole_file(path):
    with closing(sqlite3.connect(path)) as database:
        digest = json.loads(database.execute("SELECT body FROM records WHERE rulebook = 'torf'").fetchone()[0])[
            "evidence"
        ]
        evidence = json.loads(
            zlib.decompress(database.execute("SELECT content FROM blobs WHERE digest = ?", [digest]).fetchone()[0])
        )
    assert {row[2] for row in evidence["inputs"]["reports"]["rows"]} == {"2024-04-01"}


def other_database(path):
    path.unlink()
    tamper(path, "CREATE TABLE notes (text)")


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda path: path.write_text("date,value\n" * 100), "not-a-ledger"),
        (other_database, "not-a-ledger"),
        (lambda path: tamper(path, "PRAGMA user_version = 3"), "ledger-too-new"),
        (lambda path: path.chmod(0o444), "ledger-read-only"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "ledger-damaged"),
    ],
)
def test_a_file_that_cannot_be_written_is_left_as_it_is(path, spoil, code):
    spoil(path)
    before = path.read_bytes()
    assert refusal(rulesdsl.Ledger(path).publish, **PUBLISH).code == code
    assert path.read_bytes() == before


def test_a_full_disk(path, monkeypatch):
    before, connect = path.read_bytes(), sqlite3.connect

    def with_no_room(*arguments, **keywords):
        database = connect(*arguments, **keywords)
        database.execute("PRAGMA max_page_count = 1")
        return database

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", with_no_room)
        assert refusal(rulesdsl.Ledger(path).publish, **PUBLISH).code == "disk-full"
    assert path.read_bytes() == before
    assert len(rulesdsl.Ledger(path).publish(**PUBLISH).entries) == 15


# Forks a child for each point, which dies at that step of SQLite's work or as a file grows to that size.
KILLER = """
import itertools, os, resource, shutil, signal, sqlite3, sys
from pathlib import Path
from rulesdsl.ledger.store import Store

connect, start = sqlite3.connect, Path(sys.argv[1])
blobs = {str(n): os.urandom(5000).hex() for n in range(3)}
for way in ("step", "write"):
    for point in itertools.count():
        path = start.with_name(f"{way}-{point}.ledger")
        if start.exists():
            shutil.copyfile(start, path)
        if not os.fork():
            steps = itertools.count()
            def doomed(*arguments, **keywords):
                database = connect(*arguments, **keywords)
                database.set_progress_handler(lambda: next(steps) == point and os.kill(os.getpid(), signal.SIGKILL), 15)
                return database
            if way == "step":
                sqlite3.connect = doomed
            else:
                signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                resource.setrlimit(resource.RLIMIT_FSIZE, (point * 3000, point * 3000))
            if sys.argv[2] == "init":
                Store(path).start()
            else:
                Store(path).append("new", "2024-04-01", {}, blobs, 0, int(sys.argv[2]))
            os._exit(0)
        if not os.WIFSIGNALED(os.wait()[1]):
            break
"""


@pytest.mark.parametrize(("earlier", "format"), [(0, 1), (7, 1), (7, 2)])
def test_a_process_killed_at_any_point_leaves_the_record_whole_or_absent(path, earlier, format):
    """A withdrawal raises the format with its record."""
    if not earlier:
        path.unlink()
    subprocess.run([sys.executable, "-c", KILLER, path, str(format)], check=True)
    left, seen = list(path.parent.glob("[sw]*-*.ledger")), set()
    assert len(left) > 5
    for each in left:
        rows = store.Store(each).rows()
        with closing(sqlite3.connect(each)) as database:
            blobs = database.execute("SELECT count(*) FROM blobs WHERE length(digest) = 1").fetchone()[0]
            assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
            found_format = database.execute("PRAGMA user_version").fetchone()[0]
        assert all(row.is_intact for row in rows)
        seen.add((len(rows) - earlier, blobs, found_format))
    assert seen == {(0, 0, 1), (1, 3, format)}


def test_an_init_killed_at_any_point_leaves_a_whole_ledger_or_none(tmp_path):
    subprocess.run([sys.executable, "-c", KILLER, tmp_path / "absent", "init"], check=True)
    left = list(tmp_path.glob("[sw]*-*.ledger"))
    assert {rulesdsl.Ledger(each).verify().records for each in left} == {0}
    assert not (tmp_path / "write-0.ledger").exists()


def test_an_init_that_is_overtaken_keeps_the_rivals_records(tmp_path, monkeypatch):
    ledger, link = rulesdsl.Ledger(tmp_path / "new.ledger"), os.link

    def after_a_rival(*arguments):
        monkeypatch.setattr(os, "link", link)
        ledger.publish(**PUBLISH)
        link(*arguments)

    monkeypatch.setattr(os, "link", after_a_rival)
    ledger.init()
    assert ledger.verify().records == 1


def test_a_publish_killed_as_it_commits_can_be_run_again(path):
    program = f"""
import resource, signal, rulesdsl
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, ({path.stat().st_size + 5000},) * 2)
rulesdsl.Ledger({str(path)!r}).publish(**{PUBLISH})
"""
    assert (
        subprocess.run([sys.executable, "-B", "-c", program], env=os.environ | {"RULESDSL_CACHE": "off"}).returncode
        == -signal.SIGXFSZ
    )
    assert path.with_name("test.ledger-journal").exists()
    ledger = rulesdsl.Ledger(path)
    assert ledger.verify().records == 7
    assert len(ledger.publish(**PUBLISH).entries) == 15
    assert ledger.verify().faults == ()


def test_two_publishers_at_once_give_one_record(tmp_path):
    command = [
        sys.executable,
        "-m",
        "rulesdsl",
        "publish",
        "usd-libor",
        "--sample",
        "--date",
        "2006-03-01",
        "--ledger",
        tmp_path / "new.ledger",
    ]
    processes = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert rulesdsl.Ledger(tmp_path / "new.ledger").verify().records == 1


def test_a_publisher_who_is_overtaken_looks_again(path, monkeypatch):
    append = store.Store.append

    def after_a_rival(*arguments):
        monkeypatch.setattr(store.Store, "append", append)
        rulesdsl.Ledger(path).publish(**PUBLISH, overrides={"trim_count": 1})
        return append(*arguments)

    monkeypatch.setattr(store.Store, "append", after_a_rival)
    assert refusal(rulesdsl.Ledger(path).publish, **PUBLISH).code == "already-published"
    assert rulesdsl.Ledger(path).verify().records == 8
