"""Dates as people write them."""

import re
from datetime import date
from functools import partial

from rulesdsl.reading.cells.conventions import Convention
from rulesdsl.reading.problem_log import BadCell

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    spelling: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for spelling in (name, name[:3], name[:4])
}
_ERA_STARTS = (
    ("m", "明治", date(1868, 1, 1)),
    ("t", "大正", date(1912, 7, 30)),
    ("s", "昭和", date(1926, 12, 25)),
    ("h", "平成", date(1989, 1, 8)),
    ("r", "令和", date(2019, 5, 1)),
)
_ERAS = {spelling: start for letter, name, start in _ERA_STARTS for spelling in (letter, name, name[0])}

_YEAR_FIRST = re.compile(r"([0-9]{4}) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2}) ?日?")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_SERIAL = re.compile(r"[0-9]{5}(?:[.,]0+)?")
_ERA = re.compile(r"([a-z]|[^\0-\x7f]{1,2}?)\.? ?([0-9]{1,2}|元) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2}) ?日?")
_NUMERIC = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{1,2})")
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[a-z]{3,9})\.?"
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_NAMED = (
    rf"{_DAY}\.?[-/ ]?{_MONTH},?[-/ ]?{_YEAR}",
    rf"{_MONTH}[-/ ]?{_DAY}(?:, ?|[-/ ]){_YEAR}",
    rf"(?P<year>[0-9]{{4}})[-/ ]{_MONTH}[-/ ]{_DAY}",
)
_MONTHS_ALONE = (
    r"(?P<year>[0-9]{4}) ?(?:[-/m年]|-m) ?(?P<month>[0-9]{1,2})月?",
    r"(?P<month>[0-9]{1,2})[-/](?P<year>[0-9]{4})",
    r"(?P<year>19[0-9]{2}|20(?:1[3-9]|[2-9][0-9]))(?P<month>[0-9]{2})",
    rf"{_MONTH},?[-/ ](?P<year>[0-9]{{4}})",
    rf"(?P<year>[0-9]{{4}})[-/ ]?{_MONTH}",
)
_MONTHS_IF_STATED = (r"(?P<year>[0-9]{4})\.?(?P<month>[0-9]{2})", rf"{_MONTH}[-/ ]?{_YEAR}")
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? | ?\((?:[月火水木金土日]|mon|tue|wed|thu|fri|sat|sun)\)$"


def read_date(text: str, order: Convention) -> date:
    day = match_date(text.lower(), order)
    if day is None and _SERIAL.fullmatch(text):
        remedy = "It may be a spreadsheet's count of days. Format the column as dates, and save the file again."
        raise BadCell("bad-date", "is not a date", remedy)
    if day is None and match_month(text.lower(), is_stated=True):
        raise BadCell("bad-date", "is not a date", "If the column holds months, give the option `dates=months`.")
    if day is None:
        raise BadCell("bad-date", "is not a date", "Write a day that exists, such as 2024-04-01.")
    return day


def match_date(text: str, order: Convention) -> date | None:
    """The date that a lower-case text spells, or None. `order` decides between day and month."""
    if parts := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return _existing(*map(int, parts.groups()))
    if parts := _NUMERIC.fullmatch(text):
        return order.choose(text, partial(_in_order, parts[1], parts[3], parts[4]))
    if (parts := _ERA.fullmatch(text)) and (start := _ERAS.get(parts[1])):
        year = 1 if parts[2] == "元" else int(parts[2])
        # Documents go on counting an era after its end, but none counts it before its start.
        day = _existing(start.year + year - 1, int(parts[3]), int(parts[4]))
        return day if day and day >= start else None
    for pattern in _NAMED:
        if (parts := re.fullmatch(pattern, text)) and parts["month"] in _MONTHS:
            if order.fitting == ["year-first"] and len(parts["year"]) == 2 and text[0].isdigit():
                return _existing(_full_year(parts["day"]), _MONTHS[parts["month"]], int(parts["year"]))
            return _existing(_full_year(parts["year"]), _MONTHS[parts["month"]], int(parts["day"]))
    bare, found = re.subn(_WEEKDAY, "", text, count=1)
    return match_date(bare, order) if found else None


def match_month(text: str, is_stated: bool) -> date | None:
    """The first day of the month that a lower-case text spells, or None.

    `is_stated` admits the spellings that could also be of a day.
    """
    for pattern in (*_MONTHS_ALONE, *_MONTHS_IF_STATED) if is_stated else _MONTHS_ALONE:
        if parts := re.fullmatch(pattern, text):
            month = int(parts["month"]) if parts["month"].isdigit() else _MONTHS.get(parts["month"], 0)
            return _existing(_full_year(parts["year"]), month, 1)
    return None


def _in_order(first: str, second: str, third: str, habit: str) -> date | None:
    year, month, day = {
        "day-first": (third, second, first),
        "month-first": (third, first, second),
        "year-first": (first, second, third),
    }[habit]
    return _existing(_full_year(year), int(month), int(day)) if len(year) > 1 and len(day) < 3 else None


def _full_year(digits: str) -> int:
    """Two digits stand for 1969 to 2068, as in POSIX."""
    year = int(digits)
    if len(digits) > 2:
        return year
    return 1900 + year if year >= 69 else 2000 + year


def _existing(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if year >= 1600 else None
    except ValueError:
        return None
