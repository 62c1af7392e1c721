"""The unit, scale and zone that each column of a sheet is written in: by the options, the headers or the titles."""

import re
from collections.abc import Sequence
from datetime import datetime, tzinfo
from fractions import Fraction
from typing import TypeVar

from rulesdsl.graph.rulebook import Input, InputColumn
from rulesdsl.graph.types import Kind
from rulesdsl.reading.cells.notation import AS_DECLARED, Notation
from rulesdsl.reading.cells.zone_names import keep_same_time
from rulesdsl.reading.layout.header_cells import HeaderCell, HeaderCells, text_at
from rulesdsl.reading.layout.header_notes import CURRENCY_NOTE, SCALE_NOTE, UNIT, UNIT_WORDS, ZONE, Topic
from rulesdsl.reading.layout.headers import header_key
from rulesdsl.reading.layout.number_formats import NumberFormats
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import NUMERIC, Heading
from rulesdsl.spelling import fold

T = TypeVar("T")


class Notations:
    """Finds notations on one sheet, and warns of whatever a header says that is not honoured."""

    def __init__(
        self, spec: Input, options: Options, layout: SheetLayout, below: Sequence[Heading], zone: tzinfo, log: Log
    ) -> None:
        """`below` are the first rows of data, and `zone` is the rulebook's."""
        self._spec = spec
        self._options = options
        self._layout = layout
        self._own_zone = zone
        self._log = log
        self._formats = NumberFormats(layout, log)
        self._cells = HeaderCells(layout, below)
        self._around = [*self._cells.titles, *self._cells.of_table]

    def of(self, name: str, positions: Sequence[int]) -> Notation:
        """The notation of an input's column, whose cells stand at these positions."""
        column = self._spec.columns[name]
        cells = [cell for position in positions for cell in self._cells.over(position)]
        if column.type.kind != Kind.TIMESTAMP:
            # A column that the rulebook calls `amount_mn` or `time_ny` is wanted as it is written.
            cells = [cell for cell in cells if header_key(cell.text) != header_key(name)]
        if column.type.kind == Kind.NUMBER and column.type.unit:
            if name in self._options.unit:
                return Notation(unit=self._options.unit[name])
            unit = self._unit(column, column.type.unit, cells)
            self._formats.check_unit(column, positions[0], unit or column.type.unit)
            return Notation(unit=unit)
        if column.type.kind == Kind.NUMBER:
            if name in self._options.scale:
                return Notation(scale=self._options.scale[name])
            scale = self._scale(column, cells, self._formats.divisor(positions[0]))
            self._formats.check_scale(column, positions[0], scale)
            return Notation(scale=scale)
        if column.type.kind == Kind.TIMESTAMP:
            return Notation(zone=self._options.zone or self._zone(column, cells))
        if column.type.kind == Kind.TIME:
            return Notation(zone=self._zone_of_clock(column, cells))
        return AS_DECLARED

    def _said(self, topic: Topic[T], cells: Sequence[HeaderCell]) -> list[tuple[T, HeaderCell]]:
        return [(meaning, cell) for cell in cells for meaning in topic.meanings(cell.text)]

    def _unit(self, column: InputColumn, declared: str, cells: Sequence[HeaderCell]) -> str | None:
        # What is said of the whole table is said of the columns that have that unit, if there are any.
        units = {each.type.unit for each in self._spec.columns.values()}
        of_table = self._said(UNIT, self._cells.of_table)
        if any(unit == declared for unit, _ in of_table):
            of_table = []
        said = self._said(UNIT, cells) or [(unit, cell) for unit, cell in of_table if unit not in units]
        unit = said[0][0] if said else declared
        doubtful = [cell for other, cell in said if other != unit]
        if not said:
            doubtful = [cell for cell in cells if self._hinted(UNIT, cell) not in (None, unit)]
            around = [cell for cell in self._around if declared not in UNIT.meanings(cell.text)]
            doubtful += [cell for cell in around if self._hinted(UNIT, cell) not in (None, *units)]
        if doubtful:
            remedy = f"State the unit with the option `unit.{column.name}=percent`, or `=bp` or `=decimal`."
            self._warn("unclear-unit", doubtful[0], f"`{column.name}` is read in {UNIT_WORDS[unit]}", remedy)
        return unit if said else None

    def _hinted(self, topic: Topic[T], cell: HeaderCell) -> T | str | None:
        """What a word somewhere in the cell suggests, or the word itself if it has no one meaning."""
        word = topic.hint(cell.text)
        return word and (topic.meaning(word, True) or word)

    def _scale(self, column: InputColumn, cells: Sequence[HeaderCell], divisor: int) -> Fraction | None:
        """`divisor` is what a workbook divides the column's figures by to show them."""
        name = column.name
        said = self._said(SCALE_NOTE, cells) or self._multipliers(cells)
        has_amounts = any(each.scale for each in self._spec.columns.values())
        speaks_of_it = column.scale is not None or not has_amounts
        if not said and speaks_of_it:
            said = self._said(SCALE_NOTE, self._cells.of_table) or self._multipliers(self._cells.of_table)
        if said and 1 < divisor <= said[0][0]:
            return self._scale_behind_a_format(column, *said[0], divisor)
        if said:
            return self._stated_scale(column, said)
        own = column.scale or 1
        doubtful = [*cells, *self._around] if speaks_of_it else list(cells)
        doubtful = [cell for cell in doubtful if self._hinted(SCALE_NOTE, cell) not in (None, column.scale)]
        if speaks_of_it:
            doubtful += [cell for scale, cell in self._said(SCALE_NOTE, self._cells.titles) if scale != column.scale]
        if own != 1:
            doubtful += [cell for _, cell in self._said(CURRENCY_NOTE, [*cells, *self._cells.of_table])]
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

    def _stated_scale(self, column: InputColumn, said: Sequence[tuple[Fraction, HeaderCell]]) -> Fraction | None:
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

    def _scale_behind_a_format(
        self, column: InputColumn, shown: Fraction, cell: HeaderCell, divisor: int
    ) -> Fraction | None:
        """A header speaks of the figures that are shown, and the cells hold larger ones."""
        scale = shown / divisor
        if column.scale is not None:
            outcome = f"a format divides `{column.name}` by {divisor:,}, so it is read in units of {int(scale):,}"
            remedy = f"If that is what all of its cells hold, give the option `scale.{column.name}={scale}`."
            self._warn("unclear-scale", cell, outcome, remedy)
        return self._stated_scale(column, [(scale, cell)])

    def _multipliers(self, cells: Sequence[HeaderCell]) -> list[tuple[Fraction, HeaderCell]]:
        """From a row such as `Multiplier:,1000000`."""
        lines = {row.line for row in self._cells.rows if "multiplier" in fold(text_at(row, 0))}
        found = []
        for cell in cells:
            digits = cell.text.removeprefix(NUMERIC).lower().replace(",", "")
            if cell.line in lines and re.fullmatch(r"10{0,15}|1e\+?[01]?[0-9]", digits):
                found.append((Fraction(digits), cell))
        return found

    def _zone(self, column: InputColumn, cells: Sequence[HeaderCell]) -> tzinfo | None:
        said = self._said(ZONE, cells) or self._said(ZONE, self._cells.of_table)
        zone = said[0][0] if said else self._own_zone
        doubtful = [cell for other, cell in said if not keep_same_time(other, zone)]
        if not said:
            own = {(datetime(2020, month, 1, tzinfo=zone).tzname() or "").lower() for month in (1, 7)}
            doubtful = [cell for cell in (*cells, *self._around) if ZONE.hint(cell.text) not in (None, *own)]
            # A title that ends in a city may name a market, but `London time` names a zone.
            of_times = [cell for cell in self._cells.titles if re.search("time|時間", cell.text, re.IGNORECASE)]
            doubtful += [cell for other, cell in self._said(ZONE, of_times) if not keep_same_time(other, zone)]
        if doubtful:
            remedy = f"State the file's zone with the option `zone`, such as `zone=UTC` or `zone={self._own_zone}`."
            self._warn("unclear-zone", doubtful[0], f"`{column.name}` is read in {zone}", remedy)
        return zone if said else None

    def _zone_of_clock(self, column: InputColumn, cells: Sequence[HeaderCell]) -> tzinfo | None:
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

    def _warn(self, code: str, cell: HeaderCell, outcome: str, remedy: str) -> None:
        place = self._layout.sheet.place(cell.line, cell.position)
        self._log.warn(
            code, f"The file says {quoted(cell.text.removeprefix(NUMERIC), 100)}, but {outcome}.", place, remedy
        )
