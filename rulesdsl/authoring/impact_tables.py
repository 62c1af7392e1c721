"""The effects of a change of rules, as tables."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from rulesdsl.authoring.effects import Effect, Shift, known, level_of
from rulesdsl.output.listing import Listing

_WORST_DAYS = 10
_WORST_DAYS_OF_A_SWEEP = 3


def summary(effects: Sequence[Effect]) -> Listing:
    names = [
        "change",
        "benchmark",
        "fixings",
        "moved",
        "largest_move",
        "mean_move",
        "unit",
        "level_changes",
        "no_fixes_gained",
        "no_fixes_lost",
    ]
    return Listing(names, [[getattr(effect, name) for name in names] for effect in effects])


def transitions(effects: Sequence[Effect]) -> Listing:
    """How many fixings went from each level to each other."""
    counts: Counter[tuple[str, str, str, str]] = Counter()
    for effect in effects:
        for shift in effect.shifts:
            was, now = level_of(shift.old), level_of(shift.new)
            if was != now:
                counts[effect.change, effect.benchmark, was, now] += 1
    return Listing(["change", "benchmark", "from", "to", "fixings"], [(*move, count) for move, count in counts.items()])


def worst(effects: Sequence[Effect]) -> Listing:
    """For each change and benchmark, the days with the largest moves, by the fixing that moved most."""
    most = _WORST_DAYS_OF_A_SWEEP if is_sweep(effects) else _WORST_DAYS
    chosen = []
    for effect in effects:
        moved = [shift for shift in effect.shifts if shift.size]
        by_day: dict[date, Shift] = {}
        for shift in sorted(moved, key=lambda shift: (shift.size or Decimal(0)).copy_abs(), reverse=True):
            by_day.setdefault(known(shift).date, shift)
        chosen += [(effect, shift) for shift in list(by_day.values())[:most]]
    return _listed(chosen)


def is_sweep(effects: Sequence[Effect]) -> bool:
    """Whether more than one change was tried."""
    return len({effect.change for effect in effects}) > 1


def every_shift(effects: Sequence[Effect]) -> Listing:
    return _listed([(effect, shift) for effect in effects for shift in effect.shifts])


def _listed(shifts: Sequence[tuple[Effect, Shift]]) -> Listing:
    dimensions = list(dict.fromkeys(name for _, shift in shifts for name in known(shift).key))
    rows = [
        (
            effect.change,
            known(shift).date,
            effect.benchmark,
            *map(known(shift).key.get, dimensions),
            shift.old.value if shift.old else None,
            shift.new.value if shift.new else None,
            shift.size,
            effect.unit,
            level_of(shift.old),
            level_of(shift.new),
        )
        for effect, shift in shifts
    ]
    return Listing(
        ["change", "date", "benchmark", *dimensions, "old", "new", "move", "unit", "old_level", "new_level"], rows
    )
