"""What all kinds of workbook share: choosing among their tabs, and seeing a tab as a sheet."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import takewhile
from typing import NamedTuple, TypeVar

from rulesdsl.problems import Place, RulesError, refusal, suggest
from rulesdsl.reading import limits
from rulesdsl.reading.formats.data_file import DataFile
from rulesdsl.reading.formats.typed_cells import clean
from rulesdsl.reading.options import Options
from rulesdsl.reading.problem_log import SAVE_AS, Log, quoted
from rulesdsl.reading.sheet import NO_DISPLAYS, Block, Display, Displays, Footnotes, Heading, Sheet, count_footnotes
from rulesdsl.spelling import fold, printable

T = TypeVar("T")
Grid = list[list[str]]  # from cell A1


class Contents(NamedTuple):
    """What a tab holds. Rows and columns count from 0."""

    grid: Grid
    merges: list[tuple[int, int, int]]  # a first row, a last row and a column
    hidden: set[int]  # rows
    displays: Displays = NO_DISPLAYS


class Tab(NamedTuple):
    name: str
    visible: bool
    load: Callable[[], Contents]


class WorkbookSheet:
    separator = ""

    def __init__(self, file: str, tab: Tab, alone: bool) -> None:
        self.tab = tab.name
        self._file = file
        self._name = file if alone else f"{file}[{printable(tab.name)}]"
        self._load = tab.load

    @cached_property
    def _contents(self) -> Contents:
        return _guarded(lambda: _filled_down(self._load()), self._file)

    def headings(self) -> Iterator[Heading]:
        for line, row in enumerate(self._contents.grid, 1):
            if "".join(row).strip():
                yield Heading(line, row, line, displays=self._contents.displays)

    def blocks(self, header: Heading, wanted: Sequence[int], log: Log, footnotes: Footnotes) -> Iterator[Block]:
        grid, merges, hidden_rows, _ = self._contents
        # The table outlives the reading, and must not keep the workbook in memory.
        self._contents = Contents([], [], set())
        self._load = partial(Contents, [], [], set())
        end = len(grid) - count_footnotes(grid[header.last_line :], footnotes.is_note)
        hidden = frozenset(row + 1 for row in hidden_rows)
        merged: dict[int, set[int]] = {n: set() for n in wanted}
        for first, last, column in merges:
            if column in merged and first < len(grid) and "".join(grid[first][column : column + 1]).strip():
                merged[column].update(range(first + 2, min(last + 1, end) + 1))
        continued = {n: frozenset(lines) for n, lines in merged.items()}
        for start in range(header.last_line, end, limits.BLOCK_ROWS):
            stop = min(start + limits.BLOCK_ROWS, end)
            block = Block.of_rows(grid[start:stop], range(start + 1, stop + 1), wanted, share_read=stop / end)
            yield block._replace(hidden=hidden, merged=continued)
        for line, row in enumerate(grid[end:], end + 1):
            footnotes.skip(line, row)

    def place(self, line: int, position: int | None = None) -> Place:
        return Place(self._name, line, 0 if position is None else position + 1)


def workbook_sheets(file: DataFile, tabs_of: Callable[[DataFile], list[Tab]], options: Options) -> Sequence[Sheet]:
    """The tabs that the option `sheet` states, or else every visible one."""
    tabs = _guarded(lambda: tabs_of(file), file.name)
    stated = stated_tabs(file.name, [tab.name for tab in tabs], options)
    chosen = [tab for tab in tabs if (tab.visible if stated is None else tab.name in stated)]
    if not chosen:
        raise refusal("missing-sheet", "No sheet of cells is visible.", Place(file.name), "Use the option `sheet`.")
    return [WorkbookSheet(file.name, tab, alone=len(tabs) == 1) for tab in chosen]


def stated_tabs(file: str, names: Sequence[str], options: Options) -> list[str] | None:
    """The names that the option `sheet` picks out; None if it leaves them all. Raises RulesError if one is absent."""
    if not options.sheet:
        return None
    if whole := [name for name in names if fold(name) == fold(options.sheet)]:
        return whole
    if options.reads_all_sheets:
        return None
    chosen = []
    for stated in options.sheet.split("|"):
        if not (found := [name for name in names if fold(name) == fold(stated)]):
            remedy = suggest(stated, list(map(printable, names)))
            raise refusal("missing-sheet", f"There is no sheet {quoted(stated)}.", Place(file), remedy)
        chosen += found
    return chosen


def refuse_entities(*_: object) -> None:
    raise ValueError("it declares a document type")


def shown_as(number_format: str) -> str | None:
    """Whether a format shows a "percent" or a "clock". Quoted and escaped signs are only decoration."""
    active = re.sub(r'"[^"]*"|[\\_*].|\[(?![hH]+\])[^\]]*\]', "", number_format[:500])
    if "%" in active:
        return "percent"
    return "clock" if "h" in active.lower() else None


def display_of(number_format: str) -> Display | None:
    """The words that a format adds to a positive number, and what it divides it by; None if it does neither."""
    pieces = re.findall(r'"[^"]*"|[\\_*].|\[[^\]]*\]|.', number_format[:500])
    words = digits = ""
    for piece in takewhile(lambda each: each != ";", pieces):
        if piece in ("0", "#", "?", ",", "."):
            digits += piece
        elif piece.startswith(('"', "\\")):
            words += piece.strip('"\\')
        elif not piece.isascii() and len(piece) == 1:
            words += piece
    # Each comma that follows the last digit, or the last whole one, divides by a thousand.
    commas = sum(map(len, re.findall(r"(?<=[0#?]),+(?=\.|$)", digits)))
    return Display(clean(words).strip(), 1000**commas) if words.strip() or commas else None


def _filled_down(contents: Contents) -> Contents:
    """A cell merged down over several rows is written in each. Which of them count is decided by its column."""
    filled = 0
    for first, last, column in contents.merges:
        rows = contents.grid[first : last + 1]
        filled += len(rows)
        if filled > limits.WORKBOOK_CELLS:
            raise ValueError("merged cells overlap")
        for row in rows:
            if column < min(len(row), len(rows[0])):
                row[column] = rows[0][column]
    return contents


def check_size(file: DataFile, cells: int = 0, unpacked_bytes: int = 0) -> None:
    if cells > limits.WORKBOOK_CELLS:
        message = f"The sheets span more than {limits.WORKBOOK_CELLS:,} cells."
    elif unpacked_bytes > limits.WORKBOOK_BYTES:
        message = f"The workbook holds more than {limits.WORKBOOK_BYTES // limits.MEGABYTE} MiB once unpacked."
    else:
        return
    raise refusal("workbook-too-large", message, Place(file.name), "Clear stray cells, or save the data as CSV.")


def _guarded(read: Callable[[], T], file: str) -> T:
    try:
        return read()
    except (RulesError, KeyboardInterrupt, SystemExit):
        raise
    # The libraries fail on damaged files in every way, a Rust panic among them.
    except BaseException as error:
        message = f"The workbook is damaged, has a password or is of another kind ({printable(str(error)[:100])})."
        raise refusal("unreadable-file", message, Place(file), SAVE_AS) from None
