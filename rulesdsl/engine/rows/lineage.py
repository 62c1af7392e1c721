"""What a step tells a tracer: which rows it lost and why, and which rows it made from others."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple, Protocol, TypeAlias

from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator
from rulesdsl.engine.rows.frames import Frame, all_flags
from rulesdsl.engine.values.reasons import Reasons
from rulesdsl.graph.formulas import Formula, Test
from rulesdsl.graph.types import Number

# Columns that rows have only while they are traced: each row's id, and its position as it entered the step.
TRACE = "@trace"
FROM = "@from"
RowId: TypeAlias = int


class Loss(NamedTuple):
    """Why a row did not get past a step."""

    position: int  # in the frame that is reported with it
    fate: str  # excluded, superseded or trimmed
    rule: str  # the step's keyword, or the test's name
    reason: Callable[[], str]  # most are never shown
    tests_passed: int = 0


class Made(NamedTuple):
    """A row that a step made from others."""

    members: list[RowId | None]
    how: str = ""  # what they are to it
    beside: tuple[tuple[RowId | None, str], ...] = ()  # other rows that it draws on, each with its part
    shares: Mapping[str, list[Number | None]] | None = None  # for a column that is a total, each member's part of it


class Witness(Protocol):
    """Listens to one step of one set."""

    @property
    def reasons(self) -> Reasons: ...

    def worked_on(self, rows: ColumnEvaluator) -> None:
        """These rows have every column that the step's formulas read."""

    def lost(self, frame: Frame, losses: Iterable[Loss], day: date | None = None) -> None:
        """`day` is the one that they were lost for, if the rows have none yet."""

    def made(self, frame: Frame, rows: list[Made]) -> Frame:
        """The frame with new ids for its rows, each of which was made as told."""

    def line_of(self, row: RowId | None) -> int | None:
        """Of an input's row. None for a row that a step made."""


def ids_of(frame: Frame, column: str = TRACE) -> list[RowId | None]:
    return frame.rows[column].series.to_list() if column in frame.rows else [None] * frame.height


def kept_positions(after: Frame) -> list[int]:
    """For each row that a step kept, its position as it entered."""
    return after.rows[FROM].series.to_list()


def lost_positions(before: Frame, after: Frame) -> list[int]:
    return sorted(set(range(before.height)).difference(kept_positions(after)))


def why_it_fails(condition: Formula, rows: ColumnEvaluator, reasons: Reasons) -> Callable[[int], str]:
    """From a row's position to the figures that the condition saw."""
    row_at = rows.row_reader(condition)
    return lambda position: reasons.of_condition(condition, row_at(position))


def failed_tests(tests: Sequence[Test], rows: ColumnEvaluator, reasons: Reasons) -> Iterator[Loss]:
    """Each row that fails a test, with the first that it fails."""
    passed = all_flags(True, rows.frame.height)
    for index, (test, verdict) in enumerate(zip(tests, rows.verdicts(tests), strict=True)):
        lost = (passed & verdict.ne_missing(True)).arg_true()
        passed = passed & verdict.eq_missing(True)
        why = why_it_fails(test.condition, rows.some(lost), reasons)
        for order, position in enumerate(lost.to_list()):
            yield Loss(position, "excluded", test.name, partial(why, order), index)
