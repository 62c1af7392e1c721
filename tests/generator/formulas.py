"""Formulas of a given kind."""

import re

from attrs import evolve

from tests.generator.aggregates import aggregate
from tests.generator.forms import FORMS, GENERAL, OF_ORDERED, UNGUARDED
from tests.generator.moves import earlier_reading, moved
from tests.generator.scopes import bracketed
from tests.generator.vocabulary import ORDERED, PIECES, TEXTS, WORDS, literal, word

_SLOT = re.compile(r"<(\w+)(:\w)?>")
_ATTRIBUTES = {"number": "days", "text": "grade", "time": "closes"}
_LISTED_ATTRIBUTES = {"number": "amount", "text": "venue"}


def write_formula(scope, kind):
    if scope.depth <= 0:
        return _term(scope, kind)
    ways = {_term: 4, _operation: 7}
    if kind != "period":
        ways |= {aggregate: 3 if scope.rows else 7, moved: 2}
    if scope.rows is not None:
        ways[_outer] = 3 if scope.row_keys & scope.free else 0
    if kind == "flag":
        ways |= {_term: 1, _operation: 14, _match: 4, aggregate: 2, moved: 1}
    return scope.chooser.weighted(ways)(scope, kind)


def _term(scope, kind):
    chooser = scope.chooser
    if kind in scope.draft.keys:
        return _key(scope, kind)
    if (columns := scope.columns(kind)) and not chooser.chance(30):
        return chooser.pick(reversed(columns))
    if kind == "flag" and not chooser.chance(25):
        # A constant condition would hide whatever it guards.
        return fill(evolve(scope, depth=0), "<number> <compare> <number>")
    ways = {_literal: 3, _name: 6}
    if kind in _ATTRIBUTES and "tenor" in scope.draft.keys:
        ways[_attribute] = 1
    if kind in _LISTED_ATTRIBUTES and "bank" in scope.draft.keys:
        ways[_listed_attribute] = 1
    if kind == "number" and scope.draft.unfinished:
        ways[earlier_reading] = 1
    if scope.row_keys & scope.free:
        ways[_outer] = 2
    return chooser.weighted(ways)(scope, kind)


def _literal(scope, kind):
    return literal(scope.draft, kind)


def _name(scope, kind):
    known = [*scope.draft.named, *scope.local]
    readable = [each for each in known if each.reads <= scope.readable]
    fitting = [each for each in readable if each.kind == kind or (kind == "text" and each.is_benchmark)]
    # What differs by key is where scope can go wrong, so it is chosen more often.
    fitting += [each for each in fitting if each.reads]
    if not fitting:
        return literal(scope.draft, kind)
    chosen = scope.chooser.pick(fitting)
    scope.note(chosen.reads)
    if chosen.kind != kind:
        return f"{chosen.name}.level"
    if chosen.is_benchmark and scope.chooser.chance(50):
        return f"{chosen.name} otherwise 0"
    return chosen.name


def _key(scope, dimension):
    """A key that is known to be the dimension's, so that it has attributes and neighbours."""
    chooser = scope.chooser
    keys = [name for name in scope.columns(dimension) if name != dimension]
    if dimension in scope.readable:
        keys = [dimension, dimension, *keys]
    if dimension in scope.row_keys & scope.free:
        keys.append(f"outer({dimension})")
    if not keys:
        return f"{chooser.pick(['first', 'last'])}({dimension} of each({dimension}))"
    key = chooser.pick(keys)
    if key == dimension:
        scope.note({dimension})
    elif key.startswith("outer"):
        scope.reads.add(dimension)
    if chooser.chance(25):
        return f"{chooser.pick(['next', 'previous'])}({key})"
    return key


def _attribute(scope, kind):
    return f"{_key(scope, 'tenor')}.{_ATTRIBUTES[kind]}"


def _listed_attribute(scope, kind):
    return f"{_key(scope, 'bank')}.{_LISTED_ATTRIBUTES[kind]}"


def _outer(scope, kind):
    outside = evolve(scope.deeper(), rows=None, in_step=False, only=None)
    return f"outer({outside.formula(kind)})"


def _match(scope, kind):
    """A comparison of keys, or of a column that has its own rules for text."""
    chooser = scope.chooser
    patterns = [f"<{name}> <equals> <{name}>" for name in scope.draft.keys]
    for name, keys in scope.draft.keys.items():
        patterns.append(f'<{name}> <within> ["{keys[0]}", "{keys[-1].lower()}"]')
    for name in scope.columns("verbatim"):
        patterns += [f'{name} <equals> "{chooser.pick(TEXTS)}"', f'{name} <within> ["Red", "blue"]']
    for name in scope.columns("side"):
        patterns.append(f'{name} <equals> "bid"')
    if not patterns:
        return _operation(scope, kind)
    return fill(evolve(scope, depth=0), chooser.pick(patterns))


def _operation(scope, kind):
    draft = scope.draft
    if kind in draft.keys:
        patterns = [*GENERAL, "next(<same>)", "previous(<same>) otherwise <same>"]
    elif draft.risky and kind in UNGUARDED and scope.chooser.chance(25):
        patterns = UNGUARDED[kind]
    else:
        patterns = FORMS[kind] + GENERAL * (1 + len(FORMS[kind]) // 15)
        if kind in ORDERED:
            patterns += OF_ORDERED
    return fill(scope.deeper(), scope.chooser.pick(patterns).replace("<same>", f"<{kind}>"))


def fill(scope, pattern):
    """The pattern with a formula in each slot. See forms.py."""
    if "<ordered>" in pattern:
        pattern = pattern.replace("<ordered>", f"<{scope.chooser.pick(ORDERED)}>")
    if "<any>" in pattern:
        pattern = pattern.replace("<any>", f"<{scope.chooser.pick([*ORDERED, 'text', 'flag', *scope.draft.keys])}>")
    repeated = {}

    def written(slot):
        name, label = slot.groups()
        if name in PIECES:
            return scope.chooser.pick(PIECES[name])
        if name in WORDS:
            return word(scope, name)
        if not label or slot[0] not in repeated:
            repeated[slot[0]] = scope.formula(name)
        is_argument = pattern[: slot.start()].endswith(("(", ", ")) and pattern[slot.end() :].startswith((")", ","))
        return repeated[slot[0]] if is_argument else bracketed(repeated[slot[0]])

    return _SLOT.sub(written, pattern)
