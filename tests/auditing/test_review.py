"""A review's figures, held to calculations that share nothing with it."""

import csv
import hashlib
import random
import re
import shutil
import sqlite3
from collections import defaultdict
from contextlib import closing
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.auditing.review import charts, writing
from rulesdsl.auditing.review.survey import surveying
from tests.books import book, refusal, table

PANEL = """
parameters:
  cut: {value: 1}
  quorum: {value: 4, placeholder: true}
  ceiling: {value: 9%}
inputs:
  rates:
    contributor: bank
    deadline: today at 11:30
    columns: {date: date, time: time, bank: text, rate: percent, amount: {type: number, scale: 1}}
sets:
  valid:
    from: rates
    steps:
      - eligible: {in_time: time <= 11:00, sane: rate < ceiling}
  middle:
    from: valid
    steps:
      - trim: {by: rate, lowest: cut, highest: cut}
benchmarks:
  fix:
    levels:
      - {id: panel, thresholds: {enough: count(valid) >= quorum}, value: mean(rate of middle)}
      - {id: thin, thresholds: {some: count(valid) >= 2}, value: median(rate of valid)}
    rounding: {unit: percent, places: 2, mode: half_up}
    publication: {at: today at 12:00}
"""
BANKS = ["Alder", "Birch", "Cedar", "<b>Damson", "=Elder"]
HEADER = "date,time,bank,rate,amount"
# A dash is an absence, and a star a rate that came at 11:10.
WEEK = {
    "2024-01-01": "1.00 1.00 1.00 1.30 1.60",  # 1.10
    "2024-01-02": "1.00 1.20 1.40 1.60 9.50",  # 1.30, with only just enough
    "2024-01-03": "1.00 1.50 - 1.70* 1.90",  # 1.50, thin
    "2024-01-04": "1.00 - - 1.20 -",  # 1.10, thin
    "2024-01-05": "1.00 - - - -",  # No Fix
    "2024-01-06": "1.00 2.00 2.00 2.00 2.00",  # 2.00
}


def rates(days=WEEK):
    rows = [
        (day, "11:10" if "*" in rate else "10:00", bank, rate.strip("*"), 10 * place)
        for day, line in days.items()
        for place, (bank, rate) in enumerate(zip(BANKS, line.split(), strict=True), 1)
        if rate != "-"
    ]
    return {"rates": table(HEADER, rows)}


def read(out, name, columns):
    with (out / "tables" / f"{name}.csv").open(encoding="utf-8") as file:
        return [" ".join(row[column] for column in columns.split()) for row in csv.DictReader(file)]


@pytest.fixture
def out(tmp_path, monkeypatch):
    """A folder for a review with no plots and no methodology site, which take most of the time."""
    monkeypatch.setattr(charts, "picture", lambda *_: "")
    monkeypatch.setattr(writing, "build_site", lambda *_: None)
    return tmp_path / "review"


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    folder = tmp_path_factory.mktemp("week")
    rulesdsl.review(book(PANEL), rates(), out=folder, max_explained=2)
    return folder


def test_fixings_and_levels(week):
    assert read(week, "moves", "date move since")[:2] == ["2024-01-06 90 2024-01-04", "2024-01-04 -40 2024-01-03"]
    assert read(week, "no-fix-causes", "cause fixings first") == ["enough fails; some fails 1 2024-01-05"]
    assert read(week, "levels-by-key", "level days percent") == ["panel 3 50.0", "thin 2 33.3", "No Fix 1 16.7"]
    assert read(week, "fallback-spells", "days from to") == ["2 2024-01-03 2024-01-04"]
    assert read(week, "thresholds", "threshold held failed near figure limit date") == [
        "enough 3 3 1 4 4 2024-01-02",
        "some 2 1 1 2 2 2024-01-04",
    ]


def test_inputs(week):
    assert read(week, "inputs", "measure total least most") == ["rows 22 1 5", "total amount 630 10 150"]
    assert sorted(read(week, "exclusions", "test rows on")) == ["in_time 1 2024-01-03", "sane 1 2024-01-02"]
    # The banks' amounts are 60, 80, 90, 200 and 200. One has over half on the 4th and on the 5th.
    columns = "largest_share largest_three herfindahl days_one_had_over_half"
    assert read(week, "concentration", columns)[1] == "31.7 77.8 2472 2"


def test_contributors(week):
    assert read(week, "attendance", "contributor days_absent days_late") == [
        "<b>Damson 1 1",
        "'=Elder 2 0",
        "Alder 0 0",
        "Birch 2 0",
        "Cedar 3 0",
    ]
    # Alder is 10, 30, 50, 10 and 100 bp below. It bears a third of the low cut once, and the whole twice.
    columns = "contributor fixings mean_distance mean_absolute trimmed_low trimmed_high"
    assert "Alder 5 -40.00 40.00 77.8 0.0" in read(week, "contributors", columns)
    assert read(week, "unchanged", "contributor days fixing_changes") == ["Alder 4 3"]


def test_a_placeholder_is_halved_and_doubled(week):
    # With 2, the 3rd is the same 1.50 from the panel. With 8, the medians of 1.00, 1.30 and 2.00 take over.
    columns = "varied to moved changed_level largest_move"
    assert read(week, "sensitivity", columns) == ["halved 2 0 1 ", "doubled 8 1 3 10"]


def test_the_folder_is_whole_and_inert(week):
    listed = dict(reversed(line.split("  ")) for line in (week / "SHA256SUMS").read_text().splitlines())
    files = {path.relative_to(week).as_posix() for path in week.rglob("*") if path.is_file()}
    assert files - listed.keys() == {"SHA256SUMS", ".rulesdsl-review"}
    assert all(hashlib.sha256((week / name).read_bytes()).hexdigest() == each for name, each in listed.items())
    for page in week.glob("*.html"):
        text = page.read_text("utf-8")
        assert "<b>Damson" not in text
        assert set(re.findall(r'<a href="([^"]+)"', text)) <= files
    assert "2024-01-05 No Fix explanations/2024-01-05.html" in read(week, "days", "date why explanation")


@pytest.mark.parametrize("shorter", [10, 200_000])
def test_ties_are_shared_as_over_every_order_of_the_file(out, monkeypatch, shorter):
    monkeypatch.setattr(surveying, "_SHORTER", shorter)
    draw = random.Random(shorter)
    days = {f"2024-01-0{day}": " ".join(draw.choices("123", k=5)) for day in range(1, 6)}
    low, high = defaultdict(Fraction), defaultdict(Fraction)
    for line in days.values():
        rate = dict(zip(BANKS, line.split(), strict=True))
        for order in permutations(BANKS):
            ranked = sorted(order, key=rate.get)
            for place in (0, 1):
                low[ranked[place]] += Fraction(100, 120 * len(days))
                high[ranked[-1 - place]] += Fraction(100, 120 * len(days))
    rulesdsl.review(book(PANEL), rates(days), out=out, overrides={"cut": 2}, max_explained=0)
    for row in read(out, "contributors", "contributor trimmed_low trimmed_high"):
        bank, *ends = row.lstrip("'").split()
        assert list(map(Fraction, ends)) == [round(low[bank], 1), round(high[bank], 1)]
    assert len(read(out, "contributors", "contributor")) == 5


def test_a_weighted_trim_of_pooled_trades(out):
    rulebook = book("""
parameters:
  edge: {value: pro_rata, choices: [pro_rata, keep_whole], assumption: The source does not say.}
inputs:
  trades: {contributor: broker, columns: {time: timestamp, broker: text, rate: percent, size: number}}
sets:
  middle:
    from: trades
    steps:
      - window: {on: time, from: today at 09:00, before: today at 15:00}
      - group: {per: [rate], volume: sum(size)}
      - trim: {by: rate, weight: volume, lowest: 25, highest: 25, straddling: edge}
benchmarks:
  fix:
    levels: [{id: 1, value: mean(rate of middle weighted by volume)}]
    rounding: {unit: percent, places: 2, mode: half_up}
""")
    rows = [("10", "A", 1, 20), ("10", "B", 1, 30), ("10", "a", 2, 30), ("10", "C", 3, 20), ("16", "C", 9, 5)]
    trades = table("time,broker,rate,size", [(f"2024-01-01 {hour}:00:00", *rest) for hour, *rest in rows])
    rulesdsl.review(rulebook, {"trades": trades}, out=out)
    # Half of the 1% goes, a sixth of the 2% and all of the 3%. That leaves 1.50%, or 1.38% if rates stay whole.
    columns = "contributor mean_distance trimmed_low trimmed_high"
    assert read(out, "contributors", columns) == ["A 0.00 25.0 8.3", "B -50.00 50.0 0.0", "C 150.00 0.0 100.0"]
    assert read(out, "exclusions", "test rows") == ["window 1"]
    assert read(out, "sensitivity", "to moved largest_move") == ["keep_whole 1 12"]


def test_a_copy_without_contributors_names_none_even_over_a_full_one(out):
    rulesdsl.review(book(PANEL), rates(), out=out, max_explained=1)
    rulesdsl.review(book(PANEL), rates(), out=out, contributors=False)
    texts = [path.read_text("utf-8") for path in out.rglob("*") if path.is_file()]
    assert texts and not any(re.search("Alder|Birch|Cedar|Damson|Elder", text) for text in texts)


def test_a_listed_panel_is_left_out_though_no_contributor_is_marked(out):
    rulebook = book("""
dimensions: {bank: {listed_in: panel}}
inputs:
  panel: {columns: {bank: bank}}
  rates: {columns: {date: date, bank: bank, rate: percent}}
benchmarks:
  own: {by: [bank], levels: [{id: 1, value: max(rate of rates)}], rounding: {unit: percent, places: 2, mode: half_up}}
warnings:
  high: {when: own > 1%, message: A rate is high.}
""")
    data = {"panel": table("bank", [["Alder"]]), "rates": table("date,bank,rate", [["2024-01-01", "Alder", 2]])}
    review = rulesdsl.review(rulebook, data, out=out, contributors=False)
    assert "A rate is high. `high` was raised on 2024-01-01." in review.attention
    assert not any("Alder" in path.read_text("utf-8") for path in out.rglob("*") if path.is_file())


def test_an_and_is_as_near_as_its_nearest_part_and_an_or_as_its_safest(out):
    # Five rates of 150 in all: the parts have 0%, 25% and 50% to spare.
    condition = "count(valid) >= 5 or (count(valid) >= quorum and sum(amount of valid) <= 300)"
    rulebook = book(PANEL.replace("count(valid) >= quorum", condition))
    rulesdsl.review(rulebook, rates(), end="2024-01-01", out=out, contributors=False)
    assert read(out, "thresholds", "near figure limit percent_spare") == ["0 5 4 25.0"]


def test_a_dated_change_of_trim_is_on_the_first_page(out):
    rulebook = book(PANEL.replace("cut: {value: 1}", "cut: {value: 1, changes: {2024-01-06: 2}}"))
    review = rulesdsl.review(rulebook, rates(), out=out, contributors=False)
    assert any(re.match("The rules changed on 2024-01-06.*`cut`.* from 1 to 2", line) for line in review.attention)
    assert read(out, "rules", "from days") == ["2024-01-01 5", "2024-01-06 1"]


@pytest.fixture(scope="module")
def ledger(tmp_path_factory):
    path = tmp_path_factory.mktemp("ledger") / "fix.ledger"
    ledger, rulebook = rulesdsl.Ledger(path), book(PANEL)
    usual = {"accept_placeholders": True, "approved_by": "Approver"}
    ledger.publish(rulebook, rates(), date="2024-01-01", now="11:45", **usual)
    ledger.publish(rulebook, rates(), date="2024-01-02", now="11:40", **usual)
    ledger.withdraw(rulebook, date="2024-01-02", now="11:50", reason="Birch is in doubt")
    ledger.publish(rulebook, rates(), date="2024-01-02", now="12:30", **usual)
    ledger.delay(rulebook, date="2024-01-03", now="11:55", reason="Feed down")
    ledger.publish(book(PANEL.replace("value: 1}", "value: 2}")), rates(), date="2024-01-06", now="11:45", **usual)
    right = rates({"2024-01-01": "1.00 1.00 1.30 1.30 1.60"})
    ledger.correct(rulebook, right, date="2024-01-01", now="2024-01-06T15:00", reason="Mistyped", **usual)
    return path


def test_a_ledger(ledger, out):
    review = rulesdsl.review(ledger=ledger, start="2024-01-02", out=out)
    assert review.verified
    assert rulesdsl.Ledger(ledger).verify().head in review.page.read_text("utf-8")
    assert read(out, "late", "date minutes_after") == ["2024-01-02 30.0"]
    assert read(out, "interventions", "date action") == ["2024-01-02 withdrawn", "2024-01-03 delayed"]
    assert read(out, "unrecorded-days", "date") == ["2024-01-04", "2024-01-05"]
    assert read(out, "errors-by-fixing", "date") == []
    assert read(out, "errors-by-finding", "date found published right size") == ["2024-01-01 2024-01-06 1.10 1.20 10"]
    assert read(out, "accepted-warnings", "record accepted") == ["2 placeholders", "4 placeholders", "6 placeholders"]
    assert read(out, "approvals", "approved_by records") == ["Approver 3"]
    assert read(out, "stated-times", "record") == ["2", "3", "4", "5", "6"]
    assert read(out, "rules", "from version") == ["2024-01-02 1", "2024-01-06 2"]
    assert read(out, "exclusions", "test rows") == ["sane 1"]
    # Alder is 30 and then 100 bp below, and is cut both times.
    assert "Alder -65.00 100.0" in read(out, "contributors", "contributor mean_distance trimmed_low")
    assert "Still delayed: 1 fixing, on 2024-01-03." in review.attention


def test_the_approval_of_an_error_that_stands_is_counted(ledger, out):
    rulesdsl.review(ledger=ledger, end="2024-01-01", out=out, max_explained=0)
    assert read(out, "errors-by-fixing", "action") == ["stands"]
    assert read(out, "records", "record approved_by") == ["1 Approver", "7 Approver"]


def test_an_altered_ledger_is_said_first(ledger, out, tmp_path, cli):
    altered = shutil.copy(ledger, tmp_path / "altered.ledger")
    with closing(sqlite3.connect(altered)) as database:
        database.executescript(
            "DROP TRIGGER no_update_of_records; UPDATE records SET body = replace(body, '1.10', '1.11')"
        )
    code, said, _ = cli("review", "--ledger", altered, "--out", out)
    assert code == 1 and said.startswith("The ledger fails verification")
    assert "The ledger fails verification" in (out / "index.html").read_text("utf-8")
    assert not (out / "fixings.html").exists()


def test_an_empty_period_is_said_first(ledger, out):
    period = {"start": "2024-02-01", "end": "2024-02-02", "out": out}
    for source in ({"ledger": ledger}, {"rulebook": book(PANEL), "data": rates()}):
        review = rulesdsl.review(**source, **period)
        assert review.attention[0].startswith("The period is empty")
        assert "The period is empty" in review.page.read_text("utf-8")


def test_a_ledger_of_the_first_release(out, tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "ledger" / "format-1.ledger", tmp_path / "old.ledger")
    with closing(sqlite3.connect(path)) as database:
        (id,) = database.execute("SELECT rulebook FROM records").fetchone()
    assert rulesdsl.review(id, ledger=path, out=out, max_explained=1).verified
    held = [entry.fixing for entry in rulesdsl.Ledger(path).values(id) if entry.action != "delayed"]
    assert sorted(read(out, "fixings", "date value")) == sorted(f"{f.date} {f.value or ''}" for f in held)


def test_refusals(ledger, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert refusal(rulesdsl.review, ledger=ledger, out=tmp_path).code == "already-exists"
    assert refusal(rulesdsl.review, ledger=ledger, sample=True, out=tmp_path / "new").code == "bad-usage"
    assert refusal(rulesdsl.review, ledger=tmp_path / "none", out=tmp_path / "new").code == "no-ledger"
    assert not (tmp_path / "new").exists()


def test_the_column_of_contributors_is_checked_and_compared():
    for column, code in (("bnak", "unknown-name"), ("rate", "type-mismatch")):
        problems = rulesdsl.check(book(PANEL.replace("contributor: bank", f"contributor: {column}")))
        assert (code, "warning") in [(each.code, each.severity) for each in problems]
    (change,) = rulesdsl.diff(book(PANEL.replace("    contributor: bank\n", "")), book(PANEL))
    assert str(change) == "The column of contributors of input `rates` is added: `bank`."


@pytest.mark.parametrize(("rule", "low"), [("keep_whole", "25.0"), ("pro_rata", "37.5"), ("drop_whole", "50.0")])
def test_a_cut_through_equal_rates_takes_only_the_rows_that_it_reaches(out, rule, low):
    trim = f"trim: {{by: rate, weight: amount, lowest: 15, straddling: '\"{rule}\"'}}"
    rulebook = book(PANEL.replace("trim: {by: rate, lowest: cut, highest: cut}", trim))
    # Four rates of 1% weigh 10 each, and 15 goes: one row, one and a half, or two.
    rows = [("2024-01-01", "10:00", bank, rate, 10) for bank, rate in zip("ABCDE", (1, 1, 1, 1, 2), strict=True)]
    rulesdsl.review(rulebook, {"rates": table(HEADER, rows)}, out=out, max_explained=0)
    assert read(out, "contributors", "trimmed_low") == [low] * 4 + ["0.0"]


def test_a_contributor_to_the_mornings_record_only_is_not_absent(out, tmp_path):
    rules = PANEL.replace("bank: text", "setting: setting, bank: text").replace(
        "  fix:\n", "  fix:\n    by: [setting]\n"
    )
    rulebook, ledger = book(f"dimensions: {{setting: [AM, PM]}}{rules}"), rulesdsl.Ledger(tmp_path / "ledger")
    for day, afternoon in (("2024-01-01", "AB"), ("2024-01-02", "A"), ("2024-01-03", "AB")):
        for setting, banks in (("AM", "AB"), ("PM", afternoon)):
            own = table(f"{HEADER},setting", [(day, "10:00", bank, 1, 10, setting) for bank in banks])
            ledger.publish(rulebook, {"rates": own}, date=day, key={"setting": setting}, accept_placeholders=True)
    rulesdsl.review(ledger=tmp_path / "ledger", out=out, max_explained=0)
    assert read(out, "attendance", "contributor days_present days_absent") == ["A 3 0", "B 3 0"]
