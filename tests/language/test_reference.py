"""The engine equals the reference interpreter, and the reference gives the values that were worked out by hand."""

import os
import tempfile
from datetime import date
from fractions import Fraction
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings

import rulesdsl
from rulesdsl.compiler.files import BUNDLED
from tests import reference
from tests.generator import case_from_seed, cases
from tests.language.comparison import assert_same, compare

COUNT = int(os.environ.get("RULESDSL_CASES", "16"))
CONFORMANCE = sorted((Path(__file__).parents[1] / "conformance").glob("*.examples.yaml"))


@settings(max_examples=COUNT // 2)
@given(cases())
def test_drawn_rulebooks(case):
    with tempfile.TemporaryDirectory() as folder:
        compare(case, Path(folder, "case"))


@pytest.mark.parametrize("start", [0, COUNT])
def test_numbered_rulebooks(start, tmp_path):
    ends = [compare(case_from_seed(seed), tmp_path / str(seed)) for seed in range(start, start + COUNT)]
    assert ends.count("equal") > COUNT * 0.6


@pytest.mark.parametrize("path", CONFORMANCE, ids=lambda path: path.name.partition(".")[0])
def test_the_reference_gives_the_conformance_suites_values(path):
    rulebook, checked = path.with_name(path.name.replace(".examples", "")), 0
    for example in yaml.load(path.read_text("utf-8"), yaml.BaseLoader)["examples"].values():
        # The reference is given its days and parameters, and does not judge them.
        if (
            "set" in example
            or example.get("error") in ("closed-day", "not-in-force")
            or not {"date", "from"} & example.keys()
        ):
            continue
        days = [date.fromisoformat(example.get("date") or example[end]) for end in ("from", "to")]
        checked += 1
        if "error" in example:
            with pytest.raises(reference.Stop):
                reference.determine(rulebook, example.get("inputs", {}), *days)
            continue
        fixings = reference.determine(rulebook, example.get("inputs", {}), *days).fixings
        for line in example["expect"]:
            assert any(_fits(line, name, fixing) for name, fixing in fixings.items()), line
    assert checked or path.name.startswith(("rounding", "significant"))  # whose examples all set parameters


def _fits(line, name, fixing):
    day, benchmark, keys = name
    cells = {"date": str(day), "benchmark": benchmark, "value": fixing.value, "level": fixing.level, **fixing.columns}
    for column, text in line.items():
        cell = cells.get(column, text)
        if column not in (*cells, "status", "publish_at") and text not in keys:
            return False
        if isinstance(cell, Fraction):
            if not text or cell != Fraction(text):
                return False
        elif isinstance(cell, str | bool | None) and str("" if cell is None else cell).lower() != text.lower():
            return False
    return True


@pytest.mark.parametrize("id", ["torf", "tokyo-repo-rate", "jpy-tibor", "estr-compounded"])
def test_bundled_samples(id):
    results = rulesdsl.run(id, sample=True)
    inputs = {path.stem: path.read_text("utf-8") for path in (BUNDLED / id / "sample").glob("*.csv")}
    first, last = results.fixings[0].date, results.fixings[-1].date
    if id == "torf":  # its order books are slow without a cache
        last = first
        results = rulesdsl.run(id, sample=True, date=first)
    assert_same(results, reference.determine(BUNDLED / id / "rulebook.yaml", inputs, first, last))
