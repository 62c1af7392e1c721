"""Where a sheet's header is, and which of its columns holds what."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from rulesdsl.graph.rulebook import Input
from rulesdsl.graph.types import Kind
from rulesdsl.problems import Place, Problem, RulesError, refusal
from rulesdsl.reading import limits
from rulesdsl.reading.cells.names import period_keys, trimmed
from rulesdsl.reading.cells.parser import CellParser, may_be_blank
from rulesdsl.reading.formats.sheet import Heading, Sheet
from rulesdsl.reading.layout.headers import Headers, header_key, without_unit
from rulesdsl.reading.layout.options import Options
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.spelling import fold, printable

# What one rulebook's output has besides the columns that another reads from it.
_OUTPUT_HEADERS = ("benchmark", "level", "status", "reason", "publishat")


class RowFilter(NamedTuple):
    option: str
    position: int
    texts: Sequence[str]
    keeps: bool


class Layout:
    """An input's columns, with one row of a sheet taken as the header."""

    def __init__(
        self, spec: Input, options: Options, parsers: Mapping[str, CellParser], sheet: Sheet, header: Heading
    ) -> None:
        self.sheet = sheet
        self.header = header
        self.constants = options.constant
        self.positions: dict[str, int] = {}
        # A wide sheet has one column's cells under many headers, each of which stands for cells of other columns.
        self.wide_column: str | None = None
        self.wide: dict[int, Mapping[str, str]] = {}
        self.filters: list[RowFilter] = []
        self._spec = spec
        self._headers = Headers(header.cells)
        self._faults: list[tuple[str, str, int | None, str]] = []
        self._named = set(options.column) | set(options.constant)
        self._place_columns(options)
        if options.wide:
            self._spread_as_stated(options)
        else:
            self._spread_by_headers(parsers)
        self._place_filters(options)
        for name in self._absent():
            if spec.columns[name].headed or not may_be_blank(spec.columns[name]):
                self._fault("missing-column", f"Input `{spec.name}` needs a column `{name}`.", None, self._hint(name))
        if not self.matches and not self._faults:
            self._fault("missing-column", f"No header names a column of input `{spec.name}`.", None, self._hint("NAME"))

    @property
    def matches(self) -> int:
        return len(self.positions) + len(self.wide)

    @property
    def complete(self) -> bool:
        return not self._faults

    @property
    def wanted(self) -> list[int]:
        return sorted({*self.positions.values(), *self.wide, *(each.position for each in self.filters)})

    def problems(self) -> list[Problem]:
        line = self.header.line
        return [Problem(code, text, self.sheet.place(line, at), remedy) for code, text, at, remedy in self._faults]

    def warn_of_unread(self, log: Log, wide_was_stated: bool) -> None:
        """An optional column under another header would otherwise be blank without a word."""
        unread, absent = self._unread(), self._absent()
        strange = [n for n in unread if header_key(self.header.cells[n]) not in _OUTPUT_HEADERS]
        likely = ((name, self._headers.resembling(self._spec.columns[name], strange)) for name in absent)
        name, n = next((pair for pair in likely if pair[1] is not None), (None, None))
        if absent and strange and (name or not self._spec.of_fixings):
            lacking, name = ", ".join(f"`{each}`" for each in absent), name or absent[0]
            message = f"The file has no column {lacking}, and these headers are not read: {self._listed(strange)}."
            header = "HEADER" if n is None else printable(self.header.cells[n][:100])
            remedy = f"If one is that column, give the option `column.{name}={header}`. If not, `constant.{name}=-`."
            log.warn("unread-column", message, self.sheet.place(self.header.line, n or strange[0]), remedy)
        if self.wide and not wide_was_stated and (among := [n for n in unread if n >= min(self.wide) - 1]):
            message = f"These headers name no key, and are not read: {self._listed(among)}."
            remedy = "If one should be read, declare it as an alias, or state the keys with the option `wide`."
            log.warn("unread-column", message, self.sheet.place(self.header.line, among[0]), remedy)

    def _place_columns(self, options: Options) -> None:
        for name, reference in options.column.items():
            if (n := self._only(self._headers.referred_to(reference), reference, f"column.{name}")) is not None:
                self.positions[name] = n
        claimed = set(self.positions.values())
        for name in self._absent():
            found = [n for n in self._headers.of_column(self._spec.columns[name]) if n not in claimed]
            if len(found) > 1:
                remedy = f"Remove one, or choose by number with the option `column.{name}={found[0] + 1}`."
                self._fault("duplicate-column", f"Column `{name}` is headed {len(found)} times.", found[1], remedy)
            if found:
                self.positions[name] = found[0]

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
        for name in self._absent() if numbers else ():
            if parsers[name].dimension is None:
                continue
            number = self._spec.columns[numbers[0]]
            texts = {n: trimmed(without_unit(self.header.cells[n], number)) for n in self._unread()}
            if not (known := {n for n, text in texts.items() if parsers[name].declared(text)}):
                continue
            if len(numbers) > 1 or self.wide:
                message = f"The headers name values of `{name}`, but not which column the cells below belong to."
                self._fault("ambiguous-layout", message, min(known), "State it with the options `wide` and `constant`.")
            # A period that the rulebook does not know is still a key, for the engine to warn of.
            self.wide = {n: {name: text} for n, text in texts.items() if n in known or period_keys(fold(text))}
            self.wide_column = numbers[0]
            self._named.update((name, *numbers))
            keys = {n: parsers[name].declared(texts[n]) for n in sorted(known)}
            for n in (n for n, key in keys.items() if key in (keys[earlier] for earlier in keys if earlier < n)):
                self._fault("duplicate-column", f"Two headers stand for {name} {keys[n]}.", n, "Correct or remove one.")

    def _place_filters(self, options: Options) -> None:
        for family, stated in (("keep", options.keep), ("drop", options.drop)):
            for reference, texts in stated.items():
                own = self.positions.get(reference)
                found = self._headers.referred_to(reference) if own is None else [own]
                if (n := self._only(found, reference, f"{family}.{reference}")) is not None:
                    self.filters.append(RowFilter(f"{family}.{reference}", n, texts, family == "keep"))

    def _only(self, found: list[int], reference: str, option: str) -> int | None:
        if len(found) == 1:
            return found[0]
        message = f"Option {quoted(option)} names {quoted(reference)}, which fits {len(found) or 'no'} headers."
        listed = self._listed(found or range(len(self.header.cells)))
        self._fault("duplicate-column" if found else "missing-column", message, None, f"Choose among {listed}.")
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
        return f"Add it, or name its header with the option `column.{name}=HEADER`.{others}"

    def _listed(self, positions: Sequence[int]) -> str:
        return ", ".join(quoted(self.header.cells[n]) for n in positions[:8]) + (", ..." if len(positions) > 8 else "")

    def _fault(self, code: str, message: str, position: int | None, remedy: str) -> None:
        self._faults.append((code, message, position, remedy))


def find_layout(
    spec: Input, options: Options, parsers: Mapping[str, CellParser], sheets: Sequence[Sheet], file: str
) -> Layout:
    found: list[Layout] = []
    for sheet in sheets:
        tried: list[Layout] = []
        for header in _candidates(sheet, options.header):
            tried.append(Layout(spec, options, parsers, sheet, header))
            # A title may well be one column's name.
            if tried[-1].complete and tried[-1].matches >= min(2, len(spec.columns)):
                break
        found += sorted(tried, key=_merit, reverse=True)[:1]
        if found and found[-1].complete and found[-1].matches > 1 and not sheet.tab:
            break
    if not found:
        message = f"There is no header on line {options.header}." if options.header else "The file is empty."
        remedy = f"An input with no rows still has its header: {','.join(spec.columns)}"
        raise refusal("missing-header", message, Place(file), remedy)
    best = max(found, key=_merit)
    if not best.complete:
        raise RulesError(*best.problems()[: limits.PROBLEMS_REPORTED])
    if len(tabs := [layout.sheet.tab for layout in found if layout.complete and layout.sheet.tab]) > 1:
        message = f"Input `{spec.name}` fits more than one sheet: {', '.join(map(quoted, tabs[:8]))}."
        raise refusal("ambiguous-sheet", message, Place(file), "Choose one with the option `sheet`.")
    return best


def _merit(layout: Layout) -> tuple[bool, int, int]:
    return layout.complete, layout.matches, min(2, sum(bool(cell.strip()) for cell in layout.header.cells))


def _candidates(sheet: Sheet, line: int | None) -> Iterator[Heading]:
    for header in sheet.headings() if line else islice(sheet.headings(), limits.HEADER_ROWS):
        if line and header.line not in (line, 0):
            continue
        used = next((n for n in range(len(header.cells), 0, -1) if header.cells[n - 1]), 0)
        if used > limits.COLUMNS:
            message = f"A table may have {limits.COLUMNS:,} columns, and this has {used:,}."
            raise refusal("too-many-columns", message, Place(sheet.place(0).file, header.line), "Remove some.")
        header = header._replace(cells=header.cells[: limits.COLUMNS])
        yield Heading(0, [""] * len(header.cells), 0) if line == 0 and header.line else header
        if line is not None:
            return
