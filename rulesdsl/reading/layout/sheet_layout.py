"""Which of a sheet's columns holds what, given its header."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from rulesdsl.graph.rulebook import Input, InputColumn
from rulesdsl.graph.types import Kind
from rulesdsl.problems import Problem
from rulesdsl.reading.cells.names import period_keys, trimmed
from rulesdsl.reading.cells.parser import CellParser, may_be_blank
from rulesdsl.reading.layout.header_notes import is_label
from rulesdsl.reading.layout.headers import Headers, header_key, without_note, without_unit
from rulesdsl.reading.layout.split_dates import PART_COUNTS, day_beside, parts_by_headers
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import Heading, Sheet
from rulesdsl.spelling import fold, printable

# What one rulebook's output has besides the columns that another reads from it.
_OUTPUT_HEADERS = ("benchmark", "level", "status", "reason", "publishat")


class RowFilter(NamedTuple):
    option: str
    position: int
    texts: Sequence[str]
    keeps: bool


class _Fault(NamedTuple):
    code: str
    message: str
    position: int | None  # of the header at fault
    remedy: str


class SheetLayout:
    """An input's columns, with one row of a sheet taken as the header."""

    def __init__(
        self,
        spec: Input,
        options: Options,
        parsers: Mapping[str, CellParser],
        sheet: Sheet,
        header: Heading,
        above: Sequence[Headers] = (),
    ) -> None:
        """`above` are rows that name columns too, the nearest first."""
        self.sheet = sheet
        self.header = header
        self.constants = options.constant
        self.other_headers: list[Heading] = []  # the titles, further header rows and notes around it
        self.positions: dict[str, int] = {}
        self.parts: dict[str, list[int]] = {}  # of a date or timestamp that stands in several columns
        self.days_beside: dict[str, list[int]] = {}  # where the date is, should a column hold only times of day
        self.dated_by_sheet: str | None = None  # the column that the sheet's own date fills
        self.sheet_date: str | None = None
        # A wide sheet has one column's cells under many headers, each of which stands for cells of other columns.
        self.wide_column: str | None = None
        self.wide: dict[int, Mapping[str, str]] = {}
        self.filters: list[RowFilter] = []
        self._spec = spec
        self._headers = Headers(header.cells, above)
        self._faults: list[_Fault] = []
        self._named = set(options.column) | set(options.constant)
        self._place_columns(options)
        self._place_dates(options)
        if options.wide:
            self._spread_as_stated(options)
        else:
            self._spread_by_headers(parsers)
        self._place_filters(options)
        for name in self._absent():
            if spec.columns[name].headed or not may_be_blank(spec.columns[name]):
                self._fault("missing-column", f"Input `{spec.name}` needs a column `{name}`.", None, self._hint(name))
        is_borrowed = header.own is not None and min(self.wanted, default=0) >= header.own
        if (is_borrowed or not self.matches) and not self._faults:
            self._fault("missing-column", f"No header names a column of input `{spec.name}`.", None, self._hint("NAME"))

    @property
    def matches(self) -> int:
        return len(self.positions) + len(self.wide)

    @property
    def complete(self) -> bool:
        return not self._faults

    @property
    def wanted(self) -> list[int]:
        """The positions that are read, without the dates beside times."""
        parts = [n for positions in self.parts.values() for n in positions]
        return sorted({*self.positions.values(), *parts, *self.wide, *(each.position for each in self.filters)})

    @property
    def fetched(self) -> list[int]:
        """The positions that may be read."""
        return sorted({*self.wanted, *(n for positions in self.days_beside.values() for n in positions)})

    @cached_property
    def labels(self) -> list[int]:
        """The positions that hold no declared column, and whose header is a word such as `unit`."""
        declared = {*self.positions.values(), *self.wide}
        return [n for n, cell in enumerate(self.header.cells) if n not in declared and is_label(cell)]

    @property
    def ambiguities(self) -> int:
        return sum(fault.code == "duplicate-column" for fault in self._faults)

    def has_day_for(self, name: str) -> bool:
        """Whether each row has a date to go with a column's time of day."""
        return name in self.days_beside or self.sheet_date is not None or "date" in self.constants

    def problems(self) -> list[Problem]:
        line = self.header.line
        return [Problem(code, text, self.sheet.place(line, at), remedy) for code, text, at, remedy in self._faults]

    def warn_of_unread(self, log: Log, wide_was_stated: bool) -> None:
        """An optional column under another header would otherwise be blank without a word."""
        fetched, absent = self.fetched, self._absent()
        unread = [n for n in self._unread() if n not in fetched]
        strange = [n for n in unread if header_key(self.header.cells[n]) not in _OUTPUT_HEADERS]
        name, n = self._likely_slip(absent, strange)
        if absent and strange and (name or not self._spec.of_fixings):
            lacking = ", ".join(f"`{each}`" for each in absent)
            name = name or absent[0]
            message = f"The file has no column {lacking}, and these headers are not read: {self._listed(strange)}."
            header = "HEADER" if n is None else printable(self.header.cells[n][:100])
            remedy = f"If one is that column, give the option `column.{name}={header}`. If not, `constant.{name}=-`."
            log.warn("unread-column", message, self.sheet.place(self.header.line, n or strange[0]), remedy)
        if self.wide and not wide_was_stated and (among := [n for n in unread if n >= min(self.wide) - 1]):
            message = f"These headers name no key, and are not read: {self._listed(among)}."
            remedy = "If one should be read, declare it as an alias, or state the keys with the option `wide`."
            log.warn("unread-column", message, self.sheet.place(self.header.line, among[0]), remedy)

    def warn_of_numbered_headers(self, options: Options, log: Log) -> None:
        """In a workbook that is headed `Date`, 1, 2, 3, the option `column.rate=3` takes the column headed 2."""
        figures = [text for name, text in options.column.items() if self._spec.columns[name].type.kind == Kind.NUMBER]
        for reference in (*figures, *options.wide):
            headed = self._headers.holding_number(reference)
            if headed and self._headers.referred_to(reference) != headed:
                message = f"An option's {quoted(reference)} is taken as a column's number, and not as its header."
                remedy = f"For the column that is headed so, give its number, {headed[0] + 1}."
                log.warn("unread-column", message, self.sheet.place(self.header.line, headed[0]), remedy)

    def _likely_slip(self, absent: Sequence[str], among: Sequence[int]) -> tuple[str | None, int | None]:
        """The first absent column that one of these headers resembles, and that header's position."""
        for name in absent:
            position = self._headers.resembling(self._spec.columns[name], among)
            if position is not None:
                return name, position
        return None, None

    def _place_columns(self, options: Options) -> None:
        for name, reference in options.column.items():
            found = self._headers.referred_to(reference)
            if not found and reference.count("+") + 1 in PART_COUNTS.get(self._spec.columns[name].type.kind, ()):
                parts = [part.strip() for part in reference.split("+")]
                chosen = [self._only(self._headers.referred_to(part), part, f"column.{name}") for part in parts]
                if None not in chosen:
                    self._place_parts(name, [n for n in chosen if n is not None])
            elif (n := self._only(found, reference, f"column.{name}")) is not None:
                self.positions[name] = n
        claimed = set(self.positions.values())
        for name in self._absent():
            found = [n for n in self._headers.of_column(self._spec.columns[name]) if n not in claimed]
            if len(found) > 1:
                choices = " or ".join(f"`column.{name}={n + 1}`" for n in found[:8])
                remedy = f"Remove one, or choose by number with the option {choices}."
                self._fault("duplicate-column", f"Column `{name}` is headed {len(found)} times.", found[1], remedy)
            if found:
                self.positions[name] = found[0]

    def _place_dates(self, options: Options) -> None:
        """Finds the dates that have no column of their own."""
        columns = self._spec.columns
        required = [columns[name] for name in self._absent() if not may_be_blank(columns[name])]
        for kind in PART_COUNTS:
            lacking = [column for column in required if column.type.kind == kind]
            lacking = [column for column in lacking if column.name == "date"] or lacking
            if len(lacking) != 1:
                continue
            if parts := parts_by_headers(lacking[0], self.header.cells):
                self._place_parts(lacking[0].name, parts)
            elif kind == Kind.DATE and self.sheet.tab and (options.sheet or options.sheet_date):
                self.dated_by_sheet = lacking[0].name
                self._named.add(lacking[0].name)
        own_date = self.parts.get("date") or [n for name, n in self.positions.items() if name == "date"]
        for name, position in self.positions.items():
            kind = columns[name].type.kind
            if kind == Kind.TIME and own_date:
                self.days_beside[name] = own_date
            elif kind == Kind.TIMESTAMP and name not in self.parts:
                self.days_beside[name] = day_beside(position, self.header.cells) or own_date
        self.days_beside = {name: positions for name, positions in self.days_beside.items() if positions}

    def _place_parts(self, name: str, positions: list[int]) -> None:
        self.parts[name] = positions
        self.positions[name] = positions[0]

    def _spread_as_stated(self, options: Options) -> None:
        for reference, keys in options.wide.items():
            if (n := self._only(self._headers.referred_to(reference), reference, f"wide.{reference}")) is not None:
                if n in self.wide:
                    self._fault("bad-option", "Two `wide` options name this header.", n, "Remove one.")
                self.wide[n] = keys
            self._named.update(keys)
        numbers = self._absent_numbers()
        if len(numbers) == 1:
            self.wide_column = numbers[0]
        else:
            message = f"The option `wide` needs exactly one number column that the file lacks, not {len(numbers)}."
            self._fault("bad-option", message, None, "Give the others with the option `column` or `constant`.")
        self._named.update(numbers)

    def _spread_by_headers(self, parsers: Mapping[str, CellParser]) -> None:
        numbers = self._absent_numbers()
        if not numbers:
            return
        for name in self._absent():
            if parsers[name].dimension is None:
                continue
            number = self._spec.columns[numbers[0]]
            texts = self._possible_keys(parsers[name], number)
            if not (known := {n for n, text in texts.items() if parsers[name].declared(text)}):
                continue
            if len(numbers) > 1 or self.wide:
                message = f"The headers name values of `{name}`, but not which column the cells below belong to."
                self._fault("ambiguous-layout", message, min(known), "State it with the options `wide` and `constant`.")
            # A period that the rulebook does not know is still a key, for the engine to warn of.
            self.wide = {n: {name: text} for n, text in texts.items() if n in known or period_keys(fold(text))}
            self.wide_column = numbers[0]
            self._named.update((name, *numbers))
            seen = set()
            for n in sorted(known):
                key = parsers[name].declared(texts[n])
                if key in seen:
                    self._fault("duplicate-column", f"Two headers stand for {name} {key}.", n, "Correct or remove one.")
                seen.add(key)

    def _possible_keys(self, parser: CellParser, number: InputColumn) -> dict[int, str]:
        """The unread headers without their units, from the nearest row in which one names a key."""
        wanted = set(self.wanted)
        for row in (self._headers, *self._headers.above):
            cells = {n: cell for n, cell in enumerate(row.cells[: len(self.header.cells)]) if cell.strip()}
            texts = {n: trimmed(without_unit(cell, number)) for n, cell in cells.items() if n not in wanted}
            keys = {None, *map(parser.declared, texts.values())}
            for n, text in texts.items():
                # Beside `1M`, the column `1M (bp)` is something else, such as its change.
                if parser.declared(text) is None and parser.declared(bare := without_note(text, number)) not in keys:
                    texts[n] = bare
            if any(map(parser.declared, texts.values())):
                return texts
        return {}

    def _place_filters(self, options: Options) -> None:
        for family, stated in (("keep", options.keep), ("drop", options.drop)):
            for reference, texts in stated.items():
                own = self.positions.get(reference)
                found = self._headers.referred_to(reference) if own is None else [own]
                if (n := self._only(found, reference, f"{family}.{reference}")) is not None:
                    self.filters.append(RowFilter(f"{family}.{reference}", n, texts, family == "keep"))

    def _only(self, found: list[int], reference: str, option: str) -> int | None:
        """The one header that an option names. If it names none or several, notes a fault and gives None."""
        if len(found) == 1:
            return found[0]
        message = f"Option {quoted(option)} names {quoted(reference)}, which fits {len(found) or 'no'} headers."
        listed = self._listed(found or range(len(self.header.cells)))
        remedy = f"Choose among {listed}."
        if found:
            numbered = ", ".join(f"{n + 1} for {quoted(self.header.cells[n])}" for n in found[:8])
            remedy = f"Give more of its words, or its number: {numbered}{', ...' if len(found) > 8 else ''}."
        self._fault("duplicate-column" if found else "missing-column", message, None, remedy)
        return None

    def _absent(self) -> list[str]:
        return [name for name in self._spec.columns if name not in self.positions and name not in self._named]

    def _absent_numbers(self) -> list[str]:
        numbers = [name for name in self._absent() if self._spec.columns[name].type.kind == Kind.NUMBER]
        return [name for name in numbers if not may_be_blank(self._spec.columns[name])] or numbers

    def _unread(self) -> list[int]:
        wanted = set(self.wanted)
        return [n for n, cell in enumerate(self.header.cells) if n not in wanted and cell.strip()]

    def _hint(self, name: str) -> str:
        others = f" The other headers are {self._listed(unread)}." if (unread := self._unread()) else ""
        if name == "date" and self.sheet.tab:
            others += " If each sheet is a day, give the option `sheet=all`."
        return f"Add it, or name its header with the option `column.{name}=HEADER`.{others}"

    def _listed(self, positions: Sequence[int]) -> str:
        return ", ".join(quoted(self.header.cells[n]) for n in positions[:8]) + (", ..." if len(positions) > 8 else "")

    def _fault(self, code: str, message: str, position: int | None, remedy: str) -> None:
        self._faults.append(_Fault(code, message, position, remedy))
