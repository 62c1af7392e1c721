"""Files and pipes as Windows treats them, imitated on any system."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from rulesdsl.cli.main import execute
from rulesdsl.ledger.records import operator
from rulesdsl.ledger.store import Store
from rulesdsl.output import files
from rulesdsl.wording.anchors import page_name
from tests.books import refusal


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(files, "_ON_WINDOWS", True)
    monkeypatch.setattr(files, "_PAUSES_WHILE_HELD", (0, 0, 0))


@pytest.fixture
def hold(windows, monkeypatch):
    """Holds a file open as another program would, for this many attempts to replace or remove it."""
    attempts_left = {}
    replace, unlink = Path.replace, Path.unlink

    def check(path):
        if attempts_left.get(path.name):
            attempts_left[path.name] -= 1
            raise PermissionError(errno.EACCES, "Access is denied")
        return path

    monkeypatch.setattr(Path, "replace", lambda self, target: replace(self, check(target)))
    monkeypatch.setattr(Path, "unlink", lambda self: unlink(check(self)))
    return attempts_left.__setitem__


def test_a_file_that_a_scanner_holds_for_a_moment_is_replaced(hold, tmp_path):
    hold("fixings.csv", 2)
    files.write_file(tmp_path / "fixings.csv", "金利\n")
    assert (tmp_path / "fixings.csv").read_bytes() == b"\xe9\x87\x91\xe5\x88\xa9\n"


def test_a_file_that_is_open_in_excel_is_left_whole(hold, tmp_path):
    path = tmp_path / "fixings.csv"
    path.write_bytes(b"old")
    hold(path.name, 100)
    replacing, removing = refusal(files.write_file, path, "new"), refusal(files.remove_files, tmp_path, [path.name])
    for problem in (replacing, removing):
        assert (problem.code, problem.place.file) == ("cannot-write", str(path))
        assert "Excel" in problem.remedy
    assert [(each, each.read_bytes()) for each in tmp_path.iterdir()] == [(path, b"old")]


def test_a_name_that_windows_forbids(windows, tmp_path):
    assert "no `:`" in refusal(files.write_file, tmp_path / "fixing 11:00.csv", "").message
    assert "no `:`" in refusal(Store(tmp_path / "rates:2024.ledger").start).message
    assert list(tmp_path.iterdir()) == []


def test_a_backup_outwaits_a_scanner(hold, tmp_path):
    store, backup = Store(tmp_path / "rates.ledger"), Store(tmp_path / "backup.ledger")
    store.start()
    assert "no `:`" in refusal(store.copy_to, tmp_path / "backup 17:00.ledger").message
    hold(backup.path.name, 2)
    store.copy_to(backup.path)
    assert backup.rows() == []


def test_a_service_with_no_login_name(monkeypatch):
    for variable in ("LOGNAME", "USER", "LNAME", "USERNAME"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setitem(sys.modules, "pwd", None)
    assert operator() == "unknown"


def test_a_root_is_no_file(tmp_path):
    assert refusal(files.write_file, Path(tmp_path.anchor), "").code == "cannot-write"


def test_no_page_is_named_as_a_device():
    ids = ("AUX", "com1", "nul", "con.rate", "console")
    assert list(map(page_name, ids)) == ["aux-2", "com1-2", "nul-2", "con-rate", "console"]


def test_a_closed_pipe_is_not_taken_for_a_difference():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([sys.executable, "-m", "rulesdsl", "schema"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_closed_pipe_as_windows_reports_it(monkeypatch, tmp_path):
    class ClosedPipe(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe((tmp_path / "pipe").open("wb"), "cp932") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert execute(["list"]) == 141


@pytest.mark.parametrize("code_page", ["cp932", "cp437"])
def test_redirected_output_is_utf8_under_any_code_page(monkeypatch, code_page):
    redirected = io.TextIOWrapper(io.BytesIO(), code_page)
    monkeypatch.setattr(sys, "stdout", redirected)
    assert execute(["list"]) == 0
    assert "€STR".encode() in redirected.buffer.getvalue()
