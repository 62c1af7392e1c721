"""Data files as Windows names, packs and holds them."""

import gc
import os
import zipfile
from pathlib import Path, PurePosixPath, PureWindowsPath

import polars as pl
import pytest

import rulesdsl
from rulesdsl.reading.archives import members
from rulesdsl.reading.files import natural_order
from rulesdsl.reading.problem_log import Log
from tests.reading.inputs import declare, read
from tests.reading.test_workbooks import write_ods, write_xls, write_xlsx


@pytest.mark.parametrize("kind", [PurePosixPath, PureWindowsPath])
def test_files_are_read_in_one_order_on_every_system(kind):
    names = ["day/a.csv", "day=2/a.csv", "day=10/a.csv"]
    assert sorted(map(kind, reversed(names)), key=natural_order) == list(map(kind, names))


@pytest.mark.parametrize("separator", ["/", "\\"])
def test_a_zip_file_from_japanese_windows(tmp_path, monkeypatch, separator):
    path = tmp_path / "data.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("dir|", "")
        archive.writestr("dir|XX.csv", "rate\n1\n")
    # In Shift-JIS, the second byte of 表 is that of a backslash.
    path.write_bytes(path.read_bytes().replace(b"XX.csv", "表.csv".encode("cp932")).replace(b"dir|", b"dir\\"))
    log = Log()
    with monkeypatch.context() as patch:
        patch.setattr(os, "sep", separator)
        (member,) = members(path, "rates", None, log)
    assert (member.name, log.warnings) == (f"{path}/dir/表.csv", [])


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="Only Linux lists the open files there")
def test_no_file_stays_open_after_a_reading_or_a_refusal(tmp_path):
    """Windows would let nobody save or replace it, while a preview or a caller's program lasted."""
    for write, extension in ((write_xlsx, "xlsx"), (write_xls, "xls"), (write_ods, "ods")):
        write(tmp_path / f"rates.{extension}", {"Sheet": [["rate", "word"], [1, "A"]]}, ())
    frame = pl.DataFrame({"rate": [1], "word": ["A"]})
    frame.write_parquet(tmp_path / "rates.parquet")
    frame.write_ndjson(tmp_path / "rates.jsonl")
    frame.write_csv(tmp_path / "rates.csv")
    with zipfile.ZipFile(tmp_path / "rates.zip", "w") as archive:
        archive.write(tmp_path / "rates.csv", "rates.csv")
    kept = []
    gc.disable()
    try:
        for path in tmp_path.iterdir():
            kept.append(read(declare(rate="number"), path))
            for unfit in (declare(absent="number"), declare(word="number")):
                with pytest.raises(rulesdsl.RulesError) as refused:
                    read(unfit, path)
                kept.append(refused)
        opened = [os.path.realpath(each) for each in Path("/proc/self/fd").iterdir()]
        mapped = Path("/proc/self/maps").read_text("utf-8").splitlines()
    finally:
        gc.enable()
    assert [each for each in opened + mapped if str(tmp_path) in each] == []
