"""The rulebook's identity, life and time zones."""

import re
from collections.abc import Iterator

from rulesdsl.compiler.context import Compilation
from rulesdsl.compiler.files import bundled_calendars
from rulesdsl.functions.registry import Undefined
from rulesdsl.functions.zones import find_zone, is_machine_zone, machine_zone_warning, zone_names
from rulesdsl.graph.formulas import Call, Constant, ParameterRef, ValueRef
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.problems import Problem, suggest

_REQUIRED = {
    "id": "id: my-rate",
    "title": "title: My Rate",
    "in_force": "in_force: {from: 2024-01-01}",
    "time_zone": "time_zone: Europe/London",
    "calendar": f"calendar: {bundled_calendars()[0]}",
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
            for value in rulebook.parameters[node.name].all_values:
                if isinstance(value, str):
                    yield value
        elif isinstance(node, ValueRef) and node.name not in followed:
            followed.add(node.name)
            yield from _texts_in(rulebook.values[node.name].formula, rulebook, followed)
