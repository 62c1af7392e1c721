"""The preview, as a command on a loopback port, and in a real browser."""

import http.client
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path
from threading import Event, Thread
from time import monotonic, sleep
from typing import NamedTuple

import pytest

import rulesdsl
from tests.books import HEADER, edit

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
    with subprocess.Popen(command, cwd=root, env=os.environ | environment, stderr=subprocess.PIPE, text=True) as server:
        try:
            announced = server.stderr.readline()
            yield Served(root, int(re.search(r"http://127\.0\.0\.1:(\d+)/", announced)[1]))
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
    expect(frame.locator("section.fixing:visible h2")).to_contain_text("1.50%")

    page.get_by_role("link", name="fix 1M").click()
    expect(frame.locator("section.fixing:visible h2")).to_contain_text("3.00%")
    frame.get_by_role("link", name="traded", exact=True).click()
    expect(frame.locator("article h1")).to_be_attached()
    page.get_by_role("link", name="fix 1M").click()
    expect(frame.locator("section.fixing:visible h2")).to_contain_text("3.00%")
    edit(served.root / "parts/figures.yaml", "10", "20")
    expect(one_month).to_have_text(re.compile(r"4\.00%\s+traded\s+3\.00% \(\+100bp\)"))
    expect(frame.locator("section.fixing:visible h2")).to_contain_text("4.00%")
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


def test_it_starts_on_a_broken_rulebook_and_outlives_its_data_folder(tmp_path):
    from rulesdsl.api.previewing import _Subject
    from rulesdsl.api.supply import Supply
    from rulesdsl.authoring.preview.choices import Choices
    from rulesdsl.authoring.preview.page import main_page
    from rulesdsl.authoring.preview.session import Session
    from rulesdsl.authoring.preview.watching import Watcher

    def shows(words):
        deadline = monotonic() + 30
        while words not in main_page(session.state, Choices(), "rulebook.yaml"):
            assert monotonic() < deadline, words
            sleep(0.05)

    write_files(tmp_path)
    rulebook, sample, stop = tmp_path / "rate/rulebook.yaml", tmp_path / "rate/sample", Event()
    edit(tmp_path / "parts/figures.yaml", "10", "[")
    session = Session(_Subject(rulebook, Supply(sample, {}, {}), (None, None)))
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
        session.close()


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
