"""Files that are easily read with a wrong value, time or key, or with a row too few."""

import gzip
import json
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tests.reading.inputs import column, declare, faults, offered, outcome, percent, refusals, utc, values, warnings

DAY = date(2024, 4, 1)
RATES = declare(date="date", rate="percent")
YEN = declare(id="text", amount=column("amount", "number", scale=1))
MILLIONS = declare(id="text", amount=column("amount", "number", scale=10**6))
STAMPED = declare(id="text", time="timestamp")
ELEVEN_IN_TOKYO, ELEVEN_IN_UTC = utc("2024-07-01T02:00"), utc("2024-07-01T11:00")


def test_a_forward_period_is_not_the_sum_of_its_parts():
    assert values("tenor", "1Y6M", "3M3M", "6M1Y") == ["18M", "3M3M", "6M1Y"]


@pytest.mark.parametrize("text", ["2404011145", "2024040111450012"])
def test_a_date_and_time_run_together_are_no_count_since_1970(text):
    assert refusals("timestamp", text) == ["bad-timestamp"]


def test_a_spreadsheets_count_of_days_is_no_time_of_day():
    assert faults(STAMPED, "id,Date,Time\nA,2024-05-01,45413.48958\n") == [("bad-timestamp", 2)]
    assert outcome(STAMPED, "id,Date,Time\nA,2024-05-01,45413.000\n") == ([("A", utc("2024-04-30T19:54:13"))], [])


def test_a_point_in_euros_may_group_thousands():
    assert refusals("number", "1.500 €") == ["ambiguous-decimal"]
    assert values("number", "1.500 €", "2,50 €") == [1500, 2.5]


def test_a_date_in_parts_keeps_their_order():
    rows, _ = outcome(RATES, "Year,Month,Day,rate\n24,4,15,1\n99,1,2,1\n", {"dates": "day-first"})
    assert [row[0] for row in rows] == [date(2024, 4, 15), date(1999, 1, 2)]
    assert faults(RATES, "Year,Month,D,rate\n2024,4,15,1\n") == [("missing-column", 1)]


@pytest.mark.parametrize(
    ("zone", "hour"),
    [
        ("GMT/BST", 10),
        ("Greenwich Mean Time", 11),
        ("Eastern Standard Time", 15),
        ("Central Time", 16),
        ("北京時間", 3),
    ],
)
def test_a_zone_by_its_full_name(zone, hour):
    assert outcome(STAMPED, f"id,Time ({zone})\nA,2024-07-01 11:00\n") == ([("A", utc(f"2024-07-01T{hour:02}:00"))], [])


@pytest.mark.parametrize(
    ("text", "expected", "codes"),
    [
        ("id,Date (UTC),Time\nA,2024-07-01,11:00\n", ELEVEN_IN_UTC, []),
        ("Time zone,UTC\ntime,id\n2024-07-01 11:00,A\n", ELEVEN_IN_UTC, []),
        ("Unit,London\nid,time,unit\nA,2024-07-01 11:00,London\n", ELEVEN_IN_TOKYO, []),
        ("All times are London time\nid,time\nA,2024-07-01 11:00\n", ELEVEN_IN_TOKYO, ["unclear-zone"]),
        ("Office,London\nid,time\nA,2024-07-01 11:00\n", ELEVEN_IN_TOKYO, []),
        ("id,time,timezone\nA,2024-07-01 11:00 am,UTC\n", ELEVEN_IN_TOKYO, ["unclear-zone"]),
        ("id,time,timezone\nA,2024-07-01 11:00,JST\n", ELEVEN_IN_TOKYO, []),
        ("id,time,timezone\nA,2024-07-01 12:00+01:00,Europe/London\n", ELEVEN_IN_UTC, []),
    ],
)
def test_which_cells_state_a_zone(text, expected, codes):
    assert outcome(STAMPED, text) == ([("A", expected)], codes)


@pytest.mark.parametrize(
    ("text", "expected", "codes"),
    [
        ("Unit:,Basis points\ndate,bank,rate\n2024-04-01,A,20\n", "0.2", []),
        ("Unit:,Basis points\ndate,change,rate\n2024-04-01,1,20\n", "20", ["unclear-unit"]),
        ("date,rate,change\n,,in bp\n2024-04-01,20,1\n", "20", []),
        ("date,rate,remark\n,,(単位:bp)\n2024-04-01,20,late\n", "0.2", []),
        (",,(in bp)\ndate,rate,change\n2024-04-01,20,1\n", "20", ["unclear-unit"]),
        ("(単位:bp、%)\ndate,rate,change\n2024-04-01,20,1\n", "20", []),
        ("(単位:0.01%)\ndate,rate\n2024-04-01,20\n", "20", ["unclear-unit"]),
        ("In hundredths of a percent\ndate,rate\n2024-04-01,20\n", "20", ["unclear-unit"]),
        ("date,rate,unit\n2024-04-01,20,bp\n", "20", ["unclear-unit"]),
        ("date,rate,unit\n2024-04-01,20,Percent\n", "20", []),
    ],
)
def test_which_cells_state_a_unit(text, expected, codes):
    assert outcome(RATES, text) == ([(DAY, percent(expected))], codes)


@pytest.mark.parametrize(
    ("title", "expected", "codes"),
    [
        ('"Unit: 10,000 yen"', 50_000, []),
        ("In units of 100 million yen", 500_000_000, []),
        ("Unit: millions\nCount,1", 5_000_000, []),
        ("Trades over JPY 100 million", 5, []),
        ("Unit: hundreds of millions of yen", 5, ["unclear-scale"]),
        ("Minimum size,JPY 100 million", 5, ["unclear-scale"]),
        ("取引単位:1億円", 5, ["unclear-scale"]),
    ],
)
def test_which_titles_state_a_scale(title, expected, codes):
    assert outcome(YEN, f"{title}\nid,amount,desk\nA,5,x\n") == ([("A", expected)], codes)


def test_a_title_in_ones_over_a_column_in_millions():
    assert outcome(MILLIONS, "(単位:円)\nid,amount\nA,5\n") == ([("A", 5)], ["unclear-scale"])


def test_options_apply_to_a_constant():
    options = {"constant.rate": "20", "unit.rate": "bp", "constant.time": "2024-07-01 11:00", "zone": "UTC"}
    spec = declare(id="text", time="timestamp", rate="percent")
    assert outcome(spec, "id\nA\n", options) == ([("A", ELEVEN_IN_UTC, percent("0.2"))], [])


def test_a_row_is_not_lost_to_the_header_in_silence():
    text, by_number = "2024-04-01,7\n2024-04-02,8\n", {"column.date": "1", "column.rate": "2"}
    (taken,) = warnings(RATES, text, by_number)
    assert outcome(RATES, text, by_number | offered(taken)[0]) == (
        [(DAY, percent(7)), (date(2024, 4, 2), percent(8))],
        [],
    )
    (sorted_in,) = warnings(RATES, f"{text}date,rate\n")
    assert (sorted_in.code, sorted_in.place.line, offered(sorted_in)) == ("skipped-notes", 2, [{"header": "3"}])
    assert outcome(RATES, f"{text}date,rate\n", {"header": "3"}) == ([], [])


@pytest.mark.parametrize(("bare", "codes"), [("0.0045", ["mixed-formats"]), ("0.46", []), ("0", [])])
def test_a_days_file_that_has_lost_its_percentages(tmp_path, bare, codes):
    (tmp_path / "1.csv").write_text(f"date,rate\n2024-04-01,{bare}\n", encoding="utf-8")
    (tmp_path / "2.csv").write_text("date,rate\n2024-04-02,0.45%\n", encoding="utf-8")
    assert outcome(RATES, tmp_path) == ([(DAY, percent(bare)), (date(2024, 4, 2), percent("0.45"))], codes)


@pytest.mark.parametrize("name", ["april.csv.read.yaml", "rates.read.yaml.txt"])
def test_options_under_a_wrong_name(tmp_path, name):
    (tmp_path / "april.csv").write_text("date,rate\n2024-04-01,20\n", encoding="utf-8")
    for each in (name, "trades.read.yaml"):
        (tmp_path / each).write_text("unit: {rate: bp}", encoding="utf-8")
    assert [(each.code, each.place.file) for each in warnings(RATES, tmp_path / "april.csv")] == [
        ("file-not-read", str(tmp_path / name))
    ]


@pytest.mark.parametrize("options", [{}, {"in_zip": "rates/*"}])
def test_what_a_zip_file_holds_for_the_input_is_read_or_warned_of(tmp_path, options):
    path = tmp_path / "all.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("rates/1.csv", "date,rate\n2024-04-01,1\n")
        archive.writestr("rates/2.csv.gz", gzip.compress(b"date,rate\n2024-04-02,1\n"))
        archive.writestr("rates.read.yaml", "unit: {rate: bp}")
        archive.writestr("trades.csv", "id\n")
    unread = [each.place.file for each in warnings(RATES, path, options)]
    assert unread == [f"{path}/rates/2.csv.gz", f"{path}/rates.read.yaml"]


def test_what_a_json_document_says_around_its_rows(tmp_path):
    path = tmp_path / "rates.json"
    rows = [{"of": {"date": "2024-04-01"}, "rate": 20}]
    path.write_text(json.dumps({"date": "2024-04-05", "unit": "bp", "rows": rows}), encoding="utf-8")
    assert outcome(RATES, path) == ([(date(2024, 4, 5), percent(20))], ["unread-column", "unclear-unit"])
    assert outcome(RATES, path, {"column.date": "of.date", "unit.rate": "bp"}) == ([(DAY, percent("0.2"))], [])
    assert outcome(RATES, path, {"column.date": "date", "unit.rate": "percent"})[1] == []


def test_lists_and_short_floats_as_pandas_holds_them():
    table = pd.DataFrame(
        {
            "a": [np.array(["x", "y"])],
            "b": pd.Series([["x", "y"]], dtype=pd.ArrowDtype(pa.list_(pa.string()))),
            "rate": pd.Categorical(np.array([0.1], dtype="float32")),
        }
    )
    rows, _ = outcome(declare(a="list", b="list", rate="percent"), table)
    assert rows == [(("x", "y"), ("x", "y"), percent("0.1"))]
