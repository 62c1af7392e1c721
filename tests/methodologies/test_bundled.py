import csv
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import jsonschema
import pytest
import yaml

import rulesdsl
from rulesdsl.api.rulebooks import load
from rulesdsl.compiler.files import BUNDLED, bundled_ids
from rulesdsl.data.calendars import Calendar


@pytest.mark.parametrize("id", bundled_ids())
def test_it_is_sound_and_its_examples_cover_it(id):
    tested = rulesdsl.test(id)
    assert (rulesdsl.check(id), tested.failures, tested.gaps) == ((), (), ())
    doubts = [each.message for each in rulesdsl.run(id, sample=True).warnings if each.code != "placeholders"]
    # One day of this sample has a single broker, to show the fallback.
    assert doubts == (["Brokers have not reported. (`absent_brokers`, on 2024-04-18.)"] if id == "torf" else [])
    jsonschema.validate(
        yaml.load((BUNDLED / id / "rulebook.yaml").read_text("utf-8"), yaml.BaseLoader), rulesdsl.schema()
    )


@pytest.mark.parametrize("id", ["torf", "jpy-tibor-submission", "euroyen-tibor-submission"])
def test_a_sample_reaches_several_levels(id):
    assert len({fixing.level for fixing in rulesdsl.run(id, sample=True)}) >= 7


def test_submissions_give_the_official_rate(tmp_path):
    rulesdsl.run("jpy-tibor-submission", sample=True).write(path := tmp_path / "submissions.csv")
    with path.open() as file:
        rows = list(csv.DictReader(file))
    official = [
        each
        for each in rulesdsl.run("jpy-tibor", sample=True, inputs={"submissions": path})
        if each.benchmark == "tibor"
    ]
    assert len(official) == 5
    for fixing in official:
        rates = sorted(Decimal(row["value"]) for row in rows if row["tenor"] == fixing.key["tenor"])
        assert len(rates) == 15
        assert fixing.value == (sum(rates[2:-2]) / 11).quantize(Decimal("0.00001"), ROUND_HALF_UP)


@pytest.mark.parametrize(
    ("id", "open_days", "closed_days"),
    [
        (
            "torf",
            "2020-10-01 2020-10-12 2021-07-19 2024-12-30 2024-01-04",
            "2019-04-30 2019-05-02 2021-07-22 2024-12-31 2025-01-03",
        ),
        ("sofr-compounded", "2021-12-31 2025-01-09", "2018-12-05 2021-04-02 2023-04-07 2026-04-03"),
        ("usd-libor", "2006-08-07", "2006-04-17 2006-08-28"),
    ],
)
def test_calendars(id, open_days, closed_days):
    rulebook = load(id)
    calendar = Calendar(rulebook)
    assert [
        day for day in f"{open_days} {closed_days}".split() if calendar.is_open(date.fromisoformat(day))
    ] == open_days.split()
