"""What `check` and the editor say of a rulebook that compiles."""

from rulesdsl.authoring.calendar_checks import calendar_warnings
from rulesdsl.compiler.header import other_zone_warnings
from rulesdsl.compiler.provisions import uncovered_provisions
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.problems import Problem


def checked(rulebook: Rulebook) -> tuple[Problem, ...]:
    """Every warning. Raises RulesError if a calendar cannot be used."""
    return (
        *rulebook.lints,
        *other_zone_warnings(rulebook),
        *calendar_warnings(rulebook),
        *uncovered_provisions(rulebook),
    )
