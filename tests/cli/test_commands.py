import csv
import json
import os
import pty
import signal
import subprocess
import sys
from decimal import Decimal

import polars as pl
import pytest
from python_calamine import CalamineWorkbook

from tests.books import benchmarks, book

BANK = "=cmd()\x1b[31m"


@pytest.fixture
def data(tmp_path):
    (tmp_path / "panel.csv").write_text(f"bank,from\n{BANK},2020-01-06\n")
    (tmp_path / "submissions.csv").write_text(
        f"date,bank,tenor,rate\n2024-04-01,{BANK},1W,-0.05\n2024-04-01,{BANK},1M,-0.00\n"
    )
    return tmp_path


def test_users_text_stays_text(cli, data):
    rows = [
        row
        for row in csv.DictReader(cli("run", "jpy-tibor", "--data", data, "--format", "csv")[1].splitlines())
        if row["value"]
    ]
    assert [(row["bank"][:7], row["value"]) for row in rows] == [("'=cmd()", "-0.05"), ("'=cmd()", "0.00")]
    for command in (
        ["run"],
        ["run", "--format", "json"],
        ["explain", "--date", "2024-04-01"],
        ["run", "--set", f"{BANK}x=1"],
    ):
        assert "\x1b" not in "".join(cli(command[0], "jpy-tibor", "--data", data, *command[1:])[1:])
    assert json.loads(cli("run", "jpy-tibor", "--data", data, "--format", "json")[1])[5]["bank"] == BANK


def test_workbook_and_parquet_output(cli, data):
    for name in ("out.xlsx", "out.parquet"):
        assert cli("run", "jpy-tibor", "--data", data, "--out", data / name)[:2] == (0, "")
    row = CalamineWorkbook.from_path(str(data / "out.xlsx")).get_sheet_by_index(0).to_python()[6]
    assert (row[2][:6], row[4]) == ("=cmd()", -0.05)
    assert pl.read_parquet(data / "out.parquet")["value"][5] == Decimal("-0.05")
    assert cli("reconcile", "jpy-tibor", "--data", data, "--published", data / "out.parquet")[0] == 0


def test_a_reconciliation_without_differences_replaces_the_earlier_file(cli, tmp_path):
    published, differences = tmp_path / "published.csv", tmp_path / "differences.txt"
    cli("run", "torf", "--sample", "--out", published)
    differences.write_text("stale")
    assert cli("reconcile", "torf", "--sample", "--published", published, "--out", differences)[0] == 0
    assert "stale" not in differences.read_text()


@pytest.mark.parametrize(
    "arguments",
    [
        "run nowhere --sample",
        "run torf",
        "run torf --data nowhere",
        "run torf --sample --input trade=x.csv",
        "run torf --sample --set trim_share",
        "run torf --sample --format xml",
        "run torf --sample --out result.pdf",
        "explain torf --sample --date 2024-04-01 --key tenor=9M",
        "explain --date 2024-04-01",
        "impact torf --sample",
        "diff torf",
        "verify --ledger nowhere",
    ],
)
def test_bad_usage_exits_2_with_a_message(arguments, cli):
    code, output, errors = cli(*arguments.split())
    assert (code, output) == (2, "")
    assert "rror" in errors
    assert "internal-error" not in errors


def test_a_bad_cell_is_shown_at_its_place(cli, data):
    (data / "submissions.csv").write_text("date,bank,tenor,rate\n2024-04-01,A,1W,0.O5\n")
    code, output, errors = cli("run", "jpy-tibor", "--data", data)
    assert (code, output) == (2, "")
    assert errors.splitlines()[:3] == [
        f"{data / 'submissions.csv'}:2:17: error [bad-number]: `0.O5` in column `rate` is not a number.",
        "  2 | 2024-04-01,A,1W,0.O5",
        "    |                 ^",
    ]


def test_completion_offers_bundled_ids(cli, monkeypatch):
    assert "_RULESDSL_COMPLETE" in cli("completion", "zsh")[1]
    for name, value in {
        "_RULESDSL_COMPLETE": "bash_complete",
        "COMP_WORDS": "rulesdsl run tok",
        "COMP_CWORD": "2",
    }.items():
        monkeypatch.setenv(name, value)
    assert cli()[1].split() == ["plain,tokyo-repo-rate", "plain,tokyo-swap-rate"]


def test_a_long_run_shows_progress_and_stops_cleanly(tmp_path):
    slow = book(benchmarks(b="count(moments(today at 00:00, today at 24:00, 1s))"))
    terminal, its_end = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "rulesdsl",
        "run",
        slow,
        "--data",
        tmp_path,
        "--from",
        "2020-01-01",
        "--to",
        "2099-12-31",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=its_end,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(its_end)
        seen = b""
        while b"days" not in seen:
            seen += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        while b"Stopped." not in seen:
            seen += os.read(terminal, 4096)
        assert (process.wait(), process.stdout.read()) == (130, b"")
    os.close(terminal)
    assert b"Traceback" not in seen
