"""One pass over an input's sources, from sheets to a table."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from rulesdsl.data.column import INDEX
from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import Kind
from rulesdsl.problems import RulesError
from rulesdsl.reading import limits
from rulesdsl.reading.cells.conventions import ReadAgain
from rulesdsl.reading.cells.converter import Converter
from rulesdsl.reading.cells.parser import CellParser
from rulesdsl.reading.layout.header_search import find_layout
from rulesdsl.reading.layout.shaping import RowOrigins, Shaped, shape
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import BadCell, Log, quoted
from rulesdsl.reading.sheet import NUMERIC, Cells, Sheet
from rulesdsl.reading.spill import SpillStore
from rulesdsl.reading.stored_table import Packed, Segment, StoredTable
from rulesdsl.reading.unique import check_unique


class Source(NamedTuple):
    """One file, text or data frame of an input, not yet opened."""

    name: str
    size: int  # in bytes, for showing progress
    sheets: Callable[[], Sequence[Sheet]]


class Intake:
    def __init__(self, spec: Input, options: Options, parsers: Mapping[str, CellParser], store: SpillStore) -> None:
        self.log = Log()
        self._spec = spec
        self._options = options
        self._parsers = parsers
        self._store = store
        self._converters = {name: Converter(parser) for name, parser in parsers.items()}
        self._segments: list[Segment] = []
        self._height = 0
        self._matched: set[tuple[str, str]] = set()
        self._reported: set[tuple[str, str]] = set()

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
        return table

    def _read_source(self, source: Source, progress: Callable[[int], None], done: int) -> None:
        if not (sheets := source.sheets()):
            return
        layout = find_layout(self._spec, self._options, self._parsers, sheets, source.name)
        layout.warn_of_unread(self.log, wide_was_stated=bool(self._options.wide))
        if layout.sheet.separator == ";":
            # Semicolons come from places where 1.234 is a thousand and more.
            for parser in self._parsers.values():
                parser.usual_decimal = None
        for block in layout.sheet.blocks(layout.header, layout.wanted, self.log):
            if shaped := shape(block, layout, self._matched):
                self._add(shaped)
            if self.log.full:
                return
            progress(done + int(source.size * block.share_read))

    def _add(self, shaped: Shaped) -> None:
        height = len(shaped.origin.lines)
        columns = {}
        for name, converter in self._converters.items():
            cells, meanings, faults = converter.convert(shaped.cells.get(name) or Cells.repeat("", height))
            if faults:
                self._report(name, cells, faults, shaped.origin)
            columns[name] = Packed.of(meanings, cells.codes, self._store)
        self._segments.append(Segment(self._height, height, columns, shaped.origin))
        self._height += height

    def _report(self, name: str, cells: Cells, faults: Mapping[int, BadCell], origin: RowOrigins) -> None:
        at_fault = cells.codes.cast(INDEX).is_in(list(faults)).arg_true()
        for row in at_fault.head(limits.PROBLEMS_REPORTED).to_list():
            fault = faults[cells.codes[row]]
            text = cells.texts[cells.codes[row]].removeprefix(NUMERIC)
            # One remedy mends all of these.
            if fault.code in ("ambiguous-dates", "ambiguous-decimal") or name not in origin.positions:
                if (name, fault.code) in self._reported:
                    continue
                self._reported.add((name, fault.code))
            message = f"{quoted(text)} in column `{name}` {fault.complaint}."
            if not fault.complaint:
                message = f"Column `{name}` is blank, but a value is required."
            self.log.error(fault.code, message, origin.place(row, name), fault.remedy)

    def _warn_of_idle_filters(self) -> None:
        for family, stated in (("keep", self._options.keep), ("drop", self._options.drop)):
            for reference, texts in stated.items():
                option = f"{family}.{reference}"
                for text in texts:
                    if (option, text) in self._matched:
                        continue
                    message = f"No row of input `{self._spec.name}` has the {quoted(text)} of option {quoted(option)}."
                    self.log.warn("idle-option", message, None, "Check its spelling.")
