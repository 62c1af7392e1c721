"""Past each limit comes a quick refusal. Each command runs under a cap on memory and processor time."""

import gzip
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

from tests.books import HEADER, benchmarks

resource = pytest.importorskip("resource")
INPUT = "inputs:\n  t:\n    columns: {x: number}\n" + benchmarks(b="sum(x of t)")
ALIASES = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(12)
)
TEMPLATES = "".join(f"  t{n}:\n    body: [{', '.join([f'use: t{n + 1}'] * 9)}]\n" for n in range(8))
RULEBOOKS = {
    "size": "# " + "x" * 1_000_000,
    "nesting": "description: " + "[" * 500 + "]" * 500,
    "aliases": ALIASES,
    "templates": f"templates:\n{TEMPLATES}  t8:\n    body: [{{id: 1, value: 1}}]\n"
    f"benchmarks: {{b: {{levels: [use: t0]}}}}\n",
    "brackets": benchmarks(b="(" * 4000 + "1" + ")" * 4000),
    "names": "values:\n" + "".join(f"  v{n}: v{n + 1}\n" for n in range(3000)) + "  v3000: 1\n" + benchmarks(b="v0"),
    "squares": "values:\n  v0: 1e100\n"
    + "".join(f"  v{n + 1}: v{n} * v{n}\n" for n in range(40))
    + benchmarks(b="v40"),
    "power": benchmarks(b="power(10, 1e99)"),
    "sequence": benchmarks(b="count(moments(today at 00:00, today at 24:00, 1ms))"),
    "includes": "include: [0.yaml]\n",
}


def refused(folder):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    command = [sys.executable, "-m", "rulesdsl", "run", folder, "--data", folder, "--date", "2024-01-01"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
    assert (done.returncode, done.stdout) == (2, "")
    assert len(done.stderr) < 2000
    return done.stderr


@pytest.mark.parametrize("name", RULEBOOKS)
def test_rulebooks(name, tmp_path):
    (tmp_path / "rulebook.yaml").write_text(HEADER + RULEBOOKS[name])
    for n in range(15):
        (tmp_path / f"{n}.yaml").write_text(f"format: 1\ninclude: [{n + 1}.yaml]\n")
    assert "[too-large]" in refused(tmp_path)


def far_cell(path):
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write(0, 0, "x")
        sheet.write(1_000_000, 16_000, 1)


def packed_workbook(path):
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as member,
    ):
        for _ in range(260):
            member.write(bytes(1 << 20))


@pytest.mark.parametrize(
    ("name", "write", "code"),
    [
        ("t.csv", lambda path: path.write_text("x\n" + "1" * 2_000_000), "line-too-long"),
        ("t.csv", lambda path: path.write_text("x\n1e999999999\n"), "number-too-large"),
        ("t.csv", lambda path: path.write_text("x\n" + "9" * 5000 + "\n"), "number-too-long"),
        ("t.csv", lambda path: path.write_text("x" + ",y" * 3000 + "\n1\n"), "too-many-columns"),
        ("t.csv.gz", lambda path: path.write_bytes(gzip.compress(b"x\n" + b"1\n" * 20_000_000)), "file-too-large"),
        ("t.xlsx", far_cell, "workbook-too-large"),
        ("t.xlsx", packed_workbook, "workbook-too-large"),
    ],
)
def test_data(name, write, code, tmp_path):
    (tmp_path / "rulebook.yaml").write_text(HEADER + INPUT)
    write(tmp_path / name)
    assert f"[{code}]" in refused(tmp_path)
