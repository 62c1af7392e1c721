"""The unit, scale and zone that each column of a sheet is written in: by the options, the headers or the titles."""

import re
from collections.abc import Sequence
from datetime import datetime, tzinfo
from fractions import Fraction
from typing import NamedTuple, TypeVar

from rulesdsl.graph.rulebook import Input, InputColumn
from rulesdsl.graph.types import Kind
from rulesdsl.reading.cells.notation import AS_DECLARED, Notation
from rulesdsl.reading.cells.zone_names import keep_same_time
from rulesdsl.reading.layout.header_notes import CURRENCY_NOTE, SCALE_NOTE, UNIT, ZONE, Topic, is_labelled
from rulesdsl.reading.layout.headers import header_key
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import NUMERIC, Heading
from rulesdsl.spelling import fold

T = TypeVar("T")
_UNIT_WORDS = {"percent": "percent", "bp": "basis points", "number": "decimals"}


class _Cell(NamedTuple):
    text: str
    line: int
    position: int


class Notations:
    """Finds notations on one sheet, and warns of whatever a header says that is not honoured."""

    def __init__(self, spec: Input, options: Options, layout: SheetLayout, zone: tzinfo, log: Log) -> None:
        """`zone` is the rulebook's."""
        self._spec = spec
        self._options = options
        self._layout = layout
        self._own_zone = zone
        self._log = log
        self._rows = [layout.header, *layout.other_headers]
        self._labelled: list[_Cell] = []
        self._titles: list[_Cell] = []
        for row in layout.other_headers:
            filled = [_Cell(text, row.line, n) for n, text in enumerate(row.cells) if text.strip()]
            if len(filled) <= 3:
                self._labelled += [cell for cell in filled if is_labelled(cell.text)]
            if len(filled) == 1:
                self._titles += filled

    def of(self, name: str, positions: Sequence[int]) -> Notation:
        """The notation of an input's column, whose cells stand at these positions."""
        column = self._spec.columns[name]
        cells = [cell for position in positions for cell in self._cells_over(position)]
        if column.type.kind != Kind.TIMESTAMP:
            # A column that the rulebook calls `amount_mn` or `time_ny` is wanted as it is written.
            cells = [cell for cell in cells if header_key(cell.text) != header_key(name)]
        if column.type.kind == Kind.NUMBER and column.type.unit:
            return Notation(unit=self._options.unit.get(name) or self._unit(column, column.type.unit, cells))
        if column.type.kind == Kind.NUMBER:
            return Notation(scale=self._options.scale.get(name) or self._scale(column, cells))
        if column.type.kind == Kind.TIMESTAMP:
            return Notation(zone=self._options.zone or self._zone(column, cells))
        if column.type.kind == Kind.TIME:
            return Notation(zone=self._zone_of_clock(column, cells))
        return AS_DECLARED

    def _cells_over(self, position: int) -> list[_Cell]:
        wide = self._layout.wide
        keys = set(map(fold, wide.get(position, {}).values()))
        cells = []
        for row in self._rows:
            at = position
            # A header that spans wide columns is written over the first of them.
            while at in wide and at - 1 in wide and not _text_at(row, at) and row is not self._layout.header:
                at -= 1
            cell = _Cell(_text_at(row, at), row.line, at)
            is_title = at == 0 and any(title.line == row.line for title in self._titles)
            if cell.text and fold(cell.text) not in keys and not is_title:
                cells.append(cell)
        return cells

    def _said(self, topic: Topic[T], cells: Sequence[_Cell]) -> list[tuple[T, _Cell]]:
        return [(note.meaning, cell) for cell in cells if (note := topic.note(cell.text))]

    def _unit(self, column: InputColumn, declared: str, cells: Sequence[_Cell]) -> str | None:
        # What is said of the whole table is said of the columns that have that unit, if there are any.
        units = {each.type.unit for each in self._spec.columns.values()}
        of_table = self._said(UNIT, self._labelled)
        said = self._said(UNIT, cells) or [(unit, cell) for unit, cell in of_table if unit not in units]
        unit = said[0][0] if said else declared
        doubtful = [cell for other, cell in said if other != unit]
        if not said:
            doubtful = [cell for cell in cells if self._hinted(UNIT, cell) not in (None, unit)]
            doubtful += [cell for cell in self._titles if self._hinted(UNIT, cell) not in (None, *units)]
        if doubtful:
            remedy = f"State the unit with the option `unit.{column.name}=percent`, or `=bp` or `=decimal`."
            self._warn("unclear-unit", doubtful[0], f"`{column.name}` is read in {_UNIT_WORDS[unit]}", remedy)
        return unit if said else None

    def _hinted(self, topic: Topic[T], cell: _Cell) -> T | str | None:
        """What a word somewhere in the cell suggests, or the word itself if it has no one meaning."""
        word = topic.hint(cell.text)
        return word and (topic.meaning(word, True) or word)

    def _scale(self, column: InputColumn, cells: Sequence[_Cell]) -> Fraction | None:
        name = column.name
        said = self._said(SCALE_NOTE, cells) or self._multipliers(cells)
        has_amounts = any(each.scale for each in self._spec.columns.values())
        speaks_of_it = column.scale is not None or not has_amounts
        if not said and speaks_of_it:
            said = self._said(SCALE_NOTE, self._labelled)
        if said:
            return self._stated_scale(column, said)
        own = column.scale or 1
        doubtful = [*cells, *self._titles] if speaks_of_it else list(cells)
        doubtful = [cell for cell in doubtful if self._hinted(SCALE_NOTE, cell) not in (None, column.scale)]
        if own != 1:
            doubtful += [cell for _, cell in self._said(CURRENCY_NOTE, cells)]
        if doubtful:
            remedy = f"If that is right, give the option `scale.{name}={own}`. If not, give it what the file counts in."
            self._warn("unclear-scale", doubtful[0], f"`{name}` is read as it is written", remedy)
        for unit, cell in self._said(UNIT, cells):
            if unit != "number":
                part = "0.01" if unit == "percent" else "0.0001"
                remedy = (
                    f"If that is right, give the option `scale.{name}={own}`. For a fraction, `scale.{name}={part}`."
                )
                self._warn("unclear-unit", cell, f"`{name}` is a plain number, and is read as it is written", remedy)
        return None

    def _stated_scale(self, column: InputColumn, said: Sequence[tuple[Fraction, _Cell]]) -> Fraction | None:
        name = column.name
        scale, cell = said[0]
        if column.scale is None:
            if scale != 1:
                outcome = f"the rulebook does not say what `{name}` counts in, so it is read as it is written"
                remedy = (
                    f"If the rulebook counts in ones, give the option `scale.{name}={scale}`. "
                    f"If it counts as the file does, `scale.{name}=1`."
                )
                self._warn("unstated-scale", cell, outcome, remedy)
            return None
        for other, cell in said:
            if other != scale:
                remedy = f"State what the file counts in with the option `scale.{name}={scale}` or `={other}`."
                self._warn("unclear-scale", cell, f"`{name}` is read in units of {int(scale):,}", remedy)
        return scale

    def _multipliers(self, cells: Sequence[_Cell]) -> list[tuple[Fraction, _Cell]]:
        """From a row such as `Multiplier:,1000000`."""
        lines = {row.line for row in self._rows if "multiplier" in fold(_text_at(row, 0))}
        found = []
        for cell in cells:
            digits = cell.text.removeprefix(NUMERIC).lower().replace(",", "")
            if cell.line in lines and re.fullmatch(r"10{0,15}|1e\+?[01]?[0-9]", digits):
                found.append((Fraction(digits), cell))
        return found

    def _zone(self, column: InputColumn, cells: Sequence[_Cell]) -> tzinfo | None:
        said = self._said(ZONE, cells) or self._said(ZONE, self._labelled)
        zone = said[0][0] if said else self._own_zone
        doubtful = [cell for other, cell in said if not keep_same_time(other, zone)]
        if not said:
            own = {(datetime(2020, month, 1, tzinfo=zone).tzname() or "").lower() for month in (1, 7)}
            doubtful = [cell for cell in (*cells, *self._titles) if ZONE.hint(cell.text) not in (None, *own)]
        if doubtful:
            remedy = f"State the file's zone with the option `zone`, such as `zone=UTC` or `zone={self._own_zone}`."
            self._warn("unclear-zone", doubtful[0], f"`{column.name}` is read in {zone}", remedy)
        return zone if said else None

    def _zone_of_clock(self, column: InputColumn, cells: Sequence[_Cell]) -> tzinfo | None:
        """A time of day can be converted only with its row's date."""
        zone = self._options.zone or self._zone(column, cells)
        if zone is None or keep_same_time(zone, self._own_zone):
            return None
        if self._layout.has_day_for(column.name):
            return zone
        outcome = f"no date stands beside `{column.name}` to convert it by, so it is read in {self._own_zone}"
        message = f"The times are in {zone}, but {outcome}."
        place = self._layout.sheet.place(self._layout.header.line, self._layout.positions[column.name])
        self._log.warn("unclear-zone", message, place, f"Write the times in {self._own_zone}.")
        return None

    def _warn(self, code: str, cell: _Cell, outcome: str, remedy: str) -> None:
        place = self._layout.sheet.place(cell.line, cell.position)
        self._log.warn(
            code, f"The file says {quoted(cell.text.removeprefix(NUMERIC), 100)}, but {outcome}.", place, remedy
        )


def _text_at(row: Heading, position: int) -> str:
    return row.cells[position].strip() if position < len(row.cells) else ""
