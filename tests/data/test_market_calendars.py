"""Named and bundled calendars. tools/check_calendars.py holds the bundled ones to other sources over sixty years."""

from datetime import date

import pytest

import rulesdsl
from rulesdsl.compiler.files import bundled_calendars
from rulesdsl.data import calendars
from tests.books import HEADER, benchmarks, book, refusal

# QuantLib 1.44 gives these. Christmas and New Year of 2022 fall at weekends.
CLOSED_IN_2022 = {
    "london": "01-03 04-15 04-18 05-02 06-02 06-03 08-29 09-19 12-26 12-27",
    "mexico-city": "02-07 03-21 04-14 04-15 09-16 11-02 11-21 12-12",
    "new-york": "01-17 02-21 05-30 06-20 07-04 09-05 10-10 11-11 11-24 12-26",
    "sofr": "01-17 02-21 04-15 05-30 06-20 07-04 09-05 10-10 11-11 11-24 12-26",
    "sydney": "01-03 01-26 04-15 04-18 04-25 06-13 08-01 09-22 10-03 12-26 12-27",
    "target": "04-15 04-18 12-26",
    "tokyo": "01-03 01-10 02-11 02-23 03-21 04-29 05-03 05-04 05-05 07-18 08-11 09-19 09-23 10-10 11-03 11-23",
    "toronto": "01-03 02-21 04-15 05-23 07-01 08-01 09-05 09-30 10-10 11-11 12-26 12-27",
    "zurich": "04-15 04-18 05-26 06-06 08-01 12-26",
}


def closed(calendar, start, end, name=None):
    return " ".join(f"{day:%m-%d}" for day in rulesdsl.calendar(calendar, start=start, end=end, name=name))


def with_calendar(calendar, formula="1", more=""):
    return book(more + benchmarks(x=formula), HEADER.replace("{weekend: []}", calendar))


@pytest.mark.parametrize("name", bundled_calendars())
def test_a_year_of_each_bundled_calendar(name):
    assert closed(name, "2022-01-01", "2022-12-31") == CLOSED_IN_2022[name]


def test_a_joint_calendar_and_one_by_name():
    rulebook = with_calendar("[london, new-york]")
    assert closed(rulebook, "2022-05-01", "2022-06-30") == "05-02 05-30 06-02 06-03 06-20"
    assert closed(rulebook, "2022-05-01", "2022-06-30", "new-york") == "05-30 06-20"


def test_a_declared_calendar_hides_a_bundled_one():
    rulebook = with_calendar("london", more="calendars: {london: {closed: [06-01]}}\n")
    assert closed(rulebook, "2022-05-01", "2022-06-30") == "06-01"


def test_extending_a_named_calendar_keeps_its_days_and_is_a_difference():
    base = with_calendar("london")
    variant = base.with_name("variant.yaml")
    variant.write_text("format: 1\nextends: rulebook.yaml\ncalendar: {closed: [06-01]}\n")
    assert closed(variant, "2022-05-01", "2022-06-30") == "05-02 06-01 06-02 06-03"
    (change,) = rulesdsl.diff(base, variant)
    assert "“london” and 1 June" in change.new


def test_the_command(cli):
    code, out, _ = cli("calendar", "target", "--from", "2024-04-01", "--to", "2024-05-01", "--format", "csv")
    assert (code, out) == (0, "date\n2024-04-01\n2024-05-01\n")
    code, _, error = cli("calendar", "londn", "--from", "2024-04-01", "--to", "2024-05-01")
    assert (code, "`london`" in error) == (2, True)


@pytest.mark.parametrize(
    ("calendar", "suggested"),
    [
        ("{country: GB}", "`london`"),
        ("{country: JP, categories: [bank]}", "`tokyo`"),
        ("{country: US}", "`new-york` or `sofr`"),
        ("{country: JP, categories: [public, bank]}", None),
        ("{country: GB, subdivision: SCT}", None),
        ("{country: BR}", None),
    ],
)
def test_a_bare_country(calendar, suggested):
    found = [(each.code, each.severity, suggested in each.remedy) for each in rulesdsl.check(with_calendar(calendar))]
    assert found == ([("bare-country", "warning", True)] if suggested else [])


@pytest.mark.parametrize(
    ("calendar", "formula", "more", "code"),
    [
        ("londn", "1", "", "unknown-name"),
        ("[]", "1", "", "bad-calendar"),
        ("{}", 'day_of(business_day(1, today, "paris"))', "", "unknown-name"),
        ("{}", "day_of(business_day(1, today, place))", "parameters: {place: london}\n", "bad-value"),
        ("a", "1", "calendars: {a: b, b: a}\n", "cycle"),
        ("a", "1", "calendars: {a: {country: XX}}\n", "bad-calendar"),
        ("{}", "1", "calendars: {a: london}\n", "unused"),
        ("{closed: [fifth Monday of May]}", "1", "", "bad-literal"),
        ("{closed: [2024-05-04 or next Monday]}", "1", "", "bad-literal"),
        ("{closed: [05-04 from 2024 until 2023]}", "1", "", "bad-value"),
    ],
)
def test_what_check_finds(calendar, formula, more, code):
    assert rulesdsl.check(with_calendar(calendar, formula, more))[0].code == code


def test_a_record_replays_from_the_days_that_it_stored(tmp_path, monkeypatch):
    rulebook = with_calendar("[target, zurich]", 'day_of(business_day(1, today, "london"))')
    ledger = rulesdsl.Ledger(tmp_path / "rates.ledger")
    ledger.publish(rulebook, date="2024-05-03")
    monkeypatch.setattr(calendars, "_holidays", lambda rules, year: {date(2024, 5, 3)})
    assert refusal(rulesdsl.run, rulebook, date="2024-05-03").code == "closed-day"
    found = ledger.verify()
    assert (found.replayed, list(found.faults), [entry.fixing.value for entry in ledger.values()]) == (1, [], [7])
