"""What a step tells a tracer: which rows it lost and why, and which rows it made from others."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple, Protocol, TypeAlias

import polars as pl

from rulesdsl.data.column import INDEX
from rulesdsl.engine.coordinates import Coordinates, Row, axes_of
from rulesdsl.engine.rows.column_evaluator import ColumnEvaluator, reads_other_rows
from rulesdsl.engine.rows.frames import Frame, all_flags
from rulesdsl.engine.values.reasons import Reasons, definition_column
from rulesdsl.graph.formulas import Cell, Formula, Test, Value
from rulesdsl.graph.types import Number, Scalar
from rulesdsl.graph.walk import row_reads

# Columns that rows have only while they are traced: each row's id, and its position as it entered the step.
TRACE = "@trace"
FROM = "@from"
RowId: TypeAlias = int
_MOST_ROWS_LISTED = 200_000


class Loss(NamedTuple):
    """Why a row did not get past a step."""

    position: int  # in the frame that is reported with it
    fate: str  # excluded, superseded or trimmed
    rule: str  # the step's keyword, or the test's name
    reason: Callable[[], str]  # most are never shown
    tests_passed: int = 0


class Losses(NamedTuple):
    """Why many rows did not get past a step. It costs far less than a `Loss` for each."""

    positions: pl.Series  # in the frame that is reported with it
    fate: str
    rule: str
    reason: Callable[[int], str]  # of the row at this index of `positions`
    tests_passed: int = 0
    # From some indexes of `positions` to a case for each. Rows of one case have one reason, which is worded once.
    cases: Callable[[pl.Series], Iterable[Hashable]] | None = None
    days: pl.Series | None = None  # for rows that have no day yet, the ordinal of the day that each was lost for


class Made(NamedTuple):
    """A row that a step made from others."""

    members: list[RowId | None]
    how: str = ""  # what they are to it
    beside: tuple[tuple[RowId | None, str], ...] = ()  # other rows that it draws on, each with its part
    shares: Mapping[str, list[Number | None]] | None = None  # for a column that is a total, each member's part of it


class Rounds(NamedTuple):
    """What a step that works in rounds did for the rows of one day and key, or of one group among them."""

    at: Coordinates
    group: str  # what tells its rows from the others there; empty if it has them all
    told: list[str]  # a sentence for each round
    outcome: str


class Witness(Protocol):
    """Listens to one step of one set."""

    @property
    def reasons(self) -> Reasons: ...

    def worked_on(self, rows: ColumnEvaluator) -> None:
        """These rows have every column that the step's formulas read."""

    def lost(self, frame: Frame, losses: Iterable[Loss | Losses]) -> None: ...

    def made(self, frame: Frame, rows: list[Made]) -> Frame:
        """The frame with new ids for its rows, each of which was made as told."""

    def joined(self, frame: Frame, alias: str) -> Frame:
        """The frame with new ids for its rows, each of which has beside it the columns of another under this alias."""

    def derived(self, frame: Frame, value: Value, rows: ColumnEvaluator) -> Frame:
        """The frame, able to say why each row has its `value`. `rows` are its rows as that formula saw them."""

    def passed_over(self, partners: Frame, losses: Losses) -> None:
        """Rows of another set that a join had at hand and gave to no row. They are not among the step's own."""

    def went_round(self, rounds: Iterable[Rounds]) -> None: ...

    def line_of(self, row: RowId | None) -> int | None:
        """Of an input's row. None for a row that a step made."""


def ids_of(frame: Frame, column: str = TRACE) -> list[RowId | None]:
    return frame.rows[column].series.to_list() if column in frame.rows else [None] * frame.height


def kept_positions(after: Frame) -> list[int]:
    """For each row that a step kept, its position as it entered."""
    return after.rows[FROM].series.to_list()


def lost_positions(before: Frame, after: Frame) -> list[int]:
    return positions_lost(before, after).to_list()


def positions_lost(before: Frame, after: Frame) -> pl.Series:
    """As `lost_positions`, in a series."""
    is_lost = all_flags(True, before.height)
    if after.height:
        is_lost = is_lost.scatter(after.rows[FROM].series.unique().sort(), False)
    return is_lost.arg_true()


def rows_as_seen_by(formula: Formula, rows: ColumnEvaluator) -> Callable[[int], Coordinates]:
    """From a row's position to what the formula reads of it, with the definitions of its derived flags."""
    if rows.frame.height > _MOST_ROWS_LISTED and not reads_other_rows(formula):
        # Few of so many are ever asked about, so each is fetched on its own.
        return lambda position: rows_as_seen_by(formula, rows.some(pl.Series([position], dtype=INDEX)))(0)
    row_at = rows.row_reader(formula)

    @cache
    def definitions() -> dict[str, list[Scalar]]:
        names = [definition_column(read.column) for read in row_reads(formula) if isinstance(read, Cell)]
        return {name: rows.frame.rows[name].to_list() for name in names if name in rows.frame.rows}

    def with_definitions(position: int) -> Coordinates:
        at = row_at(position)
        if at.row is None or not definitions():
            return at
        cells = dict(at.row.cells)
        for name, numbers in definitions().items():
            cells[name] = numbers[position]
        return at._replace(row=Row(cells))

    return with_definitions


def why_it_fails(condition: Formula, rows: ColumnEvaluator, reasons: Reasons) -> Callable[[int], str]:
    """From a row's position to the figures that the condition saw. Rows that are alike are worded once."""
    row_at = rows_as_seen_by(condition, rows)
    said: dict[Hashable, str] = {}

    def why(position: int) -> str:
        at = row_at(position)
        case = (at.day, at.keys, *(at.row.cells.values() if at.row else ()))
        if case not in said:
            said[case] = reasons.of_condition(condition, at)
        return said[case]

    return why


def failing(
    condition: Formula, rows: ColumnEvaluator, positions: pl.Series, rule: str, reasons: Reasons, tests_passed: int = 0
) -> Losses:
    """The rows at these positions, as excluded for failing the condition."""
    lost = rows.some(positions)
    cases = None if reads_other_rows(condition) else partial(_seen_by, condition, lost)
    return Losses(positions, "excluded", rule, why_it_fails(condition, lost, reasons), tests_passed, cases)


def _seen_by(condition: Formula, rows: ColumnEvaluator, positions: pl.Series) -> Iterable[Hashable]:
    """For each of these rows, all that a condition of its own cells can tell it apart by."""
    frame = rows.frame.take(positions)
    names = list(dict.fromkeys(read.column for read in row_reads(condition) if isinstance(read, Cell)))
    names += [name for name in map(definition_column, names) if name in frame.rows]
    places = frame.at.to_list() if axes_of(condition.needs) else [None] * frame.height
    return zip(places, *(frame.rows[name].series.to_list() for name in names), strict=True)


def failing_rows(tests: Sequence[Test], rows: ColumnEvaluator, reasons: Reasons) -> Iterator[Losses]:
    """The rows that fail a test, each with the first that it fails."""
    passed = all_flags(True, rows.frame.height)
    for index, (test, verdict) in enumerate(zip(tests, rows.verdicts(tests), strict=True)):
        lost = (passed & verdict.ne_missing(True)).arg_true()
        passed = passed & verdict.eq_missing(True)
        if len(lost):
            yield failing(test.condition, rows, lost, test.name, reasons, index)


def failed_tests(tests: Sequence[Test], rows: ColumnEvaluator, reasons: Reasons) -> Iterator[Loss]:
    """As `failing_rows`, one by one."""
    for lost in failing_rows(tests, rows, reasons):
        for index, position in enumerate(lost.positions.to_list()):
            yield Loss(position, lost.fate, lost.rule, partial(lost.reason, index), lost.tests_passed)
