"""A year of which the `holidays` package has only a part."""

import warnings
from datetime import date

import holidays
import pytest

import rulesdsl
from tests.books import HEADER, benchmarks, book, refusal


def counting(calendar, year, first="2020-01-01"):
    header = HEADER.replace("{weekend: []}", calendar).replace("2020-01-01", first)
    return book(benchmarks(days=f"count(business_days({year}-01-01, {year}-12-31))"), header)


@pytest.mark.parametrize(
    ("calendar", "code", "holiday", "last_known"),
    [
        ("country", "IN", "Diwali", 2035),  # of which the package warns
        ("market", "XNSE", "Diwali", 2035),
        ("country", "MU", "Shiva", 2035),
        ("country", "FJ", "Diwali", 2035),
        ("country", "NZ", "Matariki", 2052),
        ("market", "XNZE", "Matariki", 2052),
    ],
)
def test_a_year_is_refused_exactly_if_the_package_has_lost_a_yearly_holiday(calendar, code, holiday, last_known):
    def has_it(year):
        with warnings.catch_warnings(action="ignore"):
            return bool(getattr(holidays, code)(years=year, language="en_US").get_named(holiday))

    lacking = next(year for year in range(last_known, 2101) if not has_it(year))
    assert has_it(last_known)
    assert rulesdsl.run(counting(f"{{{calendar}: {code}}}", last_known), {}, date="2024-01-10").fixings[0].value > 200
    problem = refusal(rulesdsl.run, counting(f"{{{calendar}: {code}}}", lacking), {}, date="2024-01-10")
    assert (problem.code, f"`{code}` in {lacking}" in problem.message) == ("incomplete-calendar", True)


def test_a_year_before_a_table_begins_is_refused_and_check_only_warns():
    rulebook = counting("{country: GY}", 2024, first="1995-01-03")
    assert [(each.code, each.severity) for each in rulesdsl.check(rulebook)] == [("incomplete-calendar", "warning")]
    assert len(rulesdsl.run(rulebook, {}, date="2024-01-10")) == 1
    assert refusal(rulesdsl.run, rulebook, {}, date="1995-01-10").code == "incomplete-calendar"


@pytest.mark.parametrize("code", ["JP", "US", "GB", "CN", "HK", "KR", "SG", "TH", "IL", "SA", "ID", "MY", "IR"])
def test_a_complete_year_has_the_packages_own_days(code):
    closed = getattr(holidays, code)(years=2033)
    days = map(date.fromordinal, range(date(2033, 1, 1).toordinal(), date(2034, 1, 1).toordinal()))
    (fixing,) = rulesdsl.run(counting(f"{{country: {code}, weekend: []}}", 2033), {}, date="2024-07-23")
    assert fixing.value == sum(day not in closed for day in days)
