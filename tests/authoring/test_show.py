"""`show`, on rows few enough to follow by hand."""

import datetime
import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.authoring.examples.reading import read_examples
from rulesdsl.authoring.examples.running import job_of
from rulesdsl.authoring.show.layout import as_text
from rulesdsl.authoring.show.looking import look_at
from rulesdsl.engine.coordinates import Batch
from rulesdsl.engine.run import Run
from rulesdsl.syntax.steps_schema import STEPS
from tests.books import HEADER, book, refusal, table

DAY = "2024-04-02"
BOOK = """
dimensions:
  tenor: [1M, 3M]
parameters:
  least: {by: tenor, value: {1M: 10, 3M: 20}, cite: §1}
inputs:
  trades:
    columns: {time: timestamp, tenor: tenor, bank: text, rate: percent, amount: number}
sets:
  kept:
    from: trades
    steps:
      - window: {on: time, from: today at 08:00, until: today at 16:00}
      - derive: {half: amount / 2, third: amount / 3}
      - eligible: {large: amount >= least}
      - latest: {per: bank, by: time}
  pooled:
    from: kept
    steps:
      - group: {per: [], total: sum(amount)}
  inverted:
    from: kept
    steps:
      - eligible: {any: amount > 0}
      - derive: {inverse: 1 / (amount - 30)}
  halved:
    from: kept
    steps:
      - repeat: {until: max(amount) < 10, max_rounds: 9, update: {amount: amount / 2}}
values:
  level: mean(rate of kept)
  spare: 1 / count(kept)
benchmarks:
  fix:
    by: [tenor]
    rounding: {unit: percent, places: 2, mode: half_up}
    levels:
      - id: own
        value: level
      - id: borrowed
        values: {set_so_far: "count(each(tenor) where present(fix))"}
        value: set_so_far * 1%
"""
TRADES = [
    ["2024-04-01 09:00", "1M", "A", "9", "99"],  # line 2
    ["2024-04-02 07:59", "1M", "A", "1", "40"],
    ["2024-04-02 09:00", "1M", "A", "2", "10"],
    ["2024-04-02 10:00", "1M", "A", "3", "30"],  # line 5
    ["2024-04-02 11:00", "1M", "=B", "4.5", "20"],
    ["2024-04-02 12:00", "3M", "A", "5", "19"],
]
DATA = {"trades": table("time,tenor,bank,rate,amount", TRADES)}


def show(name, **more):
    return rulesdsl.show(book(BOOK), name, DATA, date=DAY, **more)


def lines(rows):
    return [row["(line)"] for row in rows]


@pytest.mark.parametrize(
    ("step", "kept", "removed"),
    [
        (0, [2, 3, 4, 5, 6, 7], []),
        (1, [4, 5, 6, 7], [(3, "window", "`time` is 2024-04-02 07:59:00, outside the window")]),
        (2, [4, 5, 6, 7], []),
        (3, [4, 5, 6], [(7, "large", "`amount` is 19 (at least 20 needed)")]),
        (4, [5, 6], [(4, "latest", "line 5 is later")]),
        (None, [5, 6], [(4, "latest", "line 5 is later")]),
    ],
)
def test_a_set_after_each_written_step(step, kept, removed):
    shown = show("kept", step=step)
    assert lines(shown.rows) == kept
    assert [(row["(line)"], row["(rule)"], row["(reason)"]) for row in shown.removed] == removed


def test_cells_are_exact_and_in_their_unit():
    shown = show("kept", step=2, key={"tenor": "1m"})
    assert [(row["rate"], row["half"], row["third"]) for row in shown.rows] == [
        (2, 5, Fraction(10, 3)),
        (3, 15, 10),
        (Decimal("4.5"), 10, Fraction(20, 3)),
    ]
    assert shown.units == {"rate": "percent"}
    assert shown.to_csv().splitlines()[3] == "data.csv,6,2024-04-02T11:00:00+00:00,1M,'=B,4.5,20,10,20/3,,"


def test_a_key_narrows_the_counts():
    steps = json.loads(show("kept", key={"tenor": "3M"}).to_json())["steps"]
    assert [(step["does"], step["rows"], step["removed"]) for step in steps] == [
        ("from", 1, None),
        ("window", 1, 0),
        ("derive", 1, 0),
        ("eligible", 0, 1),
        ("latest", 0, 0),
    ]


def test_a_row_that_a_step_made_has_a_key_and_no_line():
    assert show("pooled").rows == [{"(file)": None, "(line)": None, "tenor": "1M", "total": 50}]


def test_the_steps_before_a_fault_can_be_seen():
    assert lines(show("inverted", step=1).rows) == [5, 6]
    assert "data.csv:5" in refusal(show, "inverted").message


def test_rounds():
    shown = show("halved")
    assert [row["amount"] for row in shown.rows] == [Decimal("7.5"), 5]
    assert len(json.loads(shown.to_json())["rounds"][0]["rounds"]) == 2


def test_an_input_has_the_rows_of_the_local_day():
    assert lines(show("trades").rows) == [3, 4, 5, 6, 7]
    assert lines(show("trades", key={"tenor": "3M"}).rows) == [7]
    eastern = book(BOOK, HEADER.replace("UTC", "Asia/Tokyo"))
    rows = [[f"{moment}Z", "1M", "A", "1", "1"] for moment in ("2024-04-01T14:59", "2024-04-01T15:00", f"{DAY}T15:00")]
    (row,) = rulesdsl.show(eastern, "trades", {"trades": table("time,tenor,bank,rate,amount", rows)}, date=DAY).rows
    assert row["time"] == "2024-04-02T00:00:00+09:00"


def test_history():
    history = table("date,tenor,value", [["2024-04-01", "1M", "1.25"], [DAY, "1M", "7"]])
    (row,) = show("history", inputs={"history": history}).rows
    assert (row["date"], row["value"]) == (datetime.date(2024, 4, 1), Decimal("1.25"))


def test_a_value_says_why_it_has_no_answer():
    first, second = show("level").rows
    assert (first["value"], second["value"]) == (Decimal("3.75"), None)
    assert "`kept`" in second["(reason)"]
    first, second = show("spare").rows
    assert first["value"] == Decimal("0.5")
    assert second["(reason)"].startswith("error [")


def test_a_level_s_value_sees_only_the_fixings_of_earlier_levels():
    assert [row["value"] for row in show("set_so_far", key={"tenor": "3M"}).rows] == [1]


def test_a_parameter():
    rows = show("least", overrides={"least.3M": 5}).rows
    assert [tuple(row.values()) for row in rows] == [("1M", 10, None), ("3M", 5, "set for this run")]


def test_a_derived_key_that_places_a_row_nowhere_removes_it():
    body = BOOK.replace("tenor: tenor, bank", "term: text, bank").replace(
        "{half: amount / 2, third: amount / 3}", "{tenor: term}"
    )
    data = {"trades": table("time,term,bank,rate,amount", [TRADES[2], [f"{DAY} 09:00", "2M", "A", "1", "10"]])}
    shown = rulesdsl.show(book(body), "kept", data, date=DAY, step=2)
    assert (lines(shown.rows), lines(shown.removed)) == ([2], [3])


@pytest.mark.parametrize(
    ("name", "more", "told"),
    [
        ("kep", {}, "Did you mean `kept`?"),
        ("fix", {}, "rulesdsl explain"),
        ("kept", {"step": 5}, "to 4"),
        ("kept", {"step": -1}, "to 4"),
        ("level", {"step": 1}, "Leave out --step"),
        ("kept", {"key": {"tenr": "1M"}}, "Did you mean `tenor`?"),
        ("kept", {"key": {"tenor": "9Y"}}, "1M, 3M"),
    ],
)
def test_refusals(name, more, told):
    assert told in refusal(show, name, **more).remedy


def test_the_command(cli, tmp_path):
    (tmp_path / "trades.csv").write_text(DATA["trades"].text.replace("=B", "B\x1b[2J"))
    arguments = ["show", book(BOOK), "kept", "--data", tmp_path, "--date", DAY]
    code, out, _ = cli(*arguments, "--step", 3)
    assert code == 0
    assert "Removed by step 3: 1 row" in out and "After step 3: 3 rows" in out and "\x1b" not in out
    assert lines(json.loads(cli(*arguments, "--format", "json")[1])["rows"]) == [5, 6]
    assert cli(*arguments, "--out", tmp_path / "rows.pdf")[0] == 2


def test_an_input_says_how_its_file_was_read(tmp_path):
    text = "Trades\nTime (UTC+9);Desk;Tenor;Rate (bp);Amount\n2024-04-02 18:00;x;1M;12,5;7\n"
    (tmp_path / "trades.csv").write_text(text)
    shown = rulesdsl.show(book(BOOK), "trades", tmp_path, date=DAY, read={"trades.constant.bank": "A"})
    assert [(row["time"], row["rate"]) for row in shown.rows] == [(f"{DAY}T09:00:00+00:00", Decimal("0.125"))]
    (file,) = json.loads(shown.to_json())["files"]
    time, _, bank, rate, _ = file["columns"]
    assert (file["header_line"], file["unread"], bank["source"]) == (2, ["Desk"], "constant")
    assert (rate["headers"], rate["unit"]) == (["Rate (bp)"], "bp")
    assert "+09" in time["zone"]
    assert "header on line 2, semicolon-separated" in shown.to_text()
    assert "basis points; decimal comma" in shown.to_text()


def test_daily_wide_files_are_described_once(tmp_path):
    (tmp_path / "trades").mkdir()
    for day in ("01", "02"):
        (tmp_path / "trades" / f"{day}.csv").write_text(f"time,bank,amount,1M,3M\n2024-04-{day} 09:00,A,5,1,2\n")
    text = rulesdsl.show(book(BOOK), "trades", tmp_path, date=DAY).to_text()
    assert "01.csv and 1 more: 4 rows" in text
    assert '"3M" (column 5)' in text


def test_every_kind_of_step_leaves_the_rows_that_a_run_has():
    keywords = set()
    for examples in sorted((Path(__file__).parents[1] / "conformance").glob("*.examples.yaml")):
        rulebook = load(examples.with_name(examples.name.replace(".examples", "")))
        if not rulebook.sets:
            continue
        job = job_of(rulebook, next(each for each in read_examples(examples) if not each.error))
        run = Run(job)
        run.determine()
        for name, pipeline in rulebook.sets.items():
            view, _ = look_at(job, name, {})
            assert len(view.rows.rows) == run.sets.frame(pipeline, Batch((job.days[-1],))).height, name
            assert as_text(view).startswith(f"Set {name} on ")
            keywords |= {step.keyword for step in view.steps}
    assert set(STEPS) - keywords <= {"latest"}  # which `kept` has, above
