"""One pass over an input's sources, from sheets to a table."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import polars as pl

from rulesdsl.functions.zones import find_zone
from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import Kind
from rulesdsl.problems import RulesError
from rulesdsl.reading.borrowed_marks import warn_of_borrowed_marks
from rulesdsl.reading.cell_reports import CellReports
from rulesdsl.reading.cells.conventions import ReadAgain
from rulesdsl.reading.cells.converter import Converted, Converter
from rulesdsl.reading.cells.notation import Notation
from rulesdsl.reading.cells.parser import CellParser
from rulesdsl.reading.layout.header_search import Found, HeaderSearch
from rulesdsl.reading.layout.label_columns import LabelColumns
from rulesdsl.reading.layout.notations import Notations
from rulesdsl.reading.layout.shaping import Shaped, Shaper
from rulesdsl.reading.layout.sheet_choice import choose_sheets
from rulesdsl.reading.layout.sheet_dates import SheetDates
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.layout.split_dates import holds_clocks
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.readings import SheetRead, SheetReading, reading_of
from rulesdsl.reading.repeats import Delivery, warn_of_repeats
from rulesdsl.reading.sheet import Cells, Sheet
from rulesdsl.reading.spill import SpillStore
from rulesdsl.reading.stored_table import Packed, Segment, StoredTable
from rulesdsl.reading.unique import check_unique


class Source(NamedTuple):
    """One file, text or data frame of an input, not yet opened."""

    name: str
    size: int  # in bytes, for showing progress
    sheets: Callable[[], Sequence[Sheet]]


class Surroundings(NamedTuple):
    """What the inputs of one run share."""

    time_zone: str
    input_names: Collection[str]
    store: SpillStore


class Intake:
    def __init__(
        self, spec: Input, options: Options, parsers: Mapping[str, CellParser], surroundings: Surroundings
    ) -> None:
        self.log = Log()
        self._spec = spec
        self._options = options
        self._parsers = parsers
        self._surroundings = surroundings
        self._zone = find_zone(surroundings.time_zone)
        self._search = HeaderSearch(spec, options, parsers)
        self._reports = CellReports(spec, options, self.log)
        self._deliveries: list[Delivery] = []
        self._sheets_read: list[SheetRead] = []
        self._converters = {name: Converter(parser) for name, parser in parsers.items()}
        self._segments: list[Segment] = []
        self._height = 0
        self._matched: set[tuple[str, str]] = set()
        for parser in parsers.values():
            parser.doubts.clear()

    def read(self, sources: Sequence[Source], progress: Callable[[int], None]) -> StoredTable:
        """Raises `ReadAgain` if the parsers have learned that they misread earlier cells."""
        done = 0
        for source in sources:
            try:
                self._read_source(source, progress, done)
            except RulesError as error:
                self.log.errors += error.problems
            if self.log.full:
                self.log.raise_errors()
            done += source.size
        conventions = [parser.convention for parser in self._parsers.values()]
        # A list, because every convention must conclude even if an earlier one does not stand.
        standing = [convention.conclude(conventions) for convention in conventions]
        if not all(standing):
            raise ReadAgain
        kinds = {name: converter.kind for name, converter in self._converters.items()}
        codecs = {name: self._converters[name].codec() for name in kinds if kinds[name] in (Kind.TEXT, Kind.LIST)}
        table = StoredTable(kinds, self._segments, codecs)
        check_unique(self._spec, table, self.log)
        self.log.raise_errors()
        if sources:
            self._warn_of_idle_filters()
            self._reports.of_table(table)
            warn_of_borrowed_marks(self._parsers, table, self.log)
            warn_of_repeats(self._deliveries, table, self.log)
        return table

    def readings(self) -> list[SheetReading]:
        """How each sheet was read. Call after `read`."""
        return [reading_of(read, self._parsers, self._surroundings.time_zone) for read in self._sheets_read]

    def _read_source(self, source: Source, progress: Callable[[int], None], done: int) -> None:
        if not (sheets := source.sheets()):
            return
        dates = SheetDates(source.name, self._options, self.log)
        for found in choose_sheets(self._search, sheets, source.name, self._surroundings.input_names, self.log):
            if found.layout.dated_by_sheet or self._times_lack_a_day(found):
                found.layout.sheet_date = dates.of(found.layout)
            first = len(self._segments)
            for share_read in self._read_sheet(found):
                progress(done + int(source.size * share_read))
            if self.log.full:
                return
            self._deliveries.append(Delivery(found.layout.sheet, self._segments[first:]))

    def _times_lack_a_day(self, found: Found) -> bool:
        """Whether the sheet is one of a day's, and its timestamps are only times of day."""
        layout = found.layout
        if not (layout.sheet.tab and found.below and (self._options.sheet or self._options.sheet_date)):
            return False
        for name, n in layout.positions.items():
            lacks_a_day = self._spec.columns[name].type.kind == Kind.TIMESTAMP and not layout.has_day_for(name)
            if lacks_a_day and name not in layout.parts and holds_clocks(found.first_cells(n)):
                return True
        return False

    def _read_sheet(self, found: Found) -> Iterator[float]:
        """Adds the sheet's rows, and gives the share of it that is read after each block."""
        layout = found.layout
        layout.warn_of_unread(self.log, wide_was_stated=bool(self._options.wide))
        layout.warn_of_numbered_headers(self._options, self.log)
        if layout.sheet.separator == ";":
            # Semicolons come from places where 1.234 is a thousand and more.
            for parser in self._parsers.values():
                parser.usual_decimal = None
        notations = self._notations(found)
        zoned = [name for name, by_position in notations.items() if any(each.zone for each in by_position.values())]
        labels = LabelColumns(self._spec, self._options, layout, notations, self._zone)
        shaper = Shaper(self._spec, self._options, layout, zoned, labels, self.log)
        rows_before = self._height
        fetched = sorted({*layout.fetched, *layout.labels})
        for block in layout.sheet.blocks(layout.header, fetched, self.log, found.margins):
            if shaped := shaper.shape(block, self._matched):
                self._add(shaped, notations, layout)
            if self.log.full:
                return
            yield block.share_read
        found.margins.report(self.log, self._matched)
        self._sheets_read.append(SheetRead(layout, notations, self._height - rows_before))

    def _notations(self, found: Found) -> dict[str, dict[int, Notation]]:
        """For each column that the sheet has, its notation at each of its positions."""
        layout = found.layout
        finder = Notations(self._spec, self._options, layout, found.below, self._zone, self.log)
        notations = {}
        for name, n in layout.positions.items():
            positions = layout.parts.get(name, [n])
            # The zone of a time of day may be in the header of its date. A data frame shows no first rows.
            if name in layout.days_beside and (not found.below or holds_clocks(found.first_cells(n))):
                positions = [n, *layout.days_beside[name]]
            notations[name] = {n: finder.of(name, positions)}
        if layout.wide_column:
            notations[layout.wide_column] = {n: finder.of(layout.wide_column, [n]) for n in layout.wide}
        return notations

    def _add(self, shaped: Shaped, notations: Mapping[str, Mapping[int, Notation]], layout: SheetLayout) -> None:
        height = len(shaped.origin.lines)
        columns = {}
        for name, parser in self._parsers.items():
            converted = self._converted(name, shaped, notations.get(name, {}))
            self._reports.of_column(parser, converted, shaped.origin, is_wide=name == layout.wide_column)
            columns[name] = Packed.of(converted.meanings, converted.cells.codes, self._surroundings.store)
        self._segments.append(Segment(self._height, height, columns, shaped.origin))
        self._height += height

    def _converted(self, name: str, shaped: Shaped, notations: Mapping[int, Notation]) -> Converted:
        cells = shaped.cells.get(name) or Cells.repeat("", len(shaped.origin.lines))
        distinct = list(dict.fromkeys(notations.values())) or [self._parsers[name].notation_by_options]
        positions = shaped.origin.positions.get(name)
        if len(distinct) == 1 or not isinstance(positions, pl.Series):
            return self._converters[name].convert(cells, distinct[0])
        chosen = positions.replace_strict({n: distinct.index(notation) for n, notation in notations.items()})
        return self._converters[name].convert_mixed(cells, distinct, chosen)

    def _warn_of_idle_filters(self) -> None:
        for family, stated in (("keep", self._options.keep), ("drop", self._options.drop)):
            for reference, texts in stated.items():
                option = f"{family}.{reference}"
                for text in texts:
                    if (option, text) in self._matched:
                        continue
                    message = f"No row of input `{self._spec.name}` has the {quoted(text)} of option {quoted(option)}."
                    self.log.warn("idle-option", message, None, "Check its spelling.")
