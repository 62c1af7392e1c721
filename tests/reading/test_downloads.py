"""Blanks, times, notes and containers, as publishers write them. The figures are made up."""

import json
import zipfile
from datetime import date

import pytest

from rulesdsl.reading import limits
from rulesdsl.reading.reader import find
from tests.reading.inputs import declare, faults, offered, outcome, percent, problems, refusals, utc, values, warnings

RATES = declare(date="date", rate="percent")
WIDE = declare(date="date", tenor="tenor", rate="percent")
FIRST, SECOND = date(2024, 4, 1), date(2024, 4, 2)
ROWS = [(FIRST, percent("1.5")), (SECOND, percent("1.25"))]
LINES = "2024-04-01,1.5\n2024-04-02,1.25\n"


def test_following_the_remedies_for_blanks():
    text = "date,1M,3M\n2024-04-01,ND,2\n2024-04-02,1,#N/A N/A\n"
    options = offered(problems(WIDE, text)[0])[0]
    options = offered(problems(WIDE, text, options)[0])[0]
    assert outcome(WIDE, text, options) == ([(FIRST, "3M", percent(2)), (SECOND, "1M", percent(1))], [])
    text = f"date,rate\n{LINES}2024-04-03,.\n"
    for given in ({}, {"blank": "."}):
        assert outcome(RATES, text, given | offered(problems(RATES, text, given)[0])[0]) == (ROWS, [])
    assert values("optional number", "-999", "3", options={"blank": "-999"}) == [None, 3]


def test_na_in_a_text_column():
    spec, text = declare(id="number", country="optional text"), "id,country\n1,NA\n"
    (warning,) = warnings(spec, text)
    assert [outcome(spec, text, each) for each in offered(warning)] == [([(1, "NA")], []), ([(1, None)], [])]


@pytest.mark.parametrize("count", ["1711939500", "1711939500000", "1711939500000000", "1711939500000000000"])
def test_epochs(count):
    assert values("timestamp", count) == [utc("2024-04-01T02:45")]
    steps = [str(int(count) + n) for n in range(limits.BULK_TEXTS)]
    assert values("timestamp", *steps)[-1] == utc("2024-04-01T02:45", 399 * 10 ** (19 - len(count)))


def test_other_times():
    assert values("timestamp", "1711939500.25") == [utc("2024-04-01T02:45", 250_000_000)]
    assert refusals("timestamp", "2024040111", "171193950") == ["bad-timestamp"] * 2
    assert values("date", "1711929600000") == [FIRST]
    spec, text = declare(id="text", time="timestamp"), "id,time\nA,20240401-02:45:00.000\n"
    assert outcome(spec, text) == ([("A", utc("2024-04-01T02:45"))], ["assumed-zone"])
    assert outcome(spec, text, {"zone": "Asia/Tokyo"}) == ([("A", utc("2024-03-31T17:45"))], [])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("date,time,id\n2024-04-01,11:45,A\n", {}),
        ("Start Date,Trade Date,Trade Time,id\n2024-04-03,20240401,114500,A\n", {"column.time": "Trade Time"}),
        ("日付,時刻,id\n2024/4/1,11時45分,A\n", {}),
        ("On,At (UTC),id\n1 Apr 2024,02:45,A\n", {"column.time": "On+At"}),
        ("Year,Month,Day,Time,id\n2024,4,1,11:45,A\n", {}),
        ("date,time,id\n2024-04-09,2024-04-01 11:45,A\n", {}),
    ],
)
def test_a_timestamp_in_several_columns(text, options):
    assert outcome(declare(id="text", time="timestamp"), text, options) == ([("A", utc("2024-04-01T02:45"))], [])


def test_dates_in_parts_and_months():
    assert outcome(RATES, "年,月,日,rate\n2024,4,1,1.5\n2024,4,2,1.25\n") == (ROWS, [])
    assert outcome(RATES, "D,M,Y,rate\n1,Apr,2024,1.5\n", {"column.date": "Y+M+D"}) == (ROWS[:1], [])
    assert outcome(RATES, "year,month,rate\n2024,4,1.5\n") == (ROWS[:1], [])
    assert values("date", "2024-04", "2024M04", "Apr 2024", "2024年4月", "202404", "04/2024") == [FIRST] * 6
    assert refusals("date", "2024-04-01", "2024-04") == refusals("date", "201104") == ["bad-date"]
    assert values("date", "201104", "Apr-11", options={"dates": "months"}) == [date(2011, 4, 1)] * 2


@pytest.mark.parametrize(
    "text",
    [
        f"date,rate\nUnit,Percent\nMultiplier,1\nUpdated,2024-04-03\n{LINES}",
        f"date,rate\n{LINES}\nSource: made up, in part, by hand\n1) Revised",
        f'date,rate\nFrequency,Daily\n{LINES}"A note\nof two lines"\n',
    ],
)
@pytest.mark.parametrize("piece", [8, limits.PIECE_BYTES])
def test_notes_are_skipped_with_one_warning(text, piece, monkeypatch):
    monkeypatch.setattr(limits, "PIECE_BYTES", piece)
    assert outcome(RATES, text) == (ROWS, ["skipped-notes"])


@pytest.mark.parametrize(
    ("lines", "line"),
    [
        (f"{LINES}2024-04-3x,oops\n", 4),
        (f"{LINES}Total,2.75\n", 4),
        (f"{LINES}2024-0", 4),
        (f"Unit,%\nsoon,1\n{LINES}", 3),
        (f"{LINES}A note,here\n{LINES}", 4),
        (f'"2024-03-29,1\nUnit,%\n{LINES}', 2),
        ("Alder,Birch\n", 2),
    ],
)
def test_a_damaged_row_is_no_note(lines, line):
    assert faults(RATES, f"date,rate\n{lines}")[0][1] == line


def test_a_note_that_an_option_drops_earns_no_warning():
    assert outcome(RATES, f"date,rate\n{LINES}Total,\n", {"drop.date": "Total"}) == (ROWS, [])


def test_a_column_is_chosen_by_any_row_of_the_header():
    text = "Made-up Bank\nTitle,Floor rate,Overnight rate\nMultiplier:,1,1\nDay,S1,S2\n"
    text += "2024-04-01,9,1.5\n2024-04-02,9,1.25\n"
    assert outcome(RATES, text, {"column.date": "Day", "column.rate": "Overnight"}) == (ROWS, [])
    assert outcome(RATES, text, {"column.date": "Title", "column.rate": "S2"}) == (ROWS, [])
    assert outcome(RATES, text, {"column.date": "1", "column.rate": "Overnight"}) == (ROWS, ["skipped-notes"])
    assert outcome(WIDE, ",1M\ndate,LAST\n2024-04-01,1\n") == ([(FIRST, "1M", percent(1))], [])
    (problem,) = problems(RATES, text, {"column.date": "Day", "column.rate": "rate"})
    assert "2 for" in problem.remedy and "3 for" in problem.remedy


RECORDS = [{"date": "2024-04-01", "rate": 1.5}, {"date": "2024-04-02", "rate": "1.25"}]
PAIRS = [list(each.values()) for each in RECORDS]


@pytest.mark.parametrize(
    ("document", "options"),
    [
        (RECORDS, {}),
        ({"terms": {"url": "x"}, "data": {"rows": RECORDS}, "links": [{"self": "x"}]}, {}),
        (
            {"rows": [{"d": day, "ON.AVG": {"v": rate}} for day, rate in PAIRS]},
            {"column.date": "d", "column.rate": "v"},
        ),
        ({"rows": [{"date": day, "ON.AVG": {"v": rate}} for day, rate in PAIRS]}, {"column.rate": "ON.AVG"}),
        ({"series": [{"id": "A", "rows": RECORDS}, {"id": "B", "rows": RECORDS}]}, {"keep.id": "A"}),
        ([each | {"tags": [{"a": 1}]} for each in RECORDS], {}),
        ({"columns": ["date", "rate"], "data": PAIRS}, {}),
        ([["date", "rate"], *PAIRS], {}),
        ({"date": ["2024-04-01", "2024-04-02"], "rate": [1.5, 1.25]}, {}),
        ({"date": {"0": 1711929600000, "1": 1712016000000}, "rate": {"0": 1.5, "1": 1.25}}, {}),
        ({"by_day": {day: {"rate": rate} for day, rate in PAIRS}}, {}),
        ({"old": RECORDS[:1], "new": RECORDS}, {"sheet": "new"}),
        ({"pad": "x" * 2 * limits.LINE_BYTES, "rows": RECORDS}, {}),
    ],
)
def test_json_documents(document, options, tmp_path):
    for indent in (None, 1):
        (tmp_path / "rates.json").write_text(json.dumps(document, indent=indent))
        assert outcome(RATES, find(tmp_path, "rates"), options) == (ROWS, [])


def test_json_that_is_refused(tmp_path, monkeypatch):
    path = tmp_path / "rates.json"
    for text, code in [
        (json.dumps({"a": RECORDS, "b": RECORDS}), "ambiguous-sheet"),
        (json.dumps(RECORDS)[:-9], "bad-json"),
        (json.dumps([*RECORDS, 3]), "bad-json"),
        ("[" * 100_000, "bad-json"),
    ]:
        path.write_text(text)
        assert faults(RATES, path)[0][0] == code
    monkeypatch.setattr(limits, "DOCUMENT_BYTES", 50)
    path.write_text(json.dumps(RECORDS, indent=1))
    assert faults(RATES, path)[0][0] == "file-too-large"


def zipped(path, **files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name.replace("_", "."), text)
    return path


def test_zip_files(tmp_path):
    path, whole = tmp_path / "rates.zip", f"date,rate\n{LINES}"
    assert outcome(RATES, zipped(path, rates_csv=whole, other_csv="a\n")) == (ROWS, [])
    assert outcome(RATES, zipped(path, a_csv=whole, b_csv="a\n"), {"in_zip": "a*"}) == (ROWS, [])
    zipped(path, d10_json=json.dumps(RECORDS[1:]), d9_json=json.dumps(RECORDS[:1]), readme_txt="Hello")
    assert outcome(RATES, find(tmp_path, "rates")) == (ROWS, ["file-not-read"])
    assert faults(RATES, zipped(path, a_csv="\n" * (limits.GZIP_FREE_BYTES + 1)))[0][0] == "file-too-large"
    path.write_bytes(path.read_bytes()[:200])
    assert faults(RATES, path)[0][0] == "unreadable-file"
    (tmp_path / "rates.csv").write_text(whole)
    assert find(tmp_path, "rates").name == "rates.csv"


def test_a_file_delivered_twice(tmp_path):
    (tmp_path / "a.csv").write_text(f"date,rate\n{LINES}")
    (tmp_path / "b.csv").write_text("date,rate\n2024-04-01,1.5\n2024-04-02,1.26\n")
    assert warnings(RATES, tmp_path) == []
    (tmp_path / "copy.tsv").write_text("rate\tdate\n1.250\t2024/4/2\n1.5\t2024/4/1\n")
    (warning,) = warnings(RATES, tmp_path)
    assert warning.code == "repeated-file" and "a.csv" in warning.message and "copy.tsv" in warning.message
