"""Every slip of a rulebook, and the rulebook with one of them made. Nothing is compiled again."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import define, evolve, field, fields

from rulesdsl.authoring.slips.edits import Edit, edits_of
from rulesdsl.authoring.slips.figures import DayMoves
from rulesdsl.authoring.slips.parts import DAYS, level_part, parts_read, parts_within
from rulesdsl.graph import formulas as f
from rulesdsl.graph import rulebook as r
from rulesdsl.graph import sets as s
from rulesdsl.graph.reach import Part, Reach
from rulesdsl.problems import Place

_NAMED = (s.Pipeline, f.Value, f.Test, r.Benchmark, r.Alert, r.Parameter, r.Input, r.Dimension, r.DimensionValue)


@define(eq=False)
class Slip:
    """One change of the text. What a template or a named formula puts in several places is changed in all."""

    rule: str
    name: str
    place: Place
    parts: set[Part] = field(factory=set)  # those that it is in
    tests: set[f.Test] = field(factory=set)  # those that it is in
    replacements: dict[int, Any] = field(factory=dict)  # by the id of the old node
    ancestors: set[int] = field(factory=set)  # the ids of the nodes around those


def slips_of(rulebook: r.Rulebook, reach: Reach) -> list[Slip]:
    """The slips in the order of the files. Those in what no rule reads are left out."""
    moves = DayMoves(rulebook)
    read = parts_read(rulebook, reach)
    value_keys = {value: key for key, value in rulebook.values.items()}
    slips: dict[tuple[Place, str, int], Slip] = {}
    for *ancestors, node in _paths((rulebook,)):
        for edit in edits_of(node, ancestors, rulebook, moves):
            path = (*ancestors, node)
            if _is_read(path, edit, read, value_keys):
                # Only their depth tells `a` from `a or b` in `((a and b) or c) and d`.
                key = edit.place, edit.change, _depth_of_joins(path)
                slip = slips.setdefault(key, Slip(_rule(path), _name(edit), edit.place))
                slip.parts.update(_parts(path, edit, value_keys))
                slip.tests.update(each for each in path if isinstance(each, f.Test))
                slip.replacements[id(node)] = edit.new
                slip.ancestors.update(map(id, ancestors))
    ordered = sorted(slips.values(), key=lambda slip: (slip.place.file, slip.place.line, slip.place.column))
    seen = Counter[tuple[str, str]]()
    for slip in ordered:
        seen[slip.rule, slip.name] += 1
        if (count := seen[slip.rule, slip.name]) > 1:
            slip.name += f" ({count})"
    return ordered


def slipped(rulebook: r.Rulebook, slip: Slip) -> r.Rulebook:
    """A copy that has the slip, and shares every node that does not."""
    made: dict[int, Any] = {}

    def rebuilt(held: Any) -> Any:
        if type(held) is tuple:
            return tuple(map(rebuilt, held))
        if isinstance(held, dict):
            return {key: rebuilt(item) for key, item in held.items()}
        if id(held) not in slip.replacements and id(held) not in slip.ancestors:
            return held
        if id(held) not in made:
            node = slip.replacements.get(id(held))
            if node is None:
                node = evolve(held, **{each.name: rebuilt(getattr(held, each.name)) for each in fields(type(held))})
            # The engine takes two aggregates of one text for one.
            made[id(held)] = evolve(node, text=f"{node.text} ") if isinstance(node, f.Aggregate) else node
        return made[id(held)]

    result: r.Rulebook = rebuilt(rulebook)
    return result


def _paths(path: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
    """The way down to each node. Benchmarks come first, so that their own values are named for them."""
    yield path
    inside = list(parts_within(path[-1]))
    for child in sorted(inside, key=lambda each: not isinstance(each, r.Benchmark)):
        yield from _paths((*path, child))


def _is_read(path: Sequence[Any], edit: Edit, read: frozenset[Part], value_keys: Mapping[f.Value, str]) -> bool:
    top = path[1] if len(path) > 1 else None
    if isinstance(top, s.Pipeline):
        return Part("set", top.name) in read
    if isinstance(top, r.Parameter):
        return Part("parameter", top.name) in read
    if isinstance(top, f.Value):
        return top.local or Part("value", value_keys[top]) in read
    if isinstance(top, r.Dimension) and edit.new.span == path[-1].span:
        changed = [name for name, value in edit.new.attributes.items() if value != path[-1].attributes[name]]
        return Part("attribute", f"{top.name}.{changed[0]}") in read
    return not any(isinstance(each, r.Level) and each.value is None for each in path)


def _parts(path: Sequence[Any], edit: Edit, value_keys: Mapping[f.Value, str]) -> Iterator[Part]:
    node = path[-1]
    if isinstance(node, r.Rulebook | r.DimensionValue) and edit.new.span != node.span:
        yield DAYS
        return
    for each in path:
        match each:
            case s.Pipeline():
                yield Part("set", each.name)
            case f.Value() if each in value_keys:
                yield Part("value", value_keys[each])
            case r.Parameter():
                yield Part("parameter", each.name)
            case r.Dimension():
                yield Part("attributes", each.name)
            case r.Level():
                yield level_part(path[1].name, each.id)
            case r.Benchmark() if edit.level:
                yield level_part(each.name, edit.level)
            case r.Corrections():
                yield Part("corrections", path[1].name)
            case r.Rounding():
                yield Part("rounding", path[1].name)
            case r.Alert():
                yield Part("warning", each.name)
            case r.Input():
                yield Part("input", each.name)


def _depth_of_joins(path: Sequence[Any]) -> int:
    return sum(isinstance(each, f.Call) and each.function in ("and", "or") for each in path)


def _rule(path: Sequence[Any]) -> str:
    """The names on the way down, as in `rate.2.enough_trades`."""
    names = []
    for each in path:
        if isinstance(each, _NAMED):
            names.append(each.name)
        elif isinstance(each, r.Level):
            names.append(each.id)
        elif isinstance(each, r.Rounding | r.Corrections | s.Window | s.Trim):
            names.append(type(each).__name__.lower())
    return ".".join(names) or "in_force"


def _name(edit: Edit) -> str:
    subject = " ".join(edit.subject.split())
    if edit.change.startswith("drop "):
        return f"without {subject}"
    return f"{edit.change} {subject}".strip()
