"""The days under a calendar's `closed` and `open`."""

import re
from datetime import date

from attrs import evolve

from rulesdsl.compiler.context import Compilation
from rulesdsl.functions.dates import MONTHS, ORDINALS, WEEKDAYS
from rulesdsl.graph.rulebook import DayRule
from rulesdsl.syntax.tree import Text

_RULE = re.compile(
    r"(?P<day>.*?)(?P<monday> or next monday)?(?: from (?P<first>[0-9]{4}))?(?: until (?P<last>[0-9]{4}))?"
)
_EASTER = re.compile(r"easter *(?:([+-]) *([0-9]{1,2}))?")
_DATE = re.compile(r"(?:([0-9]{4})-)?([0-9]{2})-([0-9]{2})")
_WEEKDAY = re.compile(r"([a-z]+) ([a-z]+) of ([a-z]+)")
_EARLIEST_FROM_EASTER = -80  # so that the day stays in Easter's year


def compile_day_rule(book: Compilation, node: Text) -> DayRule:
    """The rule that a text such as `12-31` states. After a report, one that names no day."""
    parts = _RULE.fullmatch(node.text.lower())
    if parts is None or (rule := _day(parts["day"], node.text)) is None:
        remedy = "Write 2024-05-07 for one day, 12-31 for each year, `easter - 2` or `first Monday of August`."
        book.report("bad-literal", f"`{node.text}` is not a day.", node.place, remedy)
        return DayRule(node.text)
    first = int(parts["first"]) if parts["first"] else None
    last = int(parts["last"]) if parts["last"] else None
    if rule.year and parts["day"] != node.text.lower():
        book.report("bad-literal", "One date takes no `or`, `from` or `until`.", node.place, "Write the date alone.")
    elif first is not None and last is not None and last < first:
        book.report("bad-value", "`until` is before `from`.", node.place, "Correct one of the years.")
    return evolve(rule, or_next_monday=bool(parts["monday"]), first_year=first, last_year=last)


def _day(words: str, written: str) -> DayRule | None:
    if parts := _EASTER.fullmatch(words):
        offset = int(f"{parts[1] or ''}{parts[2] or 0}")
        return DayRule(written, from_easter=offset) if offset >= _EARLIEST_FROM_EASTER else None
    if parts := _DATE.fullmatch(words):
        try:
            day = date(int(parts[1] or 2000), int(parts[2]), int(parts[3]))
        except ValueError:
            return None
        return DayRule(written, day.year if parts[1] else None, day.month, day.day)
    if parts := _WEEKDAY.fullmatch(words):
        nth, weekday, month = parts[1], parts[2].capitalize(), parts[3].capitalize()
        if nth in ORDINALS and weekday in WEEKDAYS and month in MONTHS:
            return DayRule(written, month=MONTHS.index(month) + 1, weekday=WEEKDAYS.index(weekday), nth=ORDINALS[nth])
    return None
