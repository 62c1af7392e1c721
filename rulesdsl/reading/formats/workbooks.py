"""What xls and xlsx workbooks share: choosing among their tabs, and seeing a tab as a sheet."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeVar

from rulesdsl.problems import Place, RulesError, refusal, suggest
from rulesdsl.reading import limits
from rulesdsl.reading.problem_log import SAVE_AS, Log, quoted
from rulesdsl.reading.sheet import Block, Heading, Sheet
from rulesdsl.spelling import fold, printable

T = TypeVar("T")
Grid = list[list[str]]  # from cell A1


class Tab(NamedTuple):
    name: str
    visible: bool
    load: Callable[[], Grid]


class WorkbookSheet:
    separator = ""

    def __init__(self, path: Path, tab: Tab, alone: bool) -> None:
        self.tab = tab.name
        self._path = path
        self._name = str(path) if alone else f"{path}[{printable(tab.name)}]"
        self._load = tab.load

    @cached_property
    def _grid(self) -> Grid:
        return _guarded(self._load, self._path)

    def headings(self) -> Iterator[Heading]:
        return (Heading(line, row, line) for line, row in enumerate(self._grid, 1) if "".join(row).strip())

    def blocks(self, header: Heading, wanted: Sequence[int], log: Log) -> Iterator[Block]:
        grid = self._grid
        # The table outlives the reading, and must not keep the workbook in memory.
        self._grid = []
        self._load = list
        for start in range(header.line, len(grid), limits.BLOCK_ROWS):
            rows = grid[start : start + limits.BLOCK_ROWS]
            end = start + len(rows)
            yield Block.of_rows(rows, range(start + 1, end + 1), wanted, share_read=end / len(grid))

    def place(self, line: int, position: int | None = None) -> Place:
        return Place(self._name, line, 0 if position is None else position + 1)


def workbook_sheets(
    path: Path, tabs_of: Callable[[Path], list[Tab]], input_name: str, stated: str | None
) -> Sequence[Sheet]:
    """The tab that the option `sheet` states or that is named for the input, or else every visible one."""
    tabs = _guarded(lambda: tabs_of(path), path)
    chosen = [tab for tab in tabs if fold(tab.name) == fold(stated or input_name) and (stated or tab.visible)]
    if stated and not chosen:
        remedy = suggest(stated, [printable(tab.name) for tab in tabs])
        raise refusal("missing-sheet", f"There is no sheet {quoted(stated)}.", Place(str(path)), remedy)
    if not (chosen := chosen or [tab for tab in tabs if tab.visible]):
        raise refusal("missing-sheet", "No sheet of cells is visible.", Place(str(path)), "Use the option `sheet`.")
    return [WorkbookSheet(path, tab, alone=len(tabs) == 1) for tab in chosen]


def shown_as(number_format: str) -> str | None:
    """Whether a format shows a "percent" or a "clock". Quoted and escaped signs are only decoration."""
    active = re.sub(r'"[^"]*"|[\\_*].|\[(?![hH]+\])[^\]]*\]', "", number_format[:500])
    if "%" in active:
        return "percent"
    return "clock" if "h" in active.lower() else None


def fill_merged(grid: Grid, merges: Iterable[tuple[int, int, int]]) -> None:
    """A cell merged down over several rows speaks for each. A merge is a first row, a last row and a column."""
    filled = 0
    for first, last, column in merges:
        rows = grid[first : last + 1]
        filled += len(rows)
        if filled > limits.WORKBOOK_CELLS:
            raise ValueError("merged cells overlap")
        for row in rows:
            if column < min(len(row), len(rows[0])):
                row[column] = rows[0][column]


def check_size(path: Path, cells: int = 0, unpacked_bytes: int = 0) -> None:
    if cells > limits.WORKBOOK_CELLS:
        message = f"The sheets span more than {limits.WORKBOOK_CELLS:,} cells."
    elif unpacked_bytes > limits.WORKBOOK_BYTES:
        message = f"The workbook holds more than {limits.WORKBOOK_BYTES // limits.MEGABYTE} MiB once unpacked."
    else:
        return
    raise refusal("workbook-too-large", message, Place(str(path)), "Clear stray cells, or save the data as CSV.")


def _guarded(read: Callable[[], list[T]], path: Path) -> list[T]:
    try:
        return read()
    except (RulesError, KeyboardInterrupt, SystemExit):
        raise
    # The libraries fail on damaged files in every way, a Rust panic among them.
    except BaseException as error:
        message = f"The workbook is damaged, has a password or is of another kind ({printable(str(error)[:100])})."
        raise refusal("unreadable-file", message, Place(str(path)), SAVE_AS) from None
