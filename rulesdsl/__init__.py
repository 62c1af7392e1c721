"""Runs benchmark methodologies written as data. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rulesdsl.api.authoring import diff, new, test
    from rulesdsl.api.calendars import calendar
    from rulesdsl.api.comparing import impact, reconcile
    from rulesdsl.api.explaining import docs, explain
    from rulesdsl.api.ledger import Ledger
    from rulesdsl.api.reviewing import review
    from rulesdsl.api.rulebooks import check, list_rulebooks, schema
    from rulesdsl.api.running import run
    from rulesdsl.api.showing import show
    from rulesdsl.output.results import Fixing, Results
    from rulesdsl.problems import Place, Problem, RulesError

__version__ = "1.1.0"
__all__ = [
    "Fixing",
    "Ledger",
    "Place",
    "Problem",
    "Results",
    "RulesError",
    "calendar",
    "check",
    "diff",
    "docs",
    "explain",
    "impact",
    "list_rulebooks",
    "new",
    "reconcile",
    "review",
    "run",
    "schema",
    "show",
    "test",
]

# Each name is imported on first use, so that checking a rulebook does not load Polars.
_HOMES = {
    "api.authoring": ("diff", "new", "test"),
    "api.calendars": ("calendar",),
    "api.comparing": ("impact", "reconcile"),
    "api.explaining": ("docs", "explain"),
    "api.ledger": ("Ledger",),
    "api.reviewing": ("review",),
    "api.rulebooks": ("check", "list_rulebooks", "schema"),
    "api.running": ("run",),
    "api.showing": ("show",),
    "problems": ("Place", "Problem", "RulesError"),
    "output.results": ("Fixing", "Results"),
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"rulesdsl.{home}"), name)
    raise AttributeError(f"module 'rulesdsl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
