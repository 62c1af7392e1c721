"""The day of a sheet that has no column of dates: from a cell above its rows, or from its name."""

import re
from collections.abc import Sequence
from datetime import date
from pathlib import PurePath

from rulesdsl.problems import RulesError, refusal
from rulesdsl.reading.cells.conventions import Convention
from rulesdsl.reading.cells.dates import match_date, match_month
from rulesdsl.reading.cells.names import narrowed
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.options import DATE_ORDERS, Options
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import NUMERIC, Heading

_WITHIN_TEXT = re.compile(
    r"(?<![0-9])(?:(?:令和|平成|[rh])?[0-9]{1,4}[-/.年][0-9]{1,2}[-/.月][0-9]{1,4}日?|[0-9]{8}"
    r"|[0-9]{1,2}(?:st|nd|rd|th)?[- ]?[a-z]{3,9},?[- ]?(?:[0-9]{4}|[0-9]{2})"
    r"|[a-z]{3,9}\.? [0-9]{1,2}(?:st|nd|rd|th)?,? [0-9]{4})"
    r"(?![0-9]|[:.][0-9]{2}|[ap]m\b| [ap]m\b)"  # in `2 April 11:00`, the hour is no year
)
_TWO_NUMBERS = re.compile(r"([0-9]{2})([0-9]{2})|([0-9]{1,2})[-._ ]([0-9]{1,2})\.?")


class SheetDates:
    """Dates the sheets of one file. A date is given as text, so that the whole column decides day and month."""

    def __init__(self, file: str, options: Options, log: Log) -> None:
        self._file = file
        self._options = options
        self._log = log
        self._tabs: dict[str, str] = {}  # by date
        self._months_at_the_turn: set[str] = set()

    def of(self, layout: SheetLayout) -> str:
        """Raises RulesError if the sheet has no date, or several."""
        tab = layout.sheet.tab
        text = self._found(layout, [layout.header, *layout.other_headers])
        if (earlier := self._tabs.setdefault(text, tab)) != tab:
            message = f"The sheets {quoted(earlier)} and {quoted(tab)} are both dated {quoted(text)}."
            remedy = "Correct the date, or name the sheets to read with the option `sheet=A|B`."
            self._log.warn("repeated-date", message, layout.sheet.place(0), remedy)
        return text

    def _found(self, layout: SheetLayout, rows: Sequence[Heading]) -> str:
        tab, stated = layout.sheet.tab, self._options.sheet_date
        cells = {_address(row.line, n): text for row in rows for n, text in enumerate(row.cells) if text.strip()}
        if stated and stated != "name":
            if text := _date_within(cells.get(stated.upper(), "")):
                return text
            raise self._refusal(layout, "missing-date", f"has no date in cell {stated.upper()} above its rows")
        dated = {} if stated else {address: text for address, cell in cells.items() if (text := _date_within(cell))}
        in_name = _date_within(tab.replace("_", "-"))
        if not dated:
            return in_name or self._with_year(layout)
        agreeing = [text for text in dated.values() if _agrees(tab, in_name, text)]
        if in_name and agreeing and len(_readings(in_name)) == 1:
            return in_name  # it settles which day a cell such as `02/04/2024` means
        if len(set(agreeing)) == 1:
            return agreeing[0]
        found = ", ".join(f"{quoted(text)} in {address}" for address, text in list(dated.items())[:4])
        remedy = f"Choose with the option `sheet_date={next(iter(dated))}`, or `sheet_date=name` for the sheet's name."
        message = f"The sheet {quoted(tab)} could be of more than one day: it has {found}."
        raise refusal("ambiguous-sheet", message, layout.sheet.place(0), remedy)

    def _with_year(self, layout: SheetLayout) -> str:
        """The date of a sheet that is named for a day and a month."""
        name = narrowed(layout.sheet.tab).lower()
        if not any(_readings(text) for text in self._completed(name, "2000")):
            raise self._refusal(layout, "missing-date", "has no date in its name or above its rows")
        years = set(re.findall(r"(?<![0-9])((?:19|20)[0-9]{2})(?:[01][0-9])?(?![0-9])", PurePath(self._file).name))
        year = self._options.sheet_year
        if year is None and len(years) != 1:
            message = f"The sheet's name {quoted(layout.sheet.tab)} has no year."
            raise refusal("missing-date", message, layout.sheet.place(0), "Give it with the option `sheet_year=YYYY`.")
        if year is None:
            (year,) = years
            message = f"The sheets' names have no year, so they are read as of {year}, which the file's name has."
            self._log.warn(
                "assumed-year", message, layout.sheet.place(0), f"Confirm it with the option `sheet_year={year}`."
            )
        texts = self._completed(name, year)
        text = next((text for text in texts if _readings(text)), texts[0])
        self._watch_the_turn(layout, text, year)
        return text

    def _completed(self, name: str, year: str) -> list[str]:
        if parts := _TWO_NUMBERS.fullmatch(name):
            first, second = filter(None, parts.groups())
            return [f"{year}-{first}-{second}" if self._options.dates == "year-first" else f"{first}/{second}/{year}"]
        return [f"{name} {year}", f"{year}年{name}"]

    def _watch_the_turn(self, layout: SheetLayout, text: str, year: str) -> None:
        """Sheets of December and January, with none of mid-year between them, are of two years."""
        months = {day.month for day in _readings(text)}
        if months == {12} and "between" not in self._months_at_the_turn:
            self._months_at_the_turn.add("december")
        elif 1 in months:
            self._months_at_the_turn.add("january")
        elif months <= set(range(4, 10)):
            self._months_at_the_turn.add("between")
        if self._months_at_the_turn == {"december", "january"}:
            message = f"Sheets of December and of January are all read as of {year}."
            remedy = "If they are of two years, put the year in the sheets' names."
            self._log.warn("assumed-year", message, layout.sheet.place(0), remedy)

    def _refusal(self, layout: SheetLayout, code: str, complaint: str) -> RulesError:
        remedy = "Name the sheet for its day, or name the sheets to read with the option `sheet=A|B`."
        return refusal(code, f"The sheet {quoted(layout.sheet.tab)} {complaint}.", layout.sheet.place(0), remedy)


def _date_within(cell: str) -> str | None:
    """The first date in a cell, such as `Rates of 2 April 2024`."""
    text = narrowed(cell.removeprefix(NUMERIC)[:200]).lower()
    for found in (text, *_WITHIN_TEXT.findall(text)):
        if _readings(found):
            return found
        if re.fullmatch(r"[0-9]{8}", found) and _readings(spaced := f"{found[:2]}/{found[2:4]}/{found[4:]}"):
            return spaced
    return None


def _readings(text: str) -> set[date]:
    """The days that a text spells, in any order of day and month."""
    days = [match_date(text, Convention("dates", [order], order)) for order in DATE_ORDERS]
    return {day for day in days if day}


def _agrees(tab: str, in_name: str | None, text: str) -> bool:
    """Whether a sheet's name allows a cell's date. A name that is no date allows any."""
    days = _readings(text)
    if in_name:
        return bool(days & _readings(in_name))
    if parts := _TWO_NUMBERS.fullmatch(narrowed(tab)):
        numbers = sorted(int(part) for part in parts.groups() if part)
        return any(sorted([day.day, day.month]) == numbers or str(day.year) == tab for day in days)
    name = narrowed(tab).lower()
    if named := _readings(f"{name} 2000") | _readings(f"2000年{name}"):
        # `Apr 24` may also be a month of 2024.
        month = match_month(name, is_stated=True)
        is_same_day = any((day.month, day.day) == (other.month, other.day) for day in days for other in named)
        return is_same_day or any(day.replace(day=1) == month for day in days)
    return True


def _address(line: int, position: int) -> str:
    high, low = divmod(position, 26)
    letters = chr(ord("A") + high - 1) if high else ""
    return f"{letters}{chr(ord('A') + low)}{line}"
