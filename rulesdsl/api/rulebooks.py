"""Opening rulebooks, checking them and listing the bundled ones."""

import os
from collections.abc import Mapping
from decimal import Decimal
from typing import TypeAlias

from rulesdsl.compiler.cache import compile_file
from rulesdsl.compiler.files import bundled_ids, locate
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.problems import Problem, RulesError

PathLike: TypeAlias = str | os.PathLike[str]
Overrides: TypeAlias = Mapping[str, object]


def load(rulebook: PathLike, overrides: Overrides | None = None) -> Rulebook:
    """The compiled rulebook of a path or a bundled id, with the overrides applied."""
    compiled = compile_file(locate(rulebook))
    if not overrides:
        return compiled
    from rulesdsl.compiler.overrides import override

    return override(compiled, spelled(overrides))


def spelled(overrides: Overrides | None) -> dict[str, str]:
    """Python values as a rulebook would write them."""

    def spell(value: object) -> str:
        if isinstance(value, list | tuple):
            return ", ".join(map(str, value))
        if isinstance(value, bool):
            return str(value).lower()
        return f"{value:f}" if isinstance(value, Decimal) else str(value)

    return {name: spell(value) for name, value in (overrides or {}).items()}


def check(rulebook: PathLike) -> tuple[Problem, ...]:
    """Every error and warning in a rulebook. It is sound if none has the severity "error"."""
    from rulesdsl.authoring.checks import checked

    try:
        return checked(load(rulebook))
    except RulesError as error:
        return error.problems


def list_rulebooks() -> dict[str, str]:
    """The bundled rulebooks' ids, with their titles."""
    return {id: load(id).title for id in bundled_ids()}


def schema() -> dict[str, object]:
    """The JSON Schema of a rulebook."""
    from copy import deepcopy

    from rulesdsl.syntax.schema import SCHEMA

    return deepcopy(SCHEMA)
