"""The value of a parameter on a day and for a key."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from functools import cache

from rulesdsl.engine.coordinates import Coordinates, Keys
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.narrowing import Closure
from rulesdsl.engine.notes import Notes
from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.rulebook import ANY_KEY, Parameter, Setting, covering_key
from rulesdsl.graph.types import Scalar
from rulesdsl.spelling import fold


def setting_on(parameter: Parameter, day: date | None) -> Setting:
    return parameter.settings[bisect_right(parameter.settings, day or date.min, key=lambda each: each.first) - 1]


def is_overridden(parameter: Parameter, key: Sequence[str]) -> bool:
    """Whether this run was given the parameter's value for the key."""
    return any(
        all(part == ANY_KEY or fold(part) == fold(own) for part, own in zip(given, key, strict=True))
        for given in parameter.overridden
    )


def parameter_closure(parameter: Parameter, space: KeySpace, notes: Notes) -> Closure:
    look_up = _look_up(parameter, space)
    if not parameter.placeholder:
        return look_up

    def noted(at: Coordinates) -> Scalar:
        if parameter.name not in notes.placeholders and not is_overridden(parameter, _key(parameter, at.keys, space)):
            notes.placeholders.add(parameter.name)
        return look_up(at)

    return noted


def _key(parameter: Parameter, keys: Keys, space: KeySpace) -> list[str]:
    return [keys[space.position[name]] or "" for name in parameter.by]


def _look_up(parameter: Parameter, space: KeySpace) -> Closure:
    if len(parameter.settings) == 1 and not parameter.by:
        value = parameter.settings[0].values[()]
        return lambda at: value
    is_open_ended = any(space.dimensions[name].listed_in for name in parameter.by)
    firsts = [setting.first for setting in parameter.settings]
    tables = [{tuple(map(fold, key)): value for key, value in setting.values.items()} for setting in parameter.settings]
    folded = cache(lambda keys: tuple(map(fold, _key(parameter, keys, space))))

    def look_up(at: Coordinates) -> Scalar:
        table = tables[bisect_right(firsts, at.day or date.min) - 1]
        key = folded(at.keys)
        if key in table or not is_open_ended:
            return table.get(key)
        if (covering := covering_key(table, key)) is not None:
            return table[covering]
        message = f"`{parameter.name}` has no value for {'.'.join(_key(parameter, at.keys, space))}."
        cause = Undefined(message, f"Add the key, or a value for `{ANY_KEY}`.", "parameter-gap")
        raise Failure(cause, parameter.about.place, parameter.name, at)

    return look_up
