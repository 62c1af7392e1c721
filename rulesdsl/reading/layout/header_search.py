"""Which sheet of a file holds an input, and which of its rows is the header."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from rulesdsl.graph.rulebook import Input
from rulesdsl.problems import Place, RulesError, refusal
from rulesdsl.reading import limits
from rulesdsl.reading.cells.parser import CellParser
from rulesdsl.reading.layout.sheet_layout import SheetLayout
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import quoted
from rulesdsl.reading.sheet import Heading, Sheet


def find_layout(
    spec: Input, options: Options, parsers: Mapping[str, CellParser], sheets: Sequence[Sheet], file: str
) -> SheetLayout:
    """The sheet and header row that best fit the input. Raises RulesError if none fits, or several tabs do."""
    found: list[SheetLayout] = []
    for sheet in sheets:
        tried: list[SheetLayout] = []
        for header in _candidates(sheet, options.header):
            tried.append(SheetLayout(spec, options, parsers, sheet, header))
            # A title may well be one column's name.
            if tried[-1].complete and tried[-1].matches >= min(2, len(spec.columns)):
                break
        if tried:
            found.append(max(tried, key=_merit))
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


def _merit(layout: SheetLayout) -> tuple[bool, int, int]:
    filled = [cell for cell in layout.header.cells if cell.strip()]
    return layout.complete, layout.matches, min(2, len(filled))


def _candidates(sheet: Sheet, line: int | None) -> Iterator[Heading]:
    """The rows to try as the header. `line` is the option `header`: a line number, 0 for none, or None to search."""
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
