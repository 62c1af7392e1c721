"""The value of a parameter on a day and for a key."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from functools import cache

from rulesdsl.engine.coordinates import DAY_SLOT, At, Space
from rulesdsl.engine.failures import Failure
from rulesdsl.engine.values.calls import Closure
from rulesdsl.functions.registry import Undefined
from rulesdsl.graph.rulebook import ANY_KEY, Parameter, Setting, covering_key
from rulesdsl.graph.types import Scalar
from rulesdsl.spelling import fold


def setting_on(parameter: Parameter, day: date | None) -> Setting:
    return parameter.settings[bisect_right(parameter.settings, day or date.min, key=lambda each: each.first) - 1]


def parameter_closure(parameter: Parameter, space: Space, placeholders_read: set[str]) -> Closure:
    look_up = _look_up(parameter, space)
    if not parameter.placeholder:
        return look_up
    slots = [space.slot[name] for name in parameter.by]

    def noted(at: At) -> Scalar:
        if parameter.name not in placeholders_read and not is_overridden(parameter, [at[slot] for slot in slots]):
            placeholders_read.add(parameter.name)
        return look_up(at)

    return noted


def is_overridden(parameter: Parameter, key: Sequence[str]) -> bool:
    return any(
        all(part == ANY_KEY or fold(part) == fold(own) for part, own in zip(given, key, strict=True))
        for given in parameter.overridden
    )


def _look_up(parameter: Parameter, space: Space) -> Closure:
    if len(parameter.settings) == 1 and not parameter.by:
        value = parameter.settings[0].values[()]
        return lambda at: value
    slots = [space.slot[name] for name in parameter.by]
    open_ended = any(space.dimensions[name].listed_in for name in parameter.by)
    firsts = [setting.first for setting in parameter.settings]
    tables = [{tuple(map(fold, key)): value for key, value in setting.values.items()} for setting in parameter.settings]
    folded = cache(lambda key: tuple(map(fold, key)))

    def look_up(at: At) -> Scalar:
        table = tables[bisect_right(firsts, at[DAY_SLOT]) - 1 if len(tables) > 1 else 0]
        own = tuple([at[slot] for slot in slots])
        key = folded(own)
        if key in table or not open_ended:
            return table.get(key)
        if (covering := covering_key(table, key)) is not None:
            return table[covering]
        remedy = f"Add the key, or a value for `{ANY_KEY}`."
        cause = Undefined(f"`{parameter.name}` has no value for {'.'.join(own)}.", remedy, "parameter-gap")
        raise Failure(cause, parameter.about.place, parameter.name, at)

    return look_up
