"""How the fixings of one run differ from those of another, benchmark by benchmark."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from attrs import field, frozen

from rulesdsl.functions.rounding import round_quotient
from rulesdsl.functions.showing import as_decimal
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.output.plots import NO_FIX
from rulesdsl.output.results import Fixing, Results
from rulesdsl.output.units import converted, size_of

ABSENT = "not published"
OLD_RULES = ""  # the label of their run, among those of the changes
_MEAN_PLACES = 4


@frozen
class Shift:
    """One fixing under both rules. A side is None if those rules do not publish it at all."""

    old: Fixing | None
    new: Fixing | None
    size: Decimal | None  # new less old, in basis points for a rate


@frozen
class Effect:
    """The effect of one change on one benchmark."""

    change: str
    benchmark: str
    unit: str  # of the moves: "bp" for a rate, and otherwise blank
    fixings: int
    moved: int
    largest_move: Decimal | None
    mean_move: Decimal | None  # of those that moved, whatever the direction; rounded
    level_changes: int
    no_fixes_gained: int
    no_fixes_lost: int
    shifts: tuple[Shift, ...] = field(repr=False)  # the fixings whose value or level changed


def known(shift: Shift) -> Fixing:
    """A side that exists, for the shift's date and key."""
    fixing = shift.old or shift.new
    assert fixing is not None
    return fixing


def level_of(fixing: Fixing | None) -> str:
    if fixing is None:
        return ABSENT
    return fixing.level or NO_FIX


def effects_of(change: str, old_rules: Rulebook, old: Results, new_rules: Rulebook, new: Results) -> list[Effect]:
    """An effect, labelled `change`, for each benchmark of either rulebook."""
    effects = []
    for name, benchmark in {**new_rules.benchmarks, **old_rules.benchmarks}.items():
        old_unit = old_rules.benchmarks.get(name, benchmark).rounding.unit
        new_unit = new_rules.benchmarks.get(name, benchmark).rounding.unit
        pairs = _paired(
            [each for each in old if each.benchmark == name], [each for each in new if each.benchmark == name]
        )
        shifts = []
        for was, now in pairs:
            if was and now and was.value == now.value and was.level == now.level and old_unit == new_unit:
                continue
            shifts.append(Shift(was, now, _move(was, old_unit, now, new_unit)))
        _, unit = size_of(old_unit, None, None)
        effects.append(_effect(change, name, unit, len(pairs), shifts))
    return effects


def _paired(old: list[Fixing], new: list[Fixing]) -> Sequence[tuple[Fixing | None, Fixing | None]]:
    """One benchmark's fixings under both rules, by date and key. Mostly the same are due, in the same order."""
    if len(old) == len(new):
        in_turn = list(zip(old, new, strict=True))
        if all(was.date == now.date and was.key == now.key for was, now in in_turn):
            return in_turn
    before = {(each.date, frozenset(each.key.items())): each for each in old}
    after = {(each.date, frozenset(each.key.items())): each for each in new}
    return [(before.get(entry), after.get(entry)) for entry in before | after]


def _move(was: Fixing | None, old_unit: str, now: Fixing | None, new_unit: str) -> Decimal | None:
    """New less old, as a move of the old unit. None unless both have a value."""
    if was is None or now is None:
        return None
    size, _ = size_of(old_unit, was.value, converted(now.value, new_unit, old_unit))
    return size


def _effect(change: str, benchmark: str, unit: str, fixings: int, shifts: Sequence[Shift]) -> Effect:
    moves = [shift.size.copy_abs() for shift in shifts if shift.size]
    levels = [(level_of(shift.old), level_of(shift.new)) for shift in shifts]
    changed = [pair for pair in levels if pair[0] != pair[1]]
    return Effect(
        change=change,
        benchmark=benchmark,
        unit=unit,
        fixings=fixings,
        moved=len(moves),
        largest_move=max(moves, default=None),
        mean_move=_mean(moves) if moves else None,
        level_changes=sum(NO_FIX not in pair and ABSENT not in pair for pair in changed),
        no_fixes_gained=sum(now == NO_FIX for _, now in changed),
        no_fixes_lost=sum(was == NO_FIX for was, _ in changed),
        shifts=tuple(sorted(shifts, key=lambda shift: known(shift).date)),
    )


def _mean(moves: Sequence[Decimal]) -> Decimal:
    mean = sum(map(Fraction, moves)) / len(moves)
    places = max(_MEAN_PLACES, *(-int(move.as_tuple().exponent) for move in moves))
    top, bottom = mean.as_integer_ratio()
    return as_decimal(round_quotient(top * 10**places, bottom, "half_up"), places)
