"""The rulebook's identity, life, time zone and calendar."""

import re
from datetime import date
from zoneinfo import available_timezones

from rulesdsl.compiler.context import Compilation, about
from rulesdsl.functions.dates import WEEKDAYS
from rulesdsl.functions.moments import find_zone
from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.rulebook import CalendarRules, DayRule
from rulesdsl.problems import suggest
from rulesdsl.syntax.tree import Text

_REQUIRED = {
    "id": "id: my-rate",
    "title": "title: My Rate",
    "in_force": "in_force: {from: 2024-01-01}",
    "time_zone": "time_zone: Europe/London",
    "calendar": "calendar: {country: GB}",
    "benchmarks": "benchmarks:",
}


def check_header(book: Compilation) -> None:
    root = book.root
    for key, example in _REQUIRED.items():
        empty = key == "benchmarks" and not root.section(key).keys and not book.spoilt
        if (key not in root and key not in book.spoilt) or empty:
            book.report("missing-key", f"The rulebook has no `{key}`.", root.place, f"Add it, as in `{example}`.")
    if "id" in root and not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}", root.text("id")):
        remedy = "Use up to 80 letters, digits, dots, hyphens and underscores."
        book.report("bad-name", f"`{root.text('id')}` cannot be an id.", root["id"].place, remedy)
    if "in_force" in root and "from" not in root["in_force"]:
        book.report("missing-key", "`in_force` has no `from`.", root.keys["in_force"].place, "Give the first day.")
    book.span = book.read_span(root.section("in_force"))
    try:
        find_zone(root.text("time_zone", "UTC"))
    except Undefined as error:
        remedy = suggest(root.text("time_zone"), sorted(available_timezones()))
        book.report("bad-value", error.message, root["time_zone"].place, remedy if "Did" in remedy else error.remedy)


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
        about(entries),
        frozenset(weekend),
        entries.text("country") or None,
        entries.text("market") or None,
        entries.text("subdivision") or None,
        tuple(category.text for category in entries.listed("categories")),
        tuple(_day_rule(book, node) for node in entries.listed("closed")),
        tuple(_day_rule(book, node) for node in entries.listed("open")),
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
