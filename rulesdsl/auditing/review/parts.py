"""What a review's pages are made of."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from attrs import Factory, define, frozen

from rulesdsl.functions.showing import as_decimal
from rulesdsl.graph.types import Number
from rulesdsl.output.listing import Cell, Listing

_MOST_DAYS_CHARTED, _MOST_WEEKS_CHARTED = 70, 260


@frozen
class Table:
    name: str  # of its CSV file
    title: str
    listing: Listing
    note: str = ""
    shown: int = 40  # the most rows on the page; with 0 it is only a file
    link: str = ""  # the column that holds addresses within the review


@frozen
class Chart:
    title: str
    picture: str  # the address of an inline image
    note: str = ""
    leads: bool = False  # it is on the first page too


@define
class Page:
    name: str  # of its file
    title: str
    blocks: list[Table | Chart | str] = Factory(list)
    happened: list[str] = Factory(list)  # sentences for the first page
    attention: list[str] = Factory(list)
    exceptional: list[tuple[date, str]] = Factory(list)  # days that call for an explanation, the gravest first

    def table(
        self,
        name: str,
        title: str,
        columns: str,
        rows: Iterable[Sequence[Cell]],
        note: str = "",
        shown: int = 40,
        link: str = "",
    ) -> None:
        """Adds a table. `columns` are its headers, with spaces between them."""
        self.blocks.append(Table(name, title, Listing(columns.split(), list(rows)), note, shown, link))


def rounded(number: Number, places: int = 2) -> Decimal:
    """A statistic as it is shown. A half goes to the even digit."""
    return as_decimal(round(number * 10**places), places)


def percent(part: Number, whole: Number) -> Decimal | None:
    return rounded(Fraction(100 * part, whole), 1) if whole else None


def on_days(days: Iterable[date]) -> str:
    """Such as "on 2024-04-01", or "on 3 days from 2024-04-01 to 2024-04-09"."""
    ordered = sorted(set(days))
    if len(ordered) == 1:
        return f"on {ordered[0]}"
    return f"on {len(ordered):,} days from {ordered[0]} to {ordered[-1]}"


def intervals(days: Sequence[date]) -> tuple[str, dict[date, date]]:
    """The interval that suits a chart of these days, by name, and for each day the start of its own."""
    if len(days) <= _MOST_DAYS_CHARTED:
        return "day", {day: day for day in days}
    if days[-1] - days[0] <= timedelta(weeks=_MOST_WEEKS_CHARTED):
        return "week", {day: day - timedelta(day.weekday()) for day in days}
    return "month", {day: day.replace(day=1) for day in days}
