"""A day's rows outside every set: those that list the keys, and those that name a key which is not in force."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from rulesdsl.data.rows import ROW
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.narrowing import values_in
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.engine.rows.sets import Sets
from rulesdsl.graph.rulebook import Input
from rulesdsl.tracing.dated_rows import dated_rows
from rulesdsl.tracing.fates import Fate
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT
from rulesdsl.tracing.reads import Role


class Stray(NamedTuple):
    row: RowId
    at: Coordinates  # its other keys
    key: str  # the one that is not in force
    dimension: str
    fate: Fate


def strays(sets: Sets, day: date) -> Iterator[Stray]:
    for index, name in enumerate(sets.tables):
        yield from _of_input(sets.evaluator.rulebook.inputs[name], index * ROWS_OF_AN_INPUT, sets, day)


def memberships(sets: Sets, day: date) -> Iterator[tuple[RowId, Fate]]:
    """The rows of the inputs that list a dimension's keys."""
    for dimension in sets.space.dimensions.values():
        if dimension.listed_in is not None:
            first = list(sets.tables).index(dimension.listed_in) * ROWS_OF_AN_INPUT
            for row, key in enumerate(sets.tables[dimension.listed_in].rows()[dimension.name].to_list()):
                state = "in force" if key in sets.space.keys(dimension.name, day) else "not in force"
                yield first + row, _fate("consulted", f"{dimension.name} in force", f"{key} is {state} on {day}")


def _of_input(spec: Input, first_id: RowId, sets: Sets, day: date) -> Iterator[Stray]:
    space, table = sets.space, sets.tables[spec.name]
    dimensions = [name for name in space.dimensions if name in spec.columns]
    invalid = {
        name: {text for text in table.texts(name) if space.canonical(name, text) not in space.keys(name, day)}
        for name in dimensions
    }
    if not any(invalid.values()) or (rows := dated_rows(spec, sets, day, day)) is None:
        return
    cells = {name: values_in(rows[name], str) for name in dimensions}
    for position, number in enumerate(rows[ROW].series.to_list()):
        texts = {name: text for name in dimensions if (text := cells[name][position]) is not None}
        if wrong := next((name for name, text in texts.items() if text in invalid[name]), None):
            is_known = space.canonical(wrong, texts[wrong]) in space.keys(wrong)
            state = f"not in force on {day}" if is_known else "unknown"
            valid = {name: space.canonical(name, text) for name, text in texts.items() if text not in invalid[name]}
            fate = _fate("excluded", f"{wrong} in force", f"{texts[wrong]} is {state}")
            yield Stray(first_id + number, space.at(None, valid), texts[wrong], wrong, fate)


def _fate(fate: str, rule: str, reason: str) -> Fate:
    return Fate((Role.NOTED, (0, 0)), fate, rule, lambda: reason)
