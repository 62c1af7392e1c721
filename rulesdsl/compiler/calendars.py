"""The rulebook's calendars: its own, those that it declares by name, and the bundled ones that it names."""

import re
from graphlib import CycleError, TopologicalSorter

from rulesdsl.compiler.context import BROKEN, Compilation, about
from rulesdsl.compiler.day_rules import compile_day_rule
from rulesdsl.compiler.files import CALENDAR_REFERENCE, bundled_calendars
from rulesdsl.compiler.merging import read_document
from rulesdsl.functions.dates import WEEKDAYS
from rulesdsl.graph.formulas import Attribute, Formula
from rulesdsl.graph.rulebook import CalendarRules
from rulesdsl.problems import Place, suggest
from rulesdsl.syntax.tree import Entries, Text, long_form

MOST_CALENDARS = 100


def compile_calendars(book: Compilation) -> CalendarRules:
    """Puts the declared calendars in `book.calendars`, and gives the rulebook's own."""
    declared = book.root.section("calendars")
    if len(declared.keys) > MOST_CALENDARS:
        book.report("too-large", f"A rulebook may declare {MOST_CALENDARS} calendars.", declared.place, "Use fewer.")
    for key, node in declared:
        if not re.fullmatch(r"\w[\w-]*", key.text):
            remedy = "Use letters, digits, hyphens and underscores."
            book.report("bad-name", f"`{key.text}` cannot be a calendar's name.", key.place, remedy)
        book.calendars[key.text] = _calendar(book, long_form(node, "based_on"))
    try:
        TopologicalSorter({name: rules.based_on for name, rules in book.calendars.items()}).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        remedy = "To add days to a bundled calendar, give yours another name."
        book.report(
            "cycle", f"These calendars join each other: {' -> '.join(cycle)}.", declared[cycle[0]].place, remedy
        )
    for key, node in declared:
        _check_weekend(book, book.calendars[key.text], long_form(node, "based_on"))
    entries = long_form(book.root.get("calendar") or Entries(book.root.place), "based_on")
    own = _calendar(book, entries)
    _check_weekend(book, own, entries)
    return own


def use_calendar(book: Compilation, name: str, place: Place) -> bool:
    """Whether a calendar has this name; if none has, that is reported. A bundled one joins `book.calendars`."""
    book.used_calendars.add(name)
    declared = book.root.section("calendars")
    if name in declared or name in book.calendars or name in book.spoilt:
        return True
    if name not in bundled_calendars():
        remedy = suggest(name, [*declared.keys, *bundled_calendars()])
        book.report("unknown-name", f"There is no calendar `{name}`.", place, remedy)
        return False
    sources = book.files.sources
    file = book.files.follow(sources.root, Text(CALENDAR_REFERENCE + name, place))
    book.calendars[name] = _calendar(book, read_document(sources.texts[file], file, book.problems).section("calendar"))
    return True


def naming_a_calendar(book: Compilation, formula: Formula) -> Formula:
    """The formula, or BROKEN after a report if it could give a text that names no calendar."""
    if formula is BROKEN or book.is_unsettled(formula):
        return formula
    names = formula.type.choices
    if isinstance(formula, Attribute):
        held = [value.attributes[formula.name] for value in book.dimensions[formula.dimension].values]
        names = tuple(name for name in held if isinstance(name, str))
    if names is None:
        remedy = "Write a name in double quotes, a dimension's attribute, or a parameter or column that has `choices`."
        return book.report("bad-value", f"`{formula.text}` must name a calendar.", formula.place, remedy)
    return formula if all(use_calendar(book, name, formula.place) for name in names) else BROKEN


def warn_of_unused_calendars(book: Compilation) -> None:
    for key, _ in book.root.section("calendars"):
        # An included file may offer more than one rulebook needs.
        if key.text not in book.used_calendars and key.place.file == book.files.sources.root:
            remedy = "Name it in a benchmark's `calendar` or in a date function, or remove it."
            book.warn("unused", f"Nothing uses the calendar `{key.text}`.", key.place, remedy)


def _check_weekend(book: Compilation, rules: CalendarRules, entries: Entries) -> None:
    """Warns of a `weekend` that leaves out a day which a calendar in `based_on` closes each week."""
    if "weekend" not in entries:
        return
    bases = list(rules.based_on)
    for name in bases:
        if (base := book.calendars.get(name)) is None:
            continue
        bases += [other for other in base.based_on if other not in bases]
        if closed := sorted(base.weekend - rules.weekend):
            message = f"{WEEKDAYS[closed[0]]} is not in this `weekend`, but stays closed, since `{name}` closes it."
            remedy = "Add it to `weekend`. To open it, give the holidays by `country`, `market` or `closed` instead."
            book.warn("bad-calendar", message, entries.keys["weekend"].place, remedy)
            return


def _calendar(book: Compilation, entries: Entries) -> CalendarRules:
    if "country" in entries and "market" in entries:
        book.report("bad-calendar", "A calendar has a `country` or a `market`.", entries.place, "Remove one.")
    for key in ("subdivision", "categories"):
        if key in entries and not (entries.text("country") or entries.text("market")):
            message = f"This calendar has no `country` or `market` of its own, so its `{key}` has no effect."
            book.warn("bad-calendar", message, entries.keys[key].place, "Add one of them, or remove it.")
    joined = {name.text for name in entries.listed("based_on") if use_calendar(book, name.text, name.place)}
    if "based_on" in entries and not entries.listed("based_on"):
        book.report("bad-calendar", "This list names no calendar.", entries.place, "Name one, or write a mapping.")
    weekend = set() if "weekend" in entries or "based_on" in entries else {5, 6}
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
        closed=tuple(compile_day_rule(book, node) for node in entries.listed("closed")),
        open=tuple(compile_day_rule(book, node) for node in entries.listed("open")),
        based_on=tuple(sorted(joined)),
    )
