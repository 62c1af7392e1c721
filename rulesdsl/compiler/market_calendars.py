"""The bundled calendars on their own, outside any rulebook."""

from rulesdsl.compiler.calendars import compile_calendars
from rulesdsl.compiler.definitions import Definitions
from rulesdsl.compiler.files import BUNDLED, CALENDARS, DiskFiles
from rulesdsl.compiler.merging import assemble
from rulesdsl.graph.rulebook import CalendarRules
from rulesdsl.syntax.tree import long_form
from rulesdsl.syntax.yaml_reader import read_yaml

_COUNTRIES = BUNDLED / "common" / "calendar-countries.yaml"


def bundled_calendar(name: str) -> CalendarRules:
    """The rules of one of `bundled_calendars()`."""
    files = DiskFiles(CALENDARS / f"{name}.yaml")
    return compile_calendars(Definitions(assemble(files, []), [], set(), files))


def calendars_of_country(code: str) -> list[str]:
    """The names of the bundled calendars of a country's markets."""
    countries = long_form(read_yaml(_COUNTRIES.read_text("utf-8"), _COUNTRIES.name, []), "")
    return [name.text for name in countries.listed(code)]
