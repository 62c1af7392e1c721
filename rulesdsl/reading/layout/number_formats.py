"""A workbook's number formats, where they show a figure in another unit or scale than it is read in."""

from fractions import Fraction

from rulesdsl.graph.rulebook import InputColumn
from rulesdsl.reading.layout.header_notes import SCALE_NOTE, UNIT, UNIT_WORDS
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import Display


class NumberFormats:
    def __init__(self, layout: SheetLayout, log: Log) -> None:
        self._layout = layout
        self._log = log

    def divisor(self, position: int) -> int:
        """What the column's figures are divided by to be shown, as by the format `#,##0,,`."""
        return max((display.divisor for display in self._displays(position)), default=1)

    def check_unit(self, column: InputColumn, position: int, unit: str) -> None:
        """Warns if a cell that is read in `unit` is shown with another, as by the format `0.0" bp"`."""
        for display, line in self._displays(position).items():
            note = UNIT.note(display.words.strip("() "))
            if note and note.meaning != unit:
                outcome = f"`{column.name}` is read in {UNIT_WORDS[unit]}"
                remedy = f"State the unit with the option `unit.{column.name}={note.meaning}`, or else the right one."
                self._warn("unclear-unit", display, line, position, outcome, remedy)

    def check_scale(self, column: InputColumn, position: int, scale: Fraction | None) -> None:
        """Warns if a cell is shown with a scale, as by the format `0.0"億円"`, that it is not read in."""
        read_in = scale or column.scale or 1
        for display, line in self._displays(position).items():
            word = SCALE_NOTE.note(f"({display.words.strip('() ')})")
            if word and (held := word.meaning / display.divisor) != read_in and held >= 1:
                outcome = f"`{column.name}` is read in units of {int(read_in):,}"
                remedy = f"State what the cells hold with the option `scale.{column.name}={held}` or `={read_in}`."
                self._warn("unclear-scale", display, line, position, outcome, remedy)

    def _displays(self, position: int) -> dict[Display, int]:
        """Those that the column's rows use, each with the line of one such row."""
        header = self._layout.header
        return {each: line for each, line in header.displays.get(position, {}).items() if line > header.last_line}

    def _warn(self, code: str, display: Display, line: int, position: int, outcome: str, remedy: str) -> None:
        message = f"The cell's format shows {quoted(display.words)}, but {outcome}."
        self._log.warn(code, message, self._layout.sheet.place(line, position), remedy)
