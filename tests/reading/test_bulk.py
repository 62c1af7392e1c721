"""The readers' quick paths against the plain ones, and all of them against damage."""

import gzip
import io
import random

import polars as pl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from rulesdsl.problems import RulesError
from rulesdsl.reading import limits
from rulesdsl.reading.sheet import Cells
from tests.reading.inputs import declare, listed, read

SPEC = declare(time="optional timestamp", name="optional text", rate="optional percent")
TIMES = [
    "2024-03-30T23:59:59",
    "2024-03-31 00:30:00",
    "2024-03-31T02:00:00.5",
    "2024/10/27 01:30:00+01:00",
    "2024-06-01T12:00:00Z",
    "2024-06-01 9:00",
    "",
]
NAMES = [
    "a",
    "A",
    "'-a",
    "b c",
    "BC",
    '"x,y"',
    '"say ""hi"""',
    "é",
    "NA",
    "",
    '"two\nlines"',
    '""',
    '5" disk',
    ' "padded" ',
]
RATES = ["1", "-0.125", "0.1234567890123456", "123456789012345678", "1e-3", "▲1.5", "5%", "", "-"]
FAULTS = [
    "",
    "",
    "",
    "2024-02-30 10:00:00,a,1\n",
    "2024-06-01 24:00:00,a,1\n",
    ",nan,1\n",
    ",a,1.2.3\n",
    ",a,1,2\n",
    ',"a"b,1\n',
    ",a\n",
    ',"x,y"\n',
    ',"open,1\n',
    "\n",
]


def outcome(source):
    try:
        table = read(SPEC, source, time_zone="Europe/London")
    except RulesError as error:
        return error.problems[0].code, error.problems[0].place.line
    return listed(table), [table.place(row).line for row in range(table.height)]


@settings(max_examples=80)
@given(
    st.lists(st.tuples(*map(st.sampled_from, (TIMES, NAMES, RATES))), min_size=1, max_size=30),
    st.sampled_from(FAULTS),
    st.sampled_from([150, 10**6]),
)
def test_bulk_reading_equals_plain_reading(rows, fault, piece):
    text = "time,name,rate\n" + "".join(",".join(row) + "\n" for row in rows) + fault
    plain = outcome(text)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"BULK_BYTES": 0, "BULK_TEXTS": 1, "SAMPLE_TEXTS": 3, "PIECE_BYTES": piece}.items():
            patch.setattr(limits, name, value)
        assert outcome(text) == plain


@pytest.mark.parametrize("different", [3, 1500, 50_000])
def test_coding_a_long_column_loses_nothing(different):
    draw = random.Random(different)
    texts = [str(draw.randrange(different)) for _ in range(60_000)]
    cells = Cells.of_series(pl.Series(texts)).ordered()
    assert cells.expanded().to_list() == texts
    assert cells.texts.to_list() == list(dict.fromkeys(texts))


def test_coding_a_column_of_texts_that_share_slots():
    texts = pl.Series([str(n) for n in range(400_000)])
    alike = texts.filter(texts.hash() % 65_536 < 2).to_list()
    column = alike * 1000
    cells = Cells.of_series(pl.Series(column)).ordered()
    assert (cells.expanded().to_list(), cells.texts.to_list()) == (column, alike)


def saved():
    text = b"time,name,rate\n2024-06-01 09:00:00,Alder,0.125\n2024-06-01 09:01:00,Birch,-0.5\n"
    pl.read_csv(text).write_parquet(parquet := io.BytesIO())
    with xlsxwriter.Workbook(workbook := io.BytesIO(), {"in_memory": True}) as book:
        book.add_worksheet().write_row(0, 0, ["time", "name", "rate"])
    return [
        text,
        text.decode().encode("utf-16"),
        gzip.compress(text),
        pl.read_csv(text).write_ndjson().encode(),
        parquet.getvalue(),
        workbook.getvalue(),
    ]


SAVED = saved()


@settings(max_examples=200)
@given(st.sampled_from(SAVED), st.integers(0, 10**6), st.binary(max_size=3), st.sampled_from([0, 1, 10**6]))
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, content, position, inserted, removed):
    position %= len(content)
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(content[:position] + inserted + content[position + removed :])
    try:
        assert read(SPEC, path).height <= 4
    except RulesError as error:
        assert all(problem.place.file == str(path) for problem in error.problems)
