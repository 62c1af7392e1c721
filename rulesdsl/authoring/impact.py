"""What a change of rules does to past fixings."""

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from attrs import field, frozen

from rulesdsl.functions.rounding import round_quotient
from rulesdsl.functions.showing import as_decimal
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.output.listing import Listing, as_table
from rulesdsl.output.results import Fixing, Results
from rulesdsl.output.units import size_of
from rulesdsl.problems import Problem

NO_FIX, ABSENT = "No Fix", "not published"
_MEAN_PLACES, _WORST = 4, 10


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


@frozen
class Impact:
    effects: tuple[Effect, ...]
    warnings: tuple[Problem, ...]
    _title: str = field(repr=False)
    _edits: Sequence[str] = field(repr=False)  # in English
    _runs: Mapping[str, Results] = field(repr=False)  # by change; the old rules' are under ""

    def to_text(self) -> str:
        tables = {"": summary(self), "Changes of level\n": transitions(self), "The worst days\n": worst(self)}
        return "\n".join(title + as_table(listing) for title, listing in tables.items() if listing.rows)

    def to_html(self) -> str:
        """One page with plots. It needs the `reports` extra."""
        from rulesdsl.authoring.impact_page import impact_page

        return impact_page(self)


def known(shift: Shift) -> Fixing:
    fixing = shift.old or shift.new
    assert fixing is not None
    return fixing


def level_of(fixing: Fixing | None) -> str:
    return ABSENT if fixing is None else fixing.level or NO_FIX


def effects_of(change: str, old_rules: Rulebook, old: Results, new_rules: Rulebook, new: Results) -> list[Effect]:
    before, after = ({(f.benchmark, f.date, frozenset(f.key.items())): f for f in results} for results in (old, new))
    effects = []
    for name, benchmark in {**new_rules.benchmarks, **old_rules.benchmarks}.items():
        units = [rules.benchmarks.get(name, benchmark).rounding.unit for rules in (old_rules, new_rules)]
        pairs = [(before.get(entry), after.get(entry)) for entry in {**before, **after} if entry[0] == name]
        shifts = []
        for a, b in pairs:
            if not (a and b) or (a.value, a.level, units[0]) != (b.value, b.level, units[1]):
                sides = [
                    size_of(unit, Decimal(0), each.value if each else None)[0]
                    for unit, each in zip(units, (a, b), strict=True)
                ]
                shifts.append(Shift(a, b, size_of("bp", *sides)[0]))
        moves = [shift.size.copy_abs() for shift in shifts if shift.size]
        levels = [(level_of(shift.old), level_of(shift.new)) for shift in shifts]
        effects.append(
            Effect(
                change,
                name,
                size_of(units[0], None, None)[1],
                len(pairs),
                len(moves),
                max(moves, default=None),
                _mean(moves) if moves else None,
                sum(a != b and not {a, b} & {NO_FIX, ABSENT} for a, b in levels),
                sum(b == NO_FIX != a for a, b in levels),
                sum(a == NO_FIX != b for a, b in levels),
                tuple(sorted(shifts, key=lambda shift: known(shift).date)),
            )
        )
    return effects


def summary(impact: Impact) -> Listing:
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
    return Listing(names, [[getattr(effect, name) for name in names] for effect in impact.effects])


def transitions(impact: Impact) -> Listing:
    counts = Counter(
        (e.change, e.benchmark, level_of(s.old), level_of(s.new)) for e in impact.effects for s in e.shifts
    )
    return Listing(
        ["change", "benchmark", "from", "to", "fixings"],
        [(*move, n) for move, n in counts.items() if move[2] != move[3]],
    )


def worst(impact: Impact) -> Listing:
    """For each change and benchmark, the days with the largest moves, by the fixing that moved most."""
    chosen = []
    for effect in impact.effects:
        by_day: dict[object, Shift] = {}
        for shift in sorted(
            (s for s in effect.shifts if s.size), key=lambda s: Fraction(s.size or 0) ** 2, reverse=True
        ):
            by_day.setdefault(known(shift).date, shift)
        chosen += [(effect, shift) for shift in list(by_day.values())[: _WORST if len(impact._runs) == 2 else 3]]
    return _listed(chosen)


def every_shift(impact: Impact) -> Listing:
    return _listed([(effect, shift) for effect in impact.effects for shift in effect.shifts])


def _listed(shifts: Sequence[tuple[Effect, Shift]]) -> Listing:
    dimensions = list(dict.fromkeys(name for _, shift in shifts for name in known(shift).key))
    rows = [
        (
            e.change,
            known(s).date,
            e.benchmark,
            *map(known(s).key.get, dimensions),
            s.old.value if s.old else None,
            s.new.value if s.new else None,
            s.size,
            e.unit,
            level_of(s.old),
            level_of(s.new),
        )
        for e, s in shifts
    ]
    return Listing(
        ["change", "date", "benchmark", *dimensions, "old", "new", "move", "unit", "old_level", "new_level"], rows
    )


def _mean(moves: Sequence[Decimal]) -> Decimal:
    mean = sum(map(Fraction, moves)) / len(moves)
    places = max(_MEAN_PLACES, *(-int(move.as_tuple().exponent) for move in moves))
    top, bottom = mean.as_integer_ratio()
    return as_decimal(round_quotient(top * 10**places, bottom, "half_up"), places)
