"""The `calendar` section: which days the rulebook opens and closes."""

import re
from datetime import date

from rulesdsl.compiler.context import Compilation, about
from rulesdsl.functions.dates import WEEKDAYS
from rulesdsl.graph.rulebook import CalendarRules, DayRule
from rulesdsl.problems import suggest
from rulesdsl.syntax.tree import Text


def compile_calendar(book: Compilation) -> CalendarRules:
    entries = book.root.section("calendar")
    if "country" in entries and "market" in entries:
        book.report("bad-calendar", "A calendar has a `country` or a `market`.", entries.place, "Remove one.")
    weekend = set() if "weekend" in entries else {5, 6}
    for day in entries.listed("weekend"):
        if day.text.capitalize() in WEEKDAYS:
            weekend.add(WEEKDAYS.index(day.text.capitalize()))
        else:
            book.report("bad-value", f"`{day.text}` is not a weekday.", day.place, suggest(day.text, WEEKDAYS))
    return CalendarRules(
        about=about(entries),
        weekend=frozenset(weekend),
        country=entries.text("country") or None,
        market=entries.text("market") or None,
        subdivision=entries.text("subdivision") or None,
        categories=tuple(category.text for category in entries.listed("categories")),
        closed=tuple(_day_rule(book, node) for node in entries.listed("closed")),
        open=tuple(_day_rule(book, node) for node in entries.listed("open")),
    )


def _day_rule(book: Compilation, node: Text) -> DayRule:
    if easter := re.fullmatch(r"easter *(?:([+-]) *([0-9]{1,2}))?", node.text.lower()):
        offset = int(f"{easter[1] or ''}{easter[2] or 0}")
        if offset >= -80:  # so that the day stays in Easter's year
            return DayRule(node.text, from_easter=offset)
    if parts := re.fullmatch(r"(?:([0-9]{4})-)?([0-9]{2})-([0-9]{2})", node.text):
        try:
            day = date(int(parts[1] or 2000), int(parts[2]), int(parts[3]))
            return DayRule(node.text, day.year if parts[1] else None, day.month, day.day)
        except ValueError:
            pass
    remedy = "Write 2024-05-07 for one day, 12-31 for each year, or `easter - 2`."
    book.report("bad-literal", f"`{node.text}` is not a day.", node.place, remedy)
    return DayRule(node.text)
