"""Strict mode, in which a warning stops a command unless the operator has accepted it."""

from collections.abc import Collection, Iterable
from typing import TypeAlias

from attrs import evolve, frozen

from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.problems import Problem, RulesError

Codes: TypeAlias = str | Collection[str]
# These tell of untidiness. Any other warning of the compiler may mean that a rule is not what its author meant.
_HARMLESS_LINTS = ("unused", "unreachable-level")


@frozen
class Strictness:
    is_strict: bool = False
    accepted: frozenset[str] = frozenset()  # problem codes, and names of the rulebook's own warnings

    @classmethod
    def of(cls, strict: bool, accept: Codes) -> "Strictness":
        return cls(strict, frozenset([accept] if isinstance(accept, str) else accept))

    def accepts(self, problem: Problem, rulebook: Rulebook | None) -> bool:
        return problem.code in self.accepted or name_of(problem, rulebook) in self.accepted

    def enforce(self, warnings: Iterable[Problem], rulebook: Rulebook | None) -> None:
        """In strict mode, raises each warning that is not accepted as an error."""
        if not self.is_strict:
            return
        errors = []
        for each in warnings:
            if not self.accepts(each, rulebook):
                way_out = f"To go on all the same, give --accept {name_of(each, rulebook)} --reason TEXT."
                errors.append(evolve(each, severity="error", remedy=f"{each.remedy} {way_out}".lstrip()))
        if errors:
            raise RulesError(*errors)


def name_of(problem: Problem, rulebook: Rulebook | None) -> str:
    """The narrowest word that accepts a warning: its name if it is the rulebook's own, and otherwise its code."""
    if rulebook and problem.code == "rulebook-warning":
        for alert in rulebook.alerts:
            if alert.about.place == problem.place:
                return alert.name
    return problem.code


def doubtful_lints(rulebook: Rulebook) -> list[Problem]:
    """The compiler's warnings that bear on the fixings. A run itself warns of a machine's zone."""
    return [each for each in rulebook.lints if each.code not in (*_HARMLESS_LINTS, "machine-zone")]
