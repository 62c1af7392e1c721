"""The preview, as a command on a loopback port, and in a real browser."""

import http.client
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from threading import Event, Thread
from time import monotonic, sleep
from typing import NamedTuple

import pytest

import rulesdsl
from rulesdsl.api.previewing import _Subject
from rulesdsl.api.supply import Supply
from rulesdsl.authoring.preview.choices import Choices
from rulesdsl.authoring.preview.page import main_page
from rulesdsl.authoring.preview.session import Session, attempt
from rulesdsl.authoring.preview.watching import Watcher
from tests.books import CHOSEN_FIXING, HEADER, edit

MARKUP = "<img src=x onerror=alert(1)></script><b id=injected>"
RULEBOOK = f"""{HEADER.replace("title: Test", f"title: Test {MARKUP}")}include: [../parts/figures.yaml]
dimensions:
  tenor: [1M, 3M]
inputs:
  trades:
    columns: {{date: date, tenor: tenor, bank: text, rate: percent, amount: number}}
sets:
  large:
    from: trades
    steps:
      - eligible: {{enough: amount >= least}}
      - trim: {{by: rate, highest: 1}}
benchmarks:
  fix:
    by: [tenor]
    rounding: {{unit: percent, places: 2, mode: half_up}}
    levels:
      - id: traded
        value: mean(rate of large)
"""
TRADES = f"""date,tenor,bank,rate,amount
2024-04-02,1M,{MARKUP},1,5
2024-04-02,1M,B,2,10
2024-04-02,1M,C,4,20
2024-04-02,1M,D,9,20
"""
EXAMPLES = """format: 1
examples:
  Three trades:
    inputs:
      trades: |
        date,tenor,bank,rate,amount
        2024-04-02,1M,A,1,10
        2024-04-02,1M,B,2,20
        2024-04-02,1M,C,3,20
    expect: [{tenor: 1M, value: 1.5}]
"""


def write_files(root):
    files = {
        "rate/rulebook.yaml": RULEBOOK,
        "rate/examples.yaml": EXAMPLES,
        "rate/sample/trades/first.csv": TRADES,
        "parts/figures.yaml": "format: 1\nparameters:\n  least: 10\n",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    return set(root.rglob("*"))


class Served(NamedTuple):
    root: Path
    port: int

    def get(self, address, method="GET", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request(method, address, headers=headers)
        with connection.getresponse() as response:
            answer = response.status, response.read().decode()
        connection.close()
        return answer


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    root = tmp_path_factory.mktemp("preview")
    written = write_files(root)
    environment = {"PYTHONPATH": str(Path(rulesdsl.__file__).parents[1]), "XDG_CACHE_HOME": str(root / "cache")}
    command = [sys.executable, "-m", "rulesdsl", "preview", "rate", "--sample", "--port", "0"]
    with subprocess.Popen(
        command,
        cwd=root,
        env=os.environ | environment,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a job in the background ignores it
    ) as server:
        try:
            announced = server.stderr.readline()
            served = Served(root, int(re.search(r"http://127\.0\.0\.1:(\d+)/", announced)[1]))
            assert served.get("/changes")[0] == 200  # so it has finished starting, however soon it is stopped
            yield served
            server.send_signal(signal.SIGINT)
            assert (server.wait(30), server.stderr.read().strip()) == (130, "Stopped.")
        finally:
            server.kill()
    assert set(root.rglob("*")) == written


def test_only_its_own_pages_are_served_and_only_under_its_own_name(served):
    assert served.get("/", Host=f"localhost:{served.port}")[0] == 200
    assert served.get("/", Host=f"elsewhere.invalid:{served.port}")[0] == 400
    assert served.get("/", "POST")[0] == 405
    for address in ("/rulebook.yaml", "/rate/rulebook.yaml", "/methodology/../rate/rulebook.yaml"):
        assert served.get(address)[0] == 404
    assert served.get(f"/methodology/{served.root}/rate/rulebook.yaml")[0] == 404


@pytest.mark.parametrize(
    ("address", "told"),
    [
        ("/?pane=show&name=larg", "Did you mean `large`?"),
        ("/?pane=show&name=large&step=9", "has no step 9"),
        ("/?pane=show&name=large&step=x&day=never", "After step 2"),
        ("/?set.least=many", "This trial cannot be run"),
        ("/explanation?name=fix&key.tenor=9Y", "There is no fixing"),
    ],
)
def test_an_address_that_no_longer_fits_is_answered(served, address, told):
    status, text = served.get(address)
    assert status == 200
    assert told in text


def test_the_page_follows_an_author(served, page):
    from playwright.sync_api import expect

    rulebook, frame = served.root / "rate/rulebook.yaml", page.frame_locator("iframe")
    one_month, errors = page.locator("#fixings tbody tr").first, page.locator("#errors")
    page.goto(f"http://127.0.0.1:{served.port}/")
    expect(one_month).to_contain_text("3.00%")  # of 2 and 4
    expect(page.locator("#examples h2")).to_contain_text("1 passed, 0 failed")
    expect(frame.locator("h1")).to_have_text(f"Test {MARKUP}")
    frame.get_by_role("link", name="With the worked examples").click()
    frame.get_by_role("link", name="fix 1M").click()
    expect(frame.locator(CHOSEN_FIXING)).to_contain_text("1.50%")

    page.get_by_role("link", name="fix 1M").click()
    expect(frame.locator(CHOSEN_FIXING)).to_contain_text("3.00%")
    frame.get_by_role("link", name="traded", exact=True).click()
    expect(frame.locator("article h1")).to_be_attached()
    page.get_by_role("link", name="fix 1M").click()
    expect(frame.locator(CHOSEN_FIXING)).to_contain_text("3.00%")
    edit(served.root / "parts/figures.yaml", "10", "20")
    expect(one_month).to_have_text(re.compile(r"4\.00%\s+traded\s+3\.00% \(\+100bp\)"))
    expect(frame.locator(CHOSEN_FIXING)).to_contain_text("4.00%")
    expect(page.locator("#examples h2")).to_contain_text("0 passed, 1 failed")

    edit(rulebook, "mean(", "maen(")
    expect(errors).to_contain_text("Did you mean `mean`?")
    expect(one_month).to_contain_text("4.00%")
    page.get_by_role("link", name="large", exact=True).click()
    page.get_by_role("link", name="1 eligible").click()
    expect(page.locator(".rows").first.locator("tbody tr")).to_have_count(2)
    expect(page.locator(".rows").first).to_contain_text(MARKUP)
    edit(rulebook, "maen(", "mean(")
    expect(errors).to_be_hidden()

    page.get_by_label("Value to try").fill("5")
    page.get_by_role("button", name="Try").click()
    expect(one_month).to_contain_text("2.33%")  # of 1, 2 and 4
    expect(page.locator(".view")).to_contain_text("After step 1: 4 rows")
    page.get_by_role("link", name="Undo").click()
    expect(one_month).to_contain_text("4.00%")

    # As editors save: a new file that takes the old one's name.
    draft = served.root / "rate/sample/trades/.draft"
    draft.write_text(TRADES.replace("C,4", "C,3"), encoding="utf-8")
    draft.replace(draft.with_name("first.csv"))
    expect(page.locator("#fixings h2")).to_contain_text("none moved")

    edit(served.root / "rate/examples.yaml", "1.5", "[")
    expect(errors).to_contain_text("The examples cannot be run")
    edit(served.root / "rate/examples.yaml", "value: [", "value: 2")
    expect(page.locator("#examples h2")).to_contain_text("1 passed, 0 failed")
    assert page.locator("#injected").count() == 0


@pytest.fixture
def session(tmp_path):
    write_files(tmp_path)
    subject = _Subject(tmp_path / "rate/rulebook.yaml", Supply(tmp_path / "rate/sample", {}, {}), (None, None))
    with closing(Session(subject)) as session:
        yield session


def page_of(session):
    return main_page(session.state, Choices(), "rulebook.yaml")


def test_it_starts_on_a_broken_rulebook_and_outlives_its_data_folder(session, tmp_path):
    def shows(words):
        deadline = monotonic() + 120  # only so that a failure ends
        while words not in page_of(session):
            assert monotonic() < deadline, words
            sleep(0.05)

    sample, stop = tmp_path / "rate/sample", Event()
    edit(tmp_path / "parts/figures.yaml", "10", "[")
    watcher = Watcher(session)
    watcher.refresh()
    follower = Thread(target=watcher.follow, args=(stop,))
    follower.start()
    try:
        shows("Nothing can be shown yet")
        edit(tmp_path / "parts/figures.yaml", "[", "10")
        shows("3.00%")
        shutil.rmtree(sample)
        shows("This save cannot be run")
        sample.mkdir()
        (sample / "trades.csv").write_text(TRADES.replace("C,4", "C,6"), encoding="utf-8")
        shows("4.00%")
        (sample / "trades.read.yaml").write_text("unit: {rate: bp}\n", encoding="utf-8")
        shows("0.04%")
    finally:
        stop.set()
        follower.join()


@pytest.mark.parametrize("at_first", [None, b"parameters: {least: 20}\n", b"format: 1\n# \xff\n"])
def test_a_part_that_could_not_be_included_is_followed(session, tmp_path, at_first):
    part, watcher = tmp_path / "parts/figures.yaml", Watcher(session)
    part.unlink()
    if at_first:
        part.write_bytes(at_first)
    watcher.refresh()
    assert "Nothing can be shown yet" in page_of(session)
    part.write_text("format: 1\nparameters: {least: 20}\n", encoding="utf-8")
    watcher.look()
    assert "4.00%" in page_of(session)  # C and D are large, and D is trimmed


def test_an_included_file_that_has_no_example_yet_is_followed(session, tmp_path):
    more, watcher = tmp_path / "more/examples.yaml", Watcher(session)
    more.parent.mkdir()
    more.write_text("format: 1\n", encoding="utf-8")
    edit(tmp_path / "rate/examples.yaml", "examples:", "include: [../more/examples.yaml]\nexamples:")
    watcher.refresh()
    before = session.state.latest
    watcher.look()
    assert session.state.latest is before
    more.write_text(EXAMPLES, encoding="utf-8")
    watcher.look()
    assert session.state.latest is not before


@pytest.mark.parametrize(
    ("name", "old", "new"), [("parts/figures.yaml", "10", "20.0"), ("rate/sample/trades/first.csv", "C,4", "C,6.0")]
)
def test_a_save_during_the_first_run_is_seen_whatever_its_time(session, tmp_path, monkeypatch, name, old, new):
    job, watcher = _Subject.job, Watcher(session)

    def and_a_save(subject, rulebook):
        monkeypatch.setattr(_Subject, "job", job)
        found = job(subject, rulebook)
        edit(tmp_path / name, old, new)
        os.utime(tmp_path / name, (0, 0))  # as by a file server whose clock is behind
        return found

    monkeypatch.setattr(_Subject, "job", and_a_save)
    watcher.refresh()
    assert "4.00%" not in page_of(session)
    watcher.look()
    assert "4.00%" in page_of(session)  # of 4 alone, or of 2 and 6


@pytest.mark.parametrize(("error", "code"), [(KeyError("x"), "internal-error"), (MemoryError(), "too-large")])
def test_a_crash_is_told_as_a_command_tells_it(cli, capsys, monkeypatch, error, code):
    def crash(*arguments, **keywords):
        raise error

    monkeypatch.setattr("rulesdsl.cli.main.app.main", crash)
    (problem,) = attempt(crash).problems
    assert problem.code == code
    assert cli("list")[2].split() == str(problem).split()
    monkeypatch.setenv("RULESDSL_TRACEBACK", "1")
    assert attempt(crash).problems == (problem,)
    assert "in crash" in capsys.readouterr().err


def test_a_port_that_is_taken(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, errors = cli("preview", "torf", "--sample", "--port", taken.getsockname()[1])
    assert code == 2
    assert "Give another --port" in errors


def test_without_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    code, _, errors = cli("preview", "torf", "--sample")
    assert code == 2
    assert "[missing-extra]" in errors and "rulesdsl[authoring]" in errors
