"""Parameters set for one run."""

import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import product

from attrs import evolve

from rulesdsl.compiler.context import described
from rulesdsl.compiler.parameters import keys_meant
from rulesdsl.functions.arithmetic import absolute
from rulesdsl.functions.showing import show
from rulesdsl.graph.rulebook import ANY_KEY, Parameter, Rulebook
from rulesdsl.graph.types import Kind, Number, Scalar
from rulesdsl.problems import Problem, RulesError, refusal, suggest
from rulesdsl.spelling import fold
from rulesdsl.syntax.literals import SPELLINGS, read_literal

_QUOTED = r"\"(?:[^\"]|\"\")*\"|'(?:[^']|'')*'"
_ITEM = re.compile(rf"\s*(?:{_QUOTED})\s*(?=,|$)|[^,]+")


def override(rulebook: Rulebook, settings: Mapping[str, str]) -> Rulebook:
    """`settings` maps `NAME` or `NAME.KEY` to a value's text. It holds on every date.

    A key wins over a range, and a range over the whole parameter. Of two alike, the later wins.
    """
    parameters = dict(rulebook.parameters)
    problems: list[Problem] = []
    for target, text in sorted(settings.items(), key=lambda setting: _narrowness(rulebook, setting[0])):
        name, _, key = target.partition(".")
        try:
            if name not in parameters:
                raise refusal("bad-override", f"There is no parameter `{name}`.", None, suggest(name, parameters))
            parameter = parameters[name]
            values = dict.fromkeys(_keys(rulebook, parameter, key), _value(parameter, text.strip()))
        except RulesError as error:
            problems += error.problems
            continue
        changed = tuple(evolve(setting, values={**setting.values, **values}) for setting in parameter.settings)
        parameters[name] = evolve(parameter, settings=changed, overridden=parameter.overridden | set(values))
    if problems:
        raise RulesError(*problems)
    return evolve(rulebook, parameters=parameters)


def _narrowness(rulebook: Rulebook, target: str) -> tuple[int, int]:
    """The number of dimensions that it names, and how many of those by a single key."""
    name, _, key = target.partition(".")
    parts = _parts(rulebook.parameters[name], key) if name in rulebook.parameters else []
    return len(parts), sum(".." not in part for part in parts)


def _parts(parameter: Parameter, key: str) -> list[str]:
    """The key or range that `KEY` in `NAME.KEY` gives for each dimension, as far as it goes."""
    # The dots of a range such as `1Y..10Y` are hidden from the split.
    parts = key.replace("..", "\0").split(".", len(parameter.by) - 1) if key else []
    return [part.replace("\0", "..") for part in parts]


def _keys(rulebook: Rulebook, parameter: Parameter, key: str) -> list[tuple[str, ...]]:
    """The keys that `KEY` in `NAME.KEY` stands for. A dimension that it leaves out stands for all its values."""
    if key and not parameter.by:
        raise refusal("bad-override", f"`{parameter.name}` has no keys.", None, f"Write {parameter.name}=VALUE.")
    parts = _parts(parameter, key)
    chosen = []
    for depth, name in enumerate(parameter.by):
        dimension = rulebook.dimensions[name]
        named = [key[depth] for setting in parameter.settings for key in setting.values]
        names = [value.name for value in dimension.values] or list(dict.fromkeys([*named, ANY_KEY]))
        if depth >= len(parts):
            chosen.append(names)
            continue
        part = parts[depth]
        if not (meant := [name for name in names if fold(name) == fold(part)] or keys_meant(dimension, part)):
            raise refusal("bad-override", f"`{part}` is not a value of `{name}`.", None, suggest(part, names))
        chosen.append(meant)
    return list(product(*chosen))


def _value(parameter: Parameter, text: str) -> Scalar:
    type = parameter.type
    if type.kind == Kind.MISSING:
        message = f"`{parameter.name}` has no value in the rulebook, so its rules were checked for none."
        raise refusal("bad-override", message, None, "Give it a value in a rulebook that `extends` this one.")
    if type.kind == Kind.TEXT:
        return _text(parameter, text)
    if type.kind == Kind.LIST:
        return tuple(_text(parameter, item.strip()) for item in _ITEM.findall(text.strip("[]")) if item.strip())
    try:
        literal = read_literal(text)
    except ValueError as error:
        raise refusal("bad-override", f"`{text[:120]}` cannot be read: {error}.", None, SPELLINGS) from None
    if literal is None or literal[1].kind != type.kind:
        message = f"`{parameter.name}` must be {described(type.kind)}, and `{text}` is not."
        raise refusal("bad-override", message, None, SPELLINGS)
    value, given = literal
    # 0.2 is a fair way to write 20%. But 3 for 3bp, or 0.04 for 0.04%, would be a silent hundredfold slip.
    if (
        isinstance(value, int | Fraction)
        and type.unit
        and not given.unit
        and absolute(value) >= _implausible(parameter)
    ):
        message = f"`{parameter.name}={text}` would mean {show(value, type)}."
        raise refusal("bad-override", message, None, f"Add the unit: {text}% or {text}bp.")
    return value


def _text(parameter: Parameter, written: str) -> str:
    """A text or an item of a list, without the quotation marks that a rulebook would put around it."""
    choices = parameter.type.choices or ()
    text = written
    if written not in choices and re.fullmatch(_QUOTED, written):
        quote = written[0]
        text = written[1:-1].replace(quote * 2, quote)
    if choices and text not in choices:
        raise refusal("bad-override", f"`{parameter.name}` cannot be `{text}`.", None, suggest(text, choices))
    return text


def _implausible(parameter: Parameter) -> Number:
    """The size from which a number with no unit is taken for a slip."""
    written = [absolute(value) for value in parameter.all_values if isinstance(value, int | Fraction) and value]
    return min(1, 20 * max(written, default=1))
