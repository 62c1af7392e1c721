"""The slips that one node of the graph allows."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from attrs import evolve

from rulesdsl.authoring.slips.figures import MISTAKEN_MODES, DayMoves, neighbours, spelled
from rulesdsl.functions.registry import FUNCTIONS, REDUCERS
from rulesdsl.graph import formulas as f
from rulesdsl.graph import rulebook as r
from rulesdsl.graph.provenance import ALWAYS, Span
from rulesdsl.graph.sets import Rank, Trim, Window
from rulesdsl.graph.types import FLAG, Kind, Scalar
from rulesdsl.problems import Place

_OTHER_BOUNDARY = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_STRADDLING = ("pro_rata", "keep_whole", "drop_whole")
_TIES = ("in_order", "shared", "dense")


class Edit(NamedTuple):
    """One node, changed."""

    new: Any
    place: Place
    change: str  # as in "160 to 161"
    subject: str = ""  # the text that the change is to, which differs between the uses of a template
    level: str = ""  # the level that an edit of a benchmark is about


def edits_of(node: Any, ancestors: Sequence[Any], rulebook: r.Rulebook, moves: DayMoves) -> Iterator[Edit]:
    """Each slip of a node. A step's formulas and tests are nodes of their own, and need no case here."""
    match node:
        case f.Constant():
            yield from _of_constant(node, ancestors)
        case f.Call() if node.function in _OTHER_BOUNDARY:
            other = _OTHER_BOUNDARY[node.function]
            yield Edit(evolve(node, function=other), node.place, f"{node.function} to {other} in", node.text)
        case f.Test():
            yield Edit(evolve(node, condition=_decided(node.condition, True)), node.about.place, "dropped")
        case Window():
            yield from _of_window(node)
        case Rank():
            for other in _other_words(node.ties, _TIES):
                yield Edit(evolve(node, ties=other), node.about.place, f"ties {node.ties} to {other}")
        case r.Parameter():
            yield from _of_parameter(node, rulebook.span, moves)
        case r.Benchmark():
            yield from _swaps(node)
        case r.Corrections():
            yield from _of_corrections(node)
        case r.DimensionValue():
            yield from _of_attributes(node, ancestors[-1])
        case r.Rulebook():
            yield from _of_span(node, node.span_about.place, ALWAYS, moves)
    if isinstance(node, f.Test | r.Level | r.Benchmark | r.DimensionValue):
        yield from _of_span(node, node.about.place, rulebook.span, moves)
    if ancestors and _joins(ancestors[-1]) and _joins(node) != _joins(ancestors[-1]):
        joint = ancestors[-1].function
        yield Edit(_decided(node, joint == "and"), node.place, f"drop {joint}", node.text)


def _joins(node: object) -> str | None:
    """The node's operator, if that is `and` or `or`."""
    return node.function if isinstance(node, f.Call) and node.function in ("and", "or") else None


def _decided(condition: f.Formula, verdict: bool) -> f.Formula:
    """A condition that always gives the verdict. It keeps the needs of the old one, on which the shapes rest."""
    constant = f.Constant(FLAG, f.Needs(), condition.place, str(verdict).lower(), verdict)
    operator = "or" if verdict else "and"
    return f.Call(FLAG, condition.needs, condition.place, condition.text, operator, 0, (constant, condition))


def _of_constant(node: f.Constant, ancestors: Sequence[Any]) -> Iterator[Edit]:
    parent = ancestors[-1]
    if isinstance(node.value, str):
        others: Sequence[Scalar] = _other_words(node.value, _choices(node, parent))
    else:
        others = neighbours(node.value, node.type)
    # The `1` of `business_day(-1)` is told by the call, and not by `-1`.
    is_negated = isinstance(parent, f.Call) and parent.function == "-" and len(parent.arguments) == 1
    around = ancestors[-2] if is_negated else parent
    for other in others:
        change = f"{spelled(node.value, node.type)} to {spelled(other, node.type)}".replace('"', "")
        if isinstance(parent, r.Rounding) and node is parent.places:
            change = f"{'digits' if parent.significant else 'places'} {change}"
        if isinstance(around, f.Call | f.Aggregate) and len(around.text) <= 60:
            yield Edit(evolve(node, value=other), node.place, f"{change} in", around.text)
        else:
            yield Edit(evolve(node, value=other), node.place, change)


def _choices(node: f.Constant, parent: object) -> Sequence[str]:
    """The fixed words that may stand where this one does."""
    if isinstance(parent, r.Rounding):
        return list(MISTAKEN_MODES)
    if isinstance(parent, Trim) and node is parent.straddling:
        return _STRADDLING
    if isinstance(parent, f.Call):
        pairs = zip(FUNCTIONS[parent.function][parent.overload].arguments, parent.arguments, strict=False)
    elif isinstance(parent, f.Aggregate):
        pairs = zip(REDUCERS[parent.function].options, parent.options, strict=False)
    else:
        return ()
    return next((wanted.choices for wanted, given in pairs if given is node), ())


def _other_words(word: str, choices: Sequence[str]) -> Sequence[str]:
    if set(choices) == set(MISTAKEN_MODES):
        return MISTAKEN_MODES[word]
    return [choice for choice in choices if choice != word]


def _of_window(node: Window) -> Iterator[Edit]:
    if node.opens:
        change = "start excluded" if node.opens.included else "start included"
        opens = evolve(node.opens, included=not node.opens.included)
        yield Edit(evolve(node, opens=opens), node.opens.limit.place, change)
    if node.closes:
        change = "end excluded" if node.closes.included else "end included"
        closes = evolve(node.closes, included=not node.closes.included)
        yield Edit(evolve(node, closes=closes), node.closes.limit.place, change)


def _of_corrections(node: r.Corrections) -> Iterator[Edit]:
    if node.before and not node.until:
        yield Edit(evolve(node, before=None, until=node.before), node.before.place, "deadline included")
    if node.until and not node.before:
        yield Edit(evolve(node, before=node.until, until=None), node.until.place, "deadline excluded")
    if node.threshold:
        yield Edit(evolve(node, threshold=None), node.threshold.place, "threshold dropped")


def _swaps(node: r.Benchmark) -> Iterator[Edit]:
    """Each level is put before any that is, on some day, the one just above it."""
    adopted = [level for level in node.levels if level.value is not None]
    # The levels in force change only on a first day, or on the day after a last.
    days = {level.span.first for level in adopted}
    days.update(level.span.last + timedelta(1) for level in adopted if level.span.last < date.max)
    pairs = [pair for day in sorted(days) for pair in pairwise(level for level in adopted if day in level.span)]
    for upper, lower in dict.fromkeys(pairs):
        levels = [level for level in node.levels if level is not lower]
        levels.insert(levels.index(upper), lower)
        change = f"levels {upper.id} and {lower.id} swapped"
        yield Edit(evolve(node, levels=tuple(levels)), upper.about.place, change, level=upper.id)


def _of_span(node: Any, place: Place, life: Span, moves: DayMoves) -> Iterator[Edit]:
    first, last = node.span.first, node.span.last
    for day in moves.of_first(first, life):
        yield Edit(evolve(node, span=Span(day, last)), place, f"first day moved to {day}")
    for day in moves.of_last(last, life):
        yield Edit(evolve(node, span=Span(first, day)), place, f"last day moved to {day}")


def _of_attributes(node: r.DimensionValue, dimension: r.Dimension) -> Iterator[Edit]:
    for name, value in node.attributes.items():
        type = dimension.attributes[name]
        if dimension.schedule is None:
            for other in neighbours(value, type):
                change = f"{name} {spelled(value, type)} to {spelled(other, type)}"
                yield Edit(evolve(node, attributes={**node.attributes, name: other}), node.about.place, change)


def _of_parameter(node: r.Parameter, life: Span, moves: DayMoves) -> Iterator[Edit]:
    ends = [setting.first for setting in node.settings[1:]] + [date.max]
    for index, (setting, end) in enumerate(zip(node.settings, ends, strict=True)):
        for day in moves.of_first(setting.first, life):
            settings = (*node.settings[:index], evolve(setting, first=day), *node.settings[index + 1 :])
            yield Edit(
                evolve(node, settings=settings), setting.about.place, f"change of {setting.first} moved to {day}"
            )
        for value, keys in _figures(node, index).items():
            if isinstance(value, str):
                others: Sequence[Scalar] = _other_words(value, node.type.choices or ())
            else:
                others = neighbours(value, node.type)
            if node.type.kind == Kind.LIST or setting.first > life.last or (end <= life.first and not node.by):
                continue
            for other in others:
                change = f"{spelled(value, node.type)} to {spelled(other, node.type)}".replace('"', "")
                if index:
                    change += f" from {setting.first}"
                yield Edit(_with_value(node, index, keys, other), setting.about.place, change)


def _figures(node: r.Parameter, index: int) -> dict[Scalar, list[tuple[str, ...]]]:
    """The figures that one setting brings in, each with the keys that have it."""
    before = node.settings[index - 1].values if index else {}
    figures: dict[Scalar, list[tuple[str, ...]]] = {}
    for key, value in node.settings[index].values.items():
        if key not in before or before[key] != value:
            figures.setdefault(value, []).append(key)
    return figures


def _with_value(node: r.Parameter, index: int, keys: list[tuple[str, ...]], value: Scalar) -> r.Parameter:
    """The parameter with another value for these keys, from one setting on until each key next changes."""
    old = node.settings[index].values[keys[0]]
    settings = list(node.settings)
    for later in range(index, len(settings)):
        values = settings[later].values
        keys = [key for key in keys if values.get(key) == old]
        settings[later] = evolve(settings[later], values={**values, **dict.fromkeys(keys, value)})
    return evolve(node, settings=tuple(settings))
