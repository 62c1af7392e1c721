"""Finds the years for which the `holidays` package gives only some of a calendar's holidays.

Lunar and other movable holidays come from tables, which often end before the years that the calendar claims to cover.
The package then leaves them out, nearly always in silence. tests/data/test_calendars.py pins what this relies on.
"""

import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import Any

# Catching warnings changes the whole process's state, and blocks of days are worked out on several threads.
_CATCHING = threading.Lock()
# A lunar holiday can miss one Gregorian year, but never this many in a row.
_NEARBY_YEARS = 3


def fill_year(source: Any, year: int) -> list[str]:
    """Has an empty calendar of the package work out a year. Returns a sentence for each thing that it lacks."""
    gaps: list[str] = []
    for name, held in list(vars(source).items()):
        if type(held).__module__.startswith("holidays.") and name.endswith("_calendar"):
            setattr(source, name, _WatchedTables(held, year, gaps))
    with _CATCHING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        source.get(date(year, 1, 1))
    if _lacks_matariki(source, year):
        gaps.append("It has no date for Matariki.")
    said = [str(each.message) for each in caught if each.category is UserWarning]
    return list(dict.fromkeys([*said, *gaps]))


def _lacks_matariki(source: Any, year: int) -> bool:
    """This yearly holiday's table is inside New Zealand's own code, where no look-up can be watched."""
    is_new_zealand = any(kind.__name__ == "NewZealand" for kind in type(source).__mro__)
    return is_new_zealand and "public" in source.categories and year >= 2022 and not source.get_named("Matariki")


class _WatchedTables:
    """Stands in for one of the package's lunar calendars, and notes each holiday sought beyond its table's ends."""

    def __init__(self, tables: object, year: int, gaps: list[str]) -> None:
        self._tables, self._year, self._gaps = tables, year, gaps

    def __getattr__(self, name: str) -> Any:
        look_up = getattr(self._tables, name)
        if not name.endswith(("_date", "_dates")):
            return look_up

        def watched(year: int, *arguments: object, **options: object) -> object:
            if year == self._year and not _reaches(lambda other: look_up(other, *arguments, **options), year):
                holiday = name.rpartition("_")[0].replace("_", " ").title()
                self._gaps.append(f"It has no date for {holiday}.")
            return look_up(year, *arguments, **options)

        return watched


def _reaches(look_up: Callable[[int], object], year: int) -> bool:
    """Whether a holiday's table has a date in this year, or dates on both sides of it."""
    if any(day.year == year for day in _dates_in(look_up(year))):
        return True
    nearby = range(year - _NEARBY_YEARS, year + _NEARBY_YEARS + 1)
    years = [day.year for other in nearby for day in _dates_in(look_up(other))]
    return bool(years) and min(years) <= year <= max(years)


def _dates_in(answer: object) -> Iterator[date]:
    """The tables answer with a date, a date and a flag, or several of either."""
    if isinstance(answer, date):
        yield answer
    elif isinstance(answer, Iterable) and not isinstance(answer, str):
        for part in answer:
            yield from _dates_in(part)
