"""Includes, extension, overrides and the cache."""

import shutil
from decimal import Decimal

import pytest

import rulesdsl
from rulesdsl.compiler.files import BUNDLED
from tests.books import HEADER, benchmarks, edit, refusal


def values(path, **more):
    return [fixing.value for fixing in rulesdsl.run(path, {}, date="2024-01-01", **more)]


def test_a_byte_order_mark_and_crlf(tmp_path):
    path = tmp_path / "rulebook.yaml"
    path.write_bytes((HEADER + benchmarks(b="1 +\n          2")).replace("\n", "\r\n").encode("utf-8-sig"))
    assert values(path) == [3]


@pytest.mark.parametrize("reference", ["../../secret.yaml", "../other/secret.yaml", "link.yaml", "../other/secret.txt"])
def test_an_include_shows_nothing_of_a_file_that_is_no_rulebook(reference, tmp_path):
    folder = tmp_path / "books" / "mine"
    for path in tmp_path / "secret.yaml", tmp_path / "books/other/secret.yaml", tmp_path / "books/other/secret.txt":
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("password: hunter2: [\n")
    folder.mkdir()
    (folder / "link.yaml").symlink_to(tmp_path / "secret.yaml")
    (folder / "rulebook.yaml").write_text(f"{HEADER}include: [{reference}]\n{benchmarks(b='1')}")
    (problem,) = rulesdsl.check(folder)
    assert problem.code == "bad-include"
    assert "hunter2" not in str(problem) + problem.place.excerpt


def test_a_yaml_tag_builds_nothing(tmp_path):
    path = tmp_path / "rulebook.yaml"
    path.write_text(f"{HEADER}description: !!python/object/apply:os.mkdir [{tmp_path / 'made'}]\n{benchmarks(b='1')}")
    assert "yaml-syntax" in {problem.code for problem in rulesdsl.check(path)}
    assert not (tmp_path / "made").exists()


def test_the_cache_notices_an_edit_to_an_included_file(tmp_path):
    (tmp_path / "part.yaml").write_text("format: 1\nparameters: {x: 1}\n")
    (tmp_path / "rulebook.yaml").write_text(f"{HEADER}include: [part.yaml]\n{benchmarks(b='x')}")
    assert values(tmp_path) == values(tmp_path) == [1]
    edit(tmp_path / "part.yaml", "x: 1", "x: 2")
    assert values(tmp_path) == [2]


def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "rulebook.yaml").write_text(HEADER + benchmarks(b="7"))
    values(tmp_path)
    (entry,) = (tmp_path / "cache" / "rulesdsl").iterdir()
    entry.write_bytes(entry.read_bytes()[:100])
    assert values(tmp_path) == [7]


def test_extending_a_bundled_rulebook(tmp_path):
    (tmp_path / "rulebook.yaml").write_text(
        "format: 1\nextends: usd-libor\nparameters: {trim_count: 0}\n"
        "benchmarks: {libor: {levels: {panel: {thresholds: {full_panel: (removed)}}}, rounding: {places: 1}}}\n"
    )
    (tmp_path / "submissions.csv").write_text("date,bank,tenor,rate\n2006-03-01,A,ON,1\n2006-03-01,B,ON,1.3\n")
    assert rulesdsl.run(tmp_path, tmp_path).fixings[0].value == Decimal("1.2")


@pytest.mark.parametrize(
    "setting",
    [
        {"max_dealer_spred": "1bp"},
        {"max_dealer_spread": "3"},
        {"max_dealer_spread": "0.04"},
        {"max_dealer_spread.11Y": "1bp"},
        {"min_notional.1Y": "1"},
        {"window_start": "noon"},
    ],
)
def test_a_bad_override_is_refused(setting):
    assert refusal(rulesdsl.run, "tokyo-swap-rate", sample=True, overrides=setting).code == "bad-override"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", ("0.10667", "3B")),
        ("level3b_min_pairs: {value: 0", "level3b_min_pairs: {value: 3", ("0.10667", "5B")),
        ("places: 5", "places: 2", ("0.11", "3B")),
        ("reference_time: {value: 15:00:00", "reference_time: {value: 09:01:30", ("0.11000", "3B")),
        (
            "    levels:\n",
            "    levels:\n      - {id: first, value: 'mean(bid of best_quotes)'}\n",
            ("0.10000", "first"),
        ),
    ],
)
def test_an_edit_to_a_copy_changes_the_result(old, new, expected, tmp_path):
    copy = tmp_path / "rulebook.yaml"
    shutil.copy(BUNDLED / "torf" / "rulebook.yaml", copy)
    edit(copy, old, new)
    (tmp_path / "reports.csv").write_text("date,broker\n2024-04-08,X\n2024-04-08,Y\n")
    orders = ["09:00,X,1,new,3M,bid,0.10", "09:01,X,2,new,3M,offer,0.12", "09:02,X,2,change,3M,offer,0.11"]
    header = "time,broker,order_id,action,tenor,side,rate,notional,start_date,outright,day_count\n"
    (tmp_path / "orders.csv").write_text(
        header + "".join(f"2024-04-08 {row},1e9,2024-04-10,true,365\n" for row in orders)
    )
    fixing = rulesdsl.run(copy, tmp_path).fixings[1]
    assert (str(fixing.value), fixing.level) == expected
