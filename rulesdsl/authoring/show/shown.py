"""A view as users get it: text for a terminal, and exact cells for programs."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from attrs import field, frozen

from rulesdsl.authoring.show.files import record_of
from rulesdsl.authoring.show.layout import as_text
from rulesdsl.authoring.show.view import LINE, Grid, View
from rulesdsl.functions.showing import as_datetime, exact_decimal, show
from rulesdsl.graph.types import UNITS, Kind, Scalar, Type
from rulesdsl.output.listing import Cell, Listing, as_csv, as_json
from rulesdsl.problems import Problem

ExactCell: TypeAlias = Decimal | Fraction | int | str | bool | datetime.date | None


@frozen
class Shown:
    """An input, set, value or parameter on one day."""

    _view: View = field(repr=lambda view: f"<{view.kind} {view.name}>")
    warnings: tuple[Problem, ...] = ()

    @property
    def rows(self) -> list[dict[str, ExactCell]]:
        """A number is in its column's unit: a Decimal, or a Fraction if it has no decimal."""
        return list(_exact_rows(self._view.rows, self._view))

    @property
    def removed(self) -> list[dict[str, ExactCell]]:
        """Those that a set's step removed, each with its `(rule)` and `(reason)`."""
        return list(_exact_rows(self._view.removed, self._view))

    @property
    def units(self) -> dict[str, str]:
        """For each column that is not of plain numbers, "percent" or "bp"."""
        columns = {**self._view.removed.columns, **self._view.rows.columns}
        return {name: _unit_of(type) for name, type in columns.items() if type.kind == Kind.NUMBER and type.unit}

    def to_text(self) -> str:
        return as_text(self._view)

    def to_csv(self) -> str:
        """The rows, and then those that were removed."""
        columns = list({**self._view.rows.columns, **self._view.removed.columns})
        return as_csv(_listing(columns, [*self.rows, *self.removed]))

    def to_json(self) -> str:
        view = self._view
        steps = [
            {"step": each.number, "does": each.keyword, "rows": each.rows, "removed": each.removed}
            for each in view.steps
        ]
        rounds = [
            {"of": f"{keys} {each.group}".strip(), "rounds": each.told, "outcome": each.outcome}
            for keys, each in view.rounds
        ]
        document = {
            "name": view.name,
            "kind": view.kind,
            "date": view.question.day.isoformat(),
            "key": dict(view.question.keys),
            "step": view.step,
            "steps": steps,
            "notes": list(view.notes),
            "files": list(map(record_of, view.readings)),
            "units": self.units,
            "rows": _listing(list(view.rows.columns), self.rows).records(),
            "removed": _listing(list(view.removed.columns), self.removed).records(),
            "rounds": rounds,
        }
        return as_json(document)


def _unit_of(type: Type) -> str:
    return "percent" if type.unit == "share" else type.unit or "number"


def _exact_rows(grid: Grid, view: View) -> Iterator[dict[str, ExactCell]]:
    for row in grid.rows:
        cells = {name: _exact(row.get(name), type, view.zone) for name, type in grid.columns.items()}
        if isinstance(line := cells.get(LINE), Decimal):
            cells[LINE] = int(line)
        yield cells


def _exact(cell: Scalar, type: Type, zone: datetime.tzinfo) -> ExactCell:
    """A timestamp is text with its offset, since a datetime would lose its nanoseconds."""
    if cell is None or isinstance(cell, bool | str | datetime.date):
        return cell
    if type.kind == Kind.NUMBER:
        assert isinstance(cell, int | Fraction)
        number = cell / UNITS[_unit_of(type)]
        exact = exact_decimal(number)
        return number if exact is None else exact
    if type.kind == Kind.TIMESTAMP:
        assert isinstance(cell, int)
        offset = as_datetime(cell, zone).isoformat(timespec="seconds")[len("2024-04-01T12:00:00") :]
        return show(cell, type, zone).replace(" ", "T") + offset
    return show(cell, type, zone)


def _listing(columns: list[str], rows: list[dict[str, ExactCell]]) -> Listing:
    def plain(cell: ExactCell) -> Cell:
        return str(cell) if isinstance(cell, Fraction) else cell

    return Listing(columns, [[plain(row.get(name)) for name in columns] for row in rows])
