"""A column such as `unit` or `timezone` that no rule reads, and that says otherwise than the cells are read."""

import re
from collections.abc import Mapping
from datetime import tzinfo

from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import Kind
from rulesdsl.reading.cells.notation import Notation
from rulesdsl.reading.cells.zone_names import keep_same_time
from rulesdsl.reading.layout.header_notes import SCALE_NOTE, UNIT, ZONE, is_zone_label
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import NUMERIC, Block

_TEXTS_CHECKED = 20
# A cell that ends in its own unit or offset, or that counts from 1970.
_SPEAKS_FOR_ITSELF = re.compile(
    rf"(?:[a-ln-z%]|(?<![ap])m|:[0-9.]+ ?[+-][0-9:]+|^{NUMERIC}?[0-9]{{10,}})\s*$", re.IGNORECASE
)


class LabelColumns:
    def __init__(
        self,
        spec: Input,
        options: Options,
        layout: SheetLayout,
        notations: Mapping[str, Mapping[int, Notation]],
        zone: tzinfo,
    ) -> None:
        """`notations` are by column and position, and `zone` is the rulebook's."""
        self._spec = spec
        self._options = options
        self._layout = layout
        self._notations = notations
        self._zone = zone

    def check(self, block: Block, log: Log) -> None:
        """Warns of a unit, scale or zone in which none of the block's columns is read."""
        for position in self._layout.labels:
            cells, header = block.cells[position], self._layout.header.cells[position]
            for text in cells.ordered().texts.head(_TEXTS_CHECKED).to_list():
                if not (doubt := self._doubt(header, text, block)):
                    continue
                code, option = doubt
                message = f"The column {quoted(header)} says {quoted(text)}, but it is not read, and changes nothing."
                line = block.lines[(cells.expanded() == text).arg_true()[0]]
                remedy = f"State how the cells are written with the option `{option}`, or in each cell."
                log.warn(code, message, self._layout.sheet.place(line, position), remedy)

    def _doubt(self, header: str, text: str, block: Block) -> tuple[str, str] | None:
        """The code of the warning that a label earns, and the option that settles it."""
        unit, scale = UNIT.note(text), SCALE_NOTE.note(text)
        zone = ZONE.note(text) if is_zone_label(header) else None
        doubts = []
        for name, by_position in self._notations.items():
            column = self._spec.columns[name]
            for position, notation in by_position.items():
                if unit and column.type.unit:
                    is_settled = name in self._options.unit or unit.meaning == (notation.unit or column.type.unit)
                    doubt = "unclear-unit", f"unit.{name}"
                elif scale and column.scale:
                    is_settled = name in self._options.scale or scale.meaning == (notation.scale or column.scale)
                    doubt = "unclear-scale", f"scale.{name}"
                elif zone and column.type.kind in (Kind.TIME, Kind.TIMESTAMP):
                    is_settled = bool(self._options.zone) or keep_same_time(zone.meaning, notation.zone or self._zone)
                    doubt = "unclear-zone", "zone"
                else:
                    continue
                if is_settled:
                    return None
                own = block.cells[self._layout.parts.get(name, [position])[-1]].texts.head(_TEXTS_CHECKED).to_list()
                if any(each.strip() and not _SPEAKS_FOR_ITSELF.search(each) for each in own):
                    doubts.append(doubt)
        return doubts[0] if doubts else None
