"""Small rulebooks and inputs, written in the test that needs them."""

import csv
import io
import shutil
import tempfile
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

import rulesdsl
from rulesdsl.compiler.files import BUNDLED
from rulesdsl.reading.reader import TextSource

HEADER = "format: 1\nid: test\ntitle: Test\nin_force: {from: 2020-01-01}\ntime_zone: UTC\ncalendar: {weekend: []}\n"
PLACES = 80
# Its heading on an explanation's page. Until the page's script has drawn one, every fixing is visible.
CHOSEN_FIXING = "section.fixing[data-drawn]:visible h2"
_FOLDER = tempfile.TemporaryDirectory()


@cache
def book(body, header=HEADER):
    path = Path(tempfile.mkdtemp(dir=_FOLDER.name), "rulebook.yaml")
    path.write_text(header + body, encoding="utf-8")
    return path


def benchmarks(**formulas):
    """A benchmark for each formula, published so finely that `floored` can be compared with it."""
    rounding = f"{{unit: number, places: {PLACES}, mode: floor}}"
    lines = (
        f"  {name}:\n    rounding: {rounding}\n    levels:\n      - id: 1\n        value: >-\n          {text}\n"
        for name, text in formulas.items()
    )
    return "benchmarks:\n" + "".join(lines)


def floored(number):
    return None if number is None else Fraction(Fraction(number) * 10**PLACES // 1, 10**PLACES)


def by_name(results):
    return {(f.benchmark, f.date): None if f.value is None else Fraction(f.value) for f in results}


def table(header, rows):
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [header.split(","), *([format(c, "f") if hasattr(c, "as_tuple") else c for c in row] for row in rows)]
    )
    return TextSource("data.csv", buffer.getvalue())


def refusal(function, *arguments, **keywords):
    with pytest.raises(rulesdsl.RulesError) as caught:
        function(*arguments, **keywords)
    return caught.value.problems[0]


def sample_copy(id, folder):
    return Path(shutil.copytree(BUNDLED / id / "sample", folder))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
