"""The JSON by which formulas, sets and steps are compared and fingerprinted.

Ledgers store fingerprints, so this is a stored format. Its tags and keys are spelt out here, and stay as they are
when a class or field of the graph is renamed.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, assert_never

from rulesdsl.graph import formulas as f
from rulesdsl.graph import sets as s
from rulesdsl.graph.rulebook import Corrections, DayRule, Rounding

Json: TypeAlias = Any  # whatever `json.dumps` takes
Node: TypeAlias = f.Formula | s.RowSet | s.Step | s.Bound | s.AsOf | DayRule | Rounding | Corrections
_Part: TypeAlias = Node | str | int | Mapping[str, f.Formula] | Iterable[Node | str] | None


def structure(node: Node | None) -> Json:
    """What a node means, without its place, spelling or notes. A step's tests and columns are left out."""
    if node is None:
        return None
    if isinstance(node, f.Formula):
        return _formula(node)
    if isinstance(node, s.RowSet):
        return _rows(node)
    if isinstance(node, s.Step):
        return _step(node)
    match node:
        case s.Bound():
            return _tagged("Bound", limit=node.limit, included=node.included)
        case s.AsOf():
            return _tagged(
                "AsOf", moment=node.moment, since=node.since, before=node.before, per=node.per, oldest=node.oldest
            )
        case DayRule():
            return _tagged(
                "DayRule",
                year=node.year,
                month=node.month,
                day=node.day,
                from_easter=node.from_easter,
                weekday=node.weekday,
                nth=node.nth,
                or_next_monday=node.or_next_monday or None,
                first_year=node.first_year,
                last_year=node.last_year,
            )
        case Rounding():
            return _tagged(
                "Rounding",
                unit=node.unit,
                places=node.places,
                mode=node.mode,
                step=node.step,
                significant=node.significant or None,
            )
        case Corrections():
            return _tagged(
                "Corrections",
                allowed=node.allowed,
                before=node.before,
                within=node.within,
                threshold=node.threshold,
                follows=node.follows,
                until=node.until,
                decided_by=node.decided_by,
                decided_until=node.decided_until,
            )
        case _:
            assert_never(node)


def step_keyword(step: s.Step) -> str:
    """The word that starts the step in a rulebook. A fact's path holds it."""
    match step:
        case s.Eligible():
            return "eligible"
        case s.Derive():
            return "derive"
        case s.Pick():
            return "latest" if step.latest else "earliest"
        case s.Window():
            return "window"
        case s.Group():
            return "group"
        case s.Join():
            return "join"
        case s.Preceding():
            return "following" if step.following else "preceding"
        case s.Rank():
            return "rank"
        case s.Repeat():
            return "repeat"
        case s.Solve():
            return "solve"
        case s.Trim():
            return "trim"
        case s.Replay():
            return "replay"
        case _:
            assert_never(step)


def _formula(node: f.Formula) -> Json:
    match node:
        case f.Constant():
            return [node.type.kind.value, str(node.value)]
        case f.Today():
            return _tagged("Today")
        case f.Key():
            return _tagged("Key", dimension=node.dimension)
        case f.Cell():
            return _tagged("Cell", column=node.column)
        case f.ParameterRef():
            return _tagged("ParameterRef", name=node.name)
        case f.ValueRef():
            return _tagged("ValueRef", name=node.name)
        case f.FixingRef():
            return _tagged("FixingRef", benchmark=node.benchmark, level=node.level)
        case f.Attribute():
            return _tagged("Attribute", of=node.of, dimension=node.dimension, name=node.name)
        case f.Neighbour():
            return _tagged("Neighbour", of=node.of, dimension=node.dimension, step=node.step)
        case f.PreviousDue():
            return _tagged("PreviousDue", benchmark=node.benchmark, dimension=node.dimension)
        case f.Apply():  # its definition is a fact of its own
            return _tagged("Apply", name=node.name, given=node.given)
        case f.Move():
            return _tagged("Move", target=node.target, date=node.date, keys=node.keys, implied=node.implied)
        case f.Call():
            return _tagged("Call", function=node.function, overload=node.overload, arguments=node.arguments)
        case f.Aggregate():
            return _tagged(
                "Aggregate",
                function=node.function,
                source=node.source,
                value=node.value,
                where=node.where,
                weight=node.weight,
                by=node.by,
                options=node.options,
                per=node.per,
                others=node.others,
            )
        case _:
            assert_never(node)


def _rows(node: s.RowSet) -> Json:
    match node:
        case s.InputRows():
            return _tagged("InputRows", name=node.name)
        case s.SetRef():
            return _tagged("SetRef", name=node.name)
        case s.MovedSet():
            return _tagged("MovedSet", source=node.source, date=node.date, keys=node.keys, pooled=sorted(node.pooled))
        case s.Union():
            return _tagged("Union", sources=node.sources)
        case s.Each():
            return _tagged("Each", dimension=node.dimension)
        case s.Sequence():
            return _tagged("Sequence", function=node.function, arguments=node.arguments)
        case s.Pipeline():  # compared step by step, and elsewhere named by a `SetRef`
            raise _formless(node)
        case _:
            assert_never(node)


def _step(node: s.Step) -> Json:
    match node:
        case s.Eligible() | s.Derive():  # they have only tests and columns, which are facts of their own
            raise _formless(node)
        case s.Window():
            return _tagged("Window", on=node.on, opens=node.opens, closes=node.closes, carry=node.carry)
        case s.Pick():
            return _tagged("Pick", latest=node.latest, per=node.per, by=node.by)
        case s.Group():
            return _tagged("Group", per=node.per)
        case s.Join():
            return _tagged("Join", other=node.other, on=node.on, alias=node.alias, as_of=node.as_of)
        case s.Preceding():
            return _tagged("Following" if node.following else "Preceding", per=node.per, by=node.by, alias=node.alias)
        case s.Rank():
            return _tagged("Rank", per=node.per, by=node.by, name=node.name, ties=node.ties)
        case s.Repeat():  # each column reads those before it, so their order matters
            order = [column.name for column in node.columns]
            return _tagged("Repeat", until=node.until, most_rounds=node.most_rounds, order=order)
        case s.Solve():
            return _tagged(
                "Solve",
                unknown=node.unknown,
                equation=node.equation,
                per=node.per,
                low=node.low,
                high=node.high,
                places=node.places,
            )
        case s.Trim():
            return _tagged(
                "Trim",
                by=node.by,
                per=node.per,
                lowest=node.lowest,
                highest=node.highest,
                weight=node.weight,
                straddling=node.straddling,
            )
        case s.Replay():
            return _tagged(
                "Replay",
                per=node.per,
                time=node.time,
                order=node.order,
                is_bid=node.is_bid,
                price=node.price,
                size=node.size,
                resets=node.resets,
                best_quotes=node.best_quotes,
            )
        case _:
            assert_never(node)


def _tagged(tag: str, **parts: _Part) -> Json:
    """The tag, then a pair of key and JSON for each part, by key. A part that is absent or empty is left out."""
    written: list[Json] = [tag]
    for key in sorted(parts):
        part = _part(parts[key])
        if part is not None and part != []:
            written.append([key, part])
    return written


def _part(part: _Part) -> Json:
    if isinstance(part, str | int):
        return str(part)
    if isinstance(part, Mapping):
        return [[name, _part(part[name])] for name in sorted(part)]
    if isinstance(part, Iterable):
        return [_part(item) for item in part]
    return structure(part)


def _formless(node: object) -> TypeError:
    return TypeError(f"A {type(node).__name__} has no form in a fingerprint.")
