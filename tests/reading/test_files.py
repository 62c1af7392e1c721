"""The same rows, saved in many ways."""

import gzip
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xlsxwriter
import xlwt

from rulesdsl.problems import RulesError
from rulesdsl.reading.reader import find
from tests.reading.inputs import column, declare, faults, listed, problems, read, warnings

SPEC = declare(date="date", name=column("name", "text", aliases=("銀行",)), tenor="tenor", rate="optional percent")
DAY = date(2024, 4, 1)
CLEAN = "date,name,tenor,rate\n2024-04-01,Société,1M,0.29\n2024-04-01,B,3M,-0.05\n"
ROWS = [(DAY, "Société", "1M", Fraction(29, 10_000)), (DAY, "B", "3M", Fraction(-5, 10_000))]
TEXTS = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "titles": ("Daily rates,,,\n\n" + CLEAN.replace("\n", ",,\n\n") + ",,,\n").encode(),
    "headers": CLEAN.replace("date,name,tenor,rate", " DATE ,Ｎａｍｅ,Tenor,Rate (%)").encode(),
    "no line end": CLEAN.rstrip().encode(),
    "quoted": "".join(",".join(f'"{cell}"' for cell in line.split(",")) + "\n" for line in CLEAN.splitlines()).encode(),
    "wide": "date,name,1m,3 months\n2024-04-01,Société,0.29,-\n2024-04-01,B,,-0.05\n".encode(),
    "json": (
        '{"date": "2024-04-01", "name": "Société", "tenor": "1M", "rate": 0.29}\n'
        '{"rate": -5e-2, "date": "2024-04-01", "name": "B", "tenor": "3M"}\n'
    ).encode(),
}


@pytest.mark.parametrize("how", TEXTS)
def test_text_files(how, tmp_path):
    (path := tmp_path / "rates.csv").write_bytes(TEXTS[how])
    assert listed(read(SPEC, path)) == ROWS
    assert warnings(SPEC, path) == []


def test_shift_jis_with_an_alias(tmp_path):
    (path := tmp_path / "rates.csv").write_bytes(
        "金利の一覧\ndate,銀行,tenor,rate\nR6.4.1,みどり銀行,3ヶ月,▲0.05\n".encode("cp932")
    )
    assert listed(read(SPEC, path)) == [(DAY, "みどり銀行", "3M", Fraction(-5, 10_000))]


def test_tables_and_parquet(tmp_path):
    columns = {
        "date": [DAY, DAY],
        "name": ["Société", "B"],
        "tenor": ["1M", "3M"],
        "rate": [0.29000000000000004, -0.05],
    }
    exact = pl.DataFrame(columns | {"rate": [Decimal("0.29"), Decimal("-0.05")]})
    exact.write_parquet(tmp_path / "rates.parquet")
    indexed = pd.DataFrame(columns).astype({"date": "datetime64[ns]", "rate": "float32"}).set_index("date")
    for source in (
        pl.DataFrame(columns),
        exact.lazy(),
        pd.DataFrame(columns),
        indexed,
        pa.table(columns),
        tmp_path / "rates.parquet",
    ):
        assert listed(read(SPEC, source)) == ROWS


def test_xlsx(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "rates.xlsx") as workbook:
        workbook.add_worksheet("Notes").write(0, 0, "Made up")
        sheet = workbook.add_worksheet("Data")
        sheet.write_row(2, 1, ["date", "name", "tenor", "rate"])
        sheet.merge_range(3, 1, 4, 1, DAY, workbook.add_format({"num_format": "d/m/yyyy"}))
        sheet.write_row(3, 2, ["Société", "1M", 0.29000000000000004])
        sheet.write_row(4, 2, ["B", "3M"])
        sheet.write(4, 4, -0.0005, workbook.add_format({"num_format": "0.00%"}))
    assert listed(read(SPEC, path)) == ROWS


def test_a_failed_formula_is_no_blank(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "rates.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["date", "name", "tenor", "rate"])
        sheet.write_row(1, 0, ["2024-04-01", "B", "3M"])
        sheet.write_formula(1, 3, "=1/0", None, "#DIV/0!")
    assert faults(SPEC, path) == [("not-a-value", 2)]


def test_xls(tmp_path):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("rates")
    for row, cells in enumerate(
        [["date", "name", "tenor", "rate"], [DAY, "Société", "1M", 0.29], [DAY, "B", "3M", -0.0005]]
    ):
        for n, cell in enumerate(cells):
            sheet.write(
                row, n, cell, xlwt.easyxf(num_format_str={DAY: "yyyy-mm-dd", -0.0005: "0.00%"}.get(cell, "General"))
            )
    workbook.save(tmp_path / "rates.xls")
    assert listed(read(SPEC, tmp_path / "rates.xls")) == ROWS


def test_daily_files_in_a_folder_or_glob(tmp_path):
    header, first, second = CLEAN.splitlines(keepends=True)
    (folder := tmp_path / "Rates").mkdir()
    (folder / "day 9.csv").write_text(header + first, "utf-8")
    (folder / "day 10.csv").write_text(header + second, "utf-8")
    assert listed(read(SPEC, find(tmp_path, "rates"))) == listed(read(SPEC, folder / "day*.csv")) == ROWS
    assert read(SPEC, folder).place(1).file.endswith("day 10.csv")
    (tmp_path / "rates.xlsx").touch()
    with pytest.raises(RulesError, match="ambiguous-input"):
        find(tmp_path, "rates")


def test_options_beside_the_file_and_over_it(tmp_path):
    (path := tmp_path / "rates.csv").write_text("When,Who,Three,Kind\n04/01/2024,B,-0.05,real\n04/01/2024,C,9,test\n")
    (tmp_path / "rates.read.yaml").write_text(
        "column: {date: When, name: 2}\nwide: {Three: {tenor: 3M}}\ndrop: {Kind: test}\ndates: day-first\n"
    )
    assert listed(read(SPEC, path, {"dates": "month-first"})) == ROWS[1:]
    assert faults(SPEC, path, {"colum.date": "When"}) == [("unknown-option", None)]


def test_mistakes_come_together_with_their_places():
    text = (
        "date,name,tenor,rate\n2024-04-31,A,1M,0.1\n2024-04-01,,1M,0.1\n"
        "2024-04-01,B,1M,abc\n2024-04-01,C,1M,0,1\n2024-04-01,D"
    )
    found = [(each.code, each.place.line, each.place.column) for each in problems(SPEC, text)]
    assert found == [
        ("bad-date", 2, 1),
        ("missing-value", 3, 12),
        ("bad-number", 4, 17),
        ("extra-cells", 5, 19),
        ("truncated-line", 6, 12),
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("date,name,rate\n2024-04-01,A,1\n", ("missing-column", 1)),
        ("date,name,tenor,rate,Rate\n2024-04-01,A,1M,1,2\n", ("duplicate-column", 1)),
        ("date,name,12M,1Y\n2024-04-01,A,1,2\n", ("duplicate-column", 1)),
        ('date,name,tenor,rate\n2024-04-01,"A,1M,1\n', ("broken-quote", 2)),
        ("date,name,tenor,rate\n2024-04-01,A,1M,1\n2024/4/1,a,1m,2\n", ("duplicate-key", 3)),
    ],
)
def test_a_misshapen_file(text, expected):
    assert faults(declare(unique=["date", "name", "tenor"], **SPEC.columns), text) == [expected]


@pytest.mark.parametrize("header", ["rates", "Price"])
def test_an_optional_column_under_another_header_is_warned_of(header):
    text = CLEAN.replace("rate", header)
    assert [each.code for each in warnings(SPEC, text)] == ["unread-column"]
    assert warnings(SPEC, text, {"constant.rate": "-"}) == []


def test_declared_names_match_with_spaces_for_hyphens():
    spec = declare(kind=["non_prime", "A-1", "A_1"], tenor="tenor")
    assert listed(read(spec, "kind,tenor\nNon Prime,1-2M\nnon-prime,3-M\n")) == [
        ("non_prime", "1-2M"),
        ("non_prime", "3M"),
    ]
    assert faults(spec, "kind,tenor\nA 1,1M\n") == [("unknown-choice", 2)]
