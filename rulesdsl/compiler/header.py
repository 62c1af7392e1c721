"""The rulebook's identity, life, time zone and calendar."""

import re
from collections.abc import Iterator
from datetime import date

from rulesdsl.compiler.context import Compilation, about
from rulesdsl.functions.dates import WEEKDAYS
from rulesdsl.functions.registry import Undefined
from rulesdsl.functions.zones import find_zone, is_machine_zone, machine_zone_warning, zone_names
from rulesdsl.graph.formulas import Call, Constant, ParameterRef, ValueRef
from rulesdsl.graph.rulebook import CalendarRules, DayRule, Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Problem, suggest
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
        remedy = suggest(root.text("time_zone"), sorted(zone_names()))
        book.report("bad-value", error.message, root["time_zone"].place, remedy if "Did" in remedy else error.remedy)
    if is_machine_zone(root.text("time_zone", "UTC")):
        book.problems.append(machine_zone_warning(root.text("time_zone"), root["time_zone"].place))


def other_zone_warnings(rulebook: Rulebook) -> list[Problem]:
    """A warning for each zone that only this machine has, and that the rulebook's own texts give to `at_in_zone`."""
    found = []
    for node in descendants(rulebook):
        if isinstance(node, Call) and node.function == "at_in_zone":
            for name in _texts_in(node.arguments[-1], rulebook, set()):
                if is_machine_zone(name):
                    found.append(machine_zone_warning(name, node.place))
    return list(dict.fromkeys(found))


def _texts_in(formula: object, rulebook: Rulebook, followed: set[str]) -> Iterator[str]:
    """The texts written in a formula, and in the values and parameters that it names."""
    for node in descendants(formula):
        if isinstance(node, Constant) and isinstance(node.value, str):
            yield node.value
        elif isinstance(node, ParameterRef):
            yield from (value for value in rulebook.parameters[node.name].all_values if isinstance(value, str))
        elif isinstance(node, ValueRef) and node.name not in followed:
            followed.add(node.name)
            yield from _texts_in(rulebook.values[node.name].formula, rulebook, followed)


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
