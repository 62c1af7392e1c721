"""Moves of values and of sets."""

from attrs import evolve

from tests.generator.drafts import PAST
from tests.generator.scopes import bracketed
from tests.generator.vocabulary import literal

_EARLIER_DAYS = ["business_day(-1)", "business_day(-1)", "today - 1 day", "business_day(-2)"]


def destination_day(scope, reads):
    """A day to read at. It is never a later one if what is read holds fixings or chains."""
    chooser = scope.chooser
    cells = scope.columns("date")
    if cells and chooser.chance(60):
        cell = chooser.pick(cells)
        if PAST in reads and cell != "day":
            return f"least({cell}, today)"
        return cell
    if not chooser.chance(30):
        return chooser.pick(_EARLIER_DAYS)
    if PAST in reads:
        return chooser.pick(["today", f"least({scope.deeper().formula('date')}, today)"])
    return chooser.pick(["business_day(1)", "today", literal(scope.draft, "date")])


def destination_key(scope, dimension):
    if scope.chooser.chance(60):
        return scope.deeper().formula(dimension)
    return literal(scope.draft, dimension)


def dimensions_to_move(scope, reads, percent):
    """Those of `reads` that cannot be read in `scope`, and some of the others."""
    dimensions = sorted(set(reads) - {PAST})
    return [name for name in dimensions if name not in scope.readable or scope.chooser.chance(percent)]


def brackets(coordinates):
    if not coordinates:
        return ""
    return "[" + ", ".join(f"{name} = {formula}" for name, formula in coordinates.items()) + "]"


def moved(scope, kind):
    """A name or a formula, read at other coordinates."""
    draft, chooser = scope.draft, scope.chooser
    known = [each for each in (*draft.named, *scope.local) if scope.may_read(each.reads)]
    fitting = [each for each in known if each.kind == kind or (kind == "text" and each.is_benchmark)]
    member = ""
    if fitting and not chooser.chance(30):
        chosen = chooser.pick(fitting + [each for each in fitting if each.reads])
        target, reads = chosen.name, chosen.reads
        if chosen.kind != kind:
            member = ".level"
    else:
        inside = scope.apart(scope.free | set(draft.keys))
        target, reads = bracketed(inside.formula(kind)), inside.reads
        if target[0].isdigit():
            target = f"({target})"
    keys = {name: destination_key(scope, name) for name in dimensions_to_move(scope, reads, 55)}
    scope.note(set(reads) - set(keys))
    if keys and not chooser.chance(35):
        return target + brackets(keys) + member
    day = {"date": destination_day(scope, reads)}
    if keys and scope.rows is None and chooser.chance(30):
        return target + brackets(day) + brackets(keys) + member
    return target + brackets(day | keys) + member


def earlier_reading(scope, kind="number", target=None):
    """A chain or benchmark that is not written yet, on an earlier day."""
    if PAST not in scope.free:
        return literal(scope.draft, kind)
    target = target or scope.chooser.pick(scope.draft.unfinished)
    coordinates = {"date": scope.chooser.pick(_EARLIER_DAYS)}
    for name in dimensions_to_move(scope, target.reads, 10):
        coordinates[name] = destination_key(evolve(scope, depth=0), name)
    scope.note(target.reads - set(coordinates))
    return f"{target.name}{brackets(coordinates)} otherwise {scope.chooser.pick(['1', '0', '2.5'])}"


def pick_set(scope):
    """The name of an input or set. Later ones have been through more steps, and are chosen more often."""
    names = [name for name, shape in scope.draft.sets.items() if scope.may_read(shape.reads)]
    return scope.chooser.weighted({name: index + 1 for index, name in enumerate(names)})


def moved_set(scope, name, percent):
    """The set as `from` or `join` names it, perhaps moved or pooled, with its shape."""
    chooser, text, shape = scope.chooser, name, scope.draft.sets[name]
    while chooser.chance(percent):
        percent = 15
        outside, coordinates = scope.apart(scope.free), {}
        for dimension in dimensions_to_move(outside, shape.reads, 65):
            coordinates[dimension] = destination_key(outside, dimension) if chooser.chance(30) else "all"
        left = set(coordinates)
        if not coordinates or chooser.chance(25):
            coordinates["date"] = destination_day(outside, shape.reads)
        text += brackets(coordinates)
        shape = evolve(shape, reads=shape.reads - left, matched=shape.matched - left).widened(outside.reads)
    return text, shape
