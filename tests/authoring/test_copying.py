"""`new --like` gives a rulebook that means what the original does."""

import shutil

import pytest

import rulesdsl
from tests.books import HEADER, edit

RULES = """inputs:
  trades: {columns: {date: date, rate: number}}
benchmarks:
  fix:
    levels: [{id: only, value: only(rate of trades) + first + second}]
    rounding: {unit: number, places: 0, mode: half_up}
"""


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")


def original(root, first, second):
    """A rulebook whose two parts, at these paths, add 20 and 300 to a rate of 1."""
    files = {
        "rulebook.yaml": f"{HEADER}include:\n  - {first}\n  - '{second}'\n{RULES}",
        first: "format: 1\nparameters: {first: 20}\n",
        second: "format: 1\nparameters: {second: 300}\n",
        "sample/trades/april.csv": "date,rate\n2024-04-02,1\n",
    }
    (root / "rate").mkdir(parents=True)
    write(root / "rate", files)
    return root / "rate"


def values(rulebook):
    return [fixing.value for fixing in rulesdsl.run(rulebook, sample=True)]


@pytest.mark.parametrize(
    "parts",
    [
        ("figures.yaml", "parts/figures.yaml"),
        ("../one/figures.yaml", "../two/figures.yaml"),
        ("common/tokyo.yaml", "../common/tokyo.yaml"),
    ],
)
def test_a_copy_elsewhere_stands_alone(tmp_path, parts):
    copy = rulesdsl.new(tmp_path / "there/copy", like=original(tmp_path / "here", *parts))
    shutil.rmtree(tmp_path / "here")
    assert values(copy) == [321]


def test_a_copy_beside_the_original_shares_a_neighbour_and_owns_what_is_common(tmp_path):
    copy = rulesdsl.new(tmp_path / "copy", like=original(tmp_path, "../base/figures.yaml", "../common/figures.yaml"))
    edit(tmp_path / "base/figures.yaml", "20", "40")
    edit(tmp_path / "common/figures.yaml", "300", "500")
    assert values(copy) == [341]


@pytest.mark.parametrize("fault", ["", "[\n"])
def test_a_copy_of_a_copy_keeps_the_edits_to_its_parts(tmp_path, fault):
    current = rulesdsl.new(tmp_path / "current", like="jpy-tibor-submission")
    edit(current.parent / "common/tibor-waterfall.yaml", "value: 1_000_000_000", "value: 7")
    current.write_text(current.read_text("utf-8") + fault, encoding="utf-8")
    proposed = rulesdsl.new(tmp_path / "proposed", like=current)
    assert "value: 7\n" in (proposed.parent / "common/tibor-waterfall.yaml").read_text("utf-8")


def test_the_next_step_needs_no_sample_that_is_not_there(tmp_path, cli):
    source = original(tmp_path, "one.yaml", "two.yaml")
    shutil.rmtree(source / "sample")
    _, _, said = cli("new", tmp_path / "copy", "--like", source)
    command, path = said.strip().partition("Try: rulesdsl ")[2].split(" ", 1)
    assert cli(command, path)[0] == 0
