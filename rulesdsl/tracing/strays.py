"""A day's rows outside every set: those that list the keys, and those that name a key which is not in force."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from rulesdsl.data.rows import ROW
from rulesdsl.engine.coordinates import At
from rulesdsl.engine.days import dating_column
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.functions.moments import moment_in
from rulesdsl.graph.types import DAY, Kind
from rulesdsl.tracing.fates import Fate
from rulesdsl.tracing.lineage import ROWS_OF_AN_INPUT, RowId
from rulesdsl.tracing.reads import Role


class Stray(NamedTuple):
    row: RowId
    at: At  # its other keys
    key: str  # the one that is not in force
    dimension: str
    fate: Fate


def strays(sets: Sets, day: date) -> Iterator[Stray]:
    rulebook, space = sets.scalars.rulebook, sets.space
    for index, (name, table) in enumerate(sets.tables.items()):
        spec = rulebook.inputs[name]
        column, keyed = dating_column(spec, rulebook), [each for each in space.slot if each in spec.columns]
        invalid = {
            each: {text for text in table.texts(each) if space.canonical(each, text) not in space.keys(each, day)}
            for each in keyed
        }
        if column is None or not any(invalid.values()):
            continue
        low = high = day.toordinal()
        if spec.columns[column].type.kind == Kind.TIMESTAMP:
            low, high = (moment_in(sets.scalars.clock.zone, day, time) - bool(time) for time in (0, DAY))
        rows = table.between(column, low, high)
        rows = rows.filter(rows[column].series.is_between(low, high))
        for row, *texts in zip(*(rows[each].to_list() for each in (ROW, *keyed)), strict=True):
            keys = dict(zip(keyed, texts, strict=True))
            if wrong := next((each for each in keyed if keys[each] in invalid[each]), None):
                state = (
                    f"not in force on {day}" if space.canonical(wrong, keys[wrong]) in space.keys(wrong) else "unknown"
                )
                valid = {
                    each: text and space.canonical(each, text)
                    for each, text in keys.items()
                    if text not in invalid[each]
                }
                fate = _fate("excluded", f"{wrong} in force", f"{keys[wrong]} is {state}")
                yield Stray(index * ROWS_OF_AN_INPUT + row, space.at(None, valid), keys[wrong], wrong, fate)


def memberships(sets: Sets, day: date) -> Iterator[tuple[RowId, Fate]]:
    """The rows of the inputs that list a dimension's values."""
    for dimension in sets.space.dimensions.values():
        if dimension.listed_in is not None:
            first = list(sets.tables).index(dimension.listed_in) * ROWS_OF_AN_INPUT
            for row, key in enumerate(sets.tables[dimension.listed_in].rows()[dimension.name].to_list()):
                state = "in force" if key in sets.space.keys(dimension.name, day) else "not in force"
                yield first + row, _fate("consulted", f"{dimension.name} in force", f"{key} is {state} on {day}")


def _fate(fate: str, rule: str, reason: str) -> Fate:
    return Fate((Role.CONSULTED, (0, 0)), fate, rule, lambda: reason)
