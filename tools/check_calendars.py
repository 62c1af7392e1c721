"""Holds the bundled calendars and the day counts to QuantLib, and the calendars to real days of publication.

    pip install --target /some/scratch QuantLib
    PYTHONPATH=/some/scratch python tools/check_calendars.py [FOLDER OF PUBLISHED FILES]

It exits with 1 if there is a difference that docs/calendars.md does not list.
"""

import csv
import importlib
import random
import sys
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import rulesdsl
from rulesdsl.compiler.market_calendars import bundled_calendar
from rulesdsl.data.calendars import OpenDays
from rulesdsl.functions.dates import calendar_days, end_of_month
from rulesdsl.functions.day_counts import year_fraction, year_fraction_to_maturity

ql: Any = importlib.import_module("QuantLib")
FIRST, LAST = date(2002, 1, 1), date(2060, 12, 31)
THEIRS = {
    "tokyo": ql.Japan(),
    "london": ql.UnitedKingdom(ql.UnitedKingdom.Settlement),
    "target": ql.TARGET(),
    "new-york": ql.UnitedStates(ql.UnitedStates.FederalReserve),
    "sofr": ql.UnitedStates(ql.UnitedStates.SOFR),
    "zurich": ql.Switzerland(),
    "toronto": ql.Canada(ql.Canada.Settlement),
    "sydney": ql.Australia(ql.Australia.Settlement),
    "mexico-city": ql.Mexico(),
}
KNOWN_DIFFERENCES = {
    "tokyo": "2003-05-06",
    "sydney": "2004-04-26 2010-04-26 2026-04-27 2027-04-26",
    "mexico-city": "2004-11-02 2005-11-02 2006-03-20 2006-03-21 2006-12-01 2010-09-17",
}
# For each calendar: a file, the format of the dates in its first column, and the column that holds the rate.
PUBLISHED = {
    "tokyo": ("tona.csv", "%Y/%m/%d", 1),
    "target": ("estr.csv", "%Y-%m-%d", 2),
    "sofr": ("sofr.csv", "%m/%d/%Y", 2),
    "mexico-city": ("tiie.csv", "%m/%d/%Y", 2),
}


def their_date(day: date) -> Any:
    return ql.Date(day.day, day.month, day.year)


def differing_days(name: str, open_days: set[date], first: date, last: date) -> list[str]:
    closed = set(rulesdsl.calendar(name, start=first, end=last))
    ours = {day for day in calendar_days(first, last) if day.weekday() < 5 and day not in closed}
    return sorted(map(str, ours ^ open_days))


def days_with_a_rate(path: Path, date_format: str, column: int) -> Iterator[date]:
    for row in csv.reader(path.read_text("latin-1").splitlines()):
        try:
            day = datetime.strptime(row[0], date_format).date()
        except (ValueError, IndexError):
            continue  # a heading
        if any(character.isdigit() for character in row[column]):
            yield day


def differing_day_counts(periods: int) -> list[str]:
    chooser, found = random.Random(1), []
    clock: Any = OpenDays(bundled_calendar("london"), {})
    counters = {
        "act/360": ql.Actual360(),
        "act/365": ql.Actual365Fixed(),
        "act/act": ql.ActualActual(ql.ActualActual.ISDA),
        "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
        "30e/360": ql.Thirty360(ql.Thirty360.European),
        "30e/360 isda": ql.Thirty360(ql.Thirty360.ISDA),
        "business/252": ql.Business252(THEIRS["london"]),
    }
    for _ in range(periods):
        days = [date(2020, 1, 1) + timedelta(chooser.randrange(1900)) for _ in range(2)]
        start, end = sorted(end_of_month(day) if chooser.random() < 0.5 else day for day in days)
        if start == end:
            continue
        cases = [(basis, year_fraction(clock, start, end, basis), counter) for basis, counter in counters.items()]
        at_maturity = year_fraction_to_maturity(clock, start, end, "30e/360 isda", end)
        cases.append(("30e/360 isda to maturity", at_maturity, ql.Thirty360(ql.Thirty360.ISDA, their_date(end))))
        for basis, ours, counter in cases:
            if abs(ours - counter.yearFraction(their_date(start), their_date(end))) > 1e-12:
                found.append(f"{basis} from {start} to {end}")
    return found


def main() -> int:
    unexpected = differing_day_counts(5000)
    print(f"day counts: {len(unexpected)} differ from QuantLib {ql.__version__}")
    for name, theirs in THEIRS.items():
        open_days = {day for day in calendar_days(FIRST, LAST) if theirs.isBusinessDay(their_date(day))}
        differing = differing_days(name, open_days, FIRST, LAST)
        print(f"{name}: {len(differing)} days differ from QuantLib, {FIRST} to {LAST}")
        unexpected += [f"{name} {day}" for day in differing if day not in KNOWN_DIFFERENCES.get(name, "")]
    if len(sys.argv) > 1:
        for name, (file, date_format, column) in PUBLISHED.items():
            days = set(days_with_a_rate(Path(sys.argv[1], file), date_format, column))
            differing = differing_days(name, days, min(days), max(days))
            print(f"{name}: {len(differing)} days differ from {file}, {min(days)} to {max(days)}")
            unexpected += [f"{name} {day} in {file}" for day in differing]
    for difference in unexpected:
        print(f"unexpected: {difference}")
    return 1 if unexpected else 0


if __name__ == "__main__":
    sys.exit(main())
