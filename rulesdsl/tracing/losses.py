"""The input rows behind the rows that a step lost."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property, partial
from itertools import groupby
from typing import NamedTuple

import polars as pl
from attrs import define

from rulesdsl.data.column import INDEX
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.lineage import TRACE, Loss, Losses, RowId
from rulesdsl.tracing.origins import Origins

_MANY_ROWS_AT_A_PLACE = 2_000  # from here on, a day and key is worth going through alone
ARRIVED = (1 << 30, 0)  # more progress than any row that was lost


@define(eq=False)
class End:
    """How far an input row got on its way into a figure. Rows that were lost alike share one."""

    progress: tuple[int, int]  # the steps, and then the tests, that it passed
    fate: str  # excluded, superseded or trimmed
    rule: str  # the set, and its step or test
    reason: Callable[[], str]  # worded only if it is shown


class Lost(NamedTuple):
    """The input rows that one rule lost at one day and key."""

    progress: tuple[int, int]
    ends: dict[RowId, End]
    drawn_on: set[RowId]  # those that stood beside another row, and so had a part in its loss
    pooled: set[RowId]  # those that were lost together, as one row made of several


class LostRows:
    """What one rule lost of a frame. It is held as columns until some day and key are asked about."""

    def __init__(self, frame: Frame, losses: Losses, rule: str, steps_passed: int, origins: Origins) -> None:
        self._frame = frame
        self._losses = losses
        self._rule = rule
        self._progress = steps_passed, losses.tests_passed
        self._origins = origins
        # The frame's code for each row, and above that any day that it was lost for.
        self._codes = frame.at[losses.positions]
        if losses.days is not None:
            self._codes = losses.days * len(frame.coordinates) + self._codes.cast(pl.Int64)
        self._places: list[int] = self._codes.unique().sort().to_list()
        self._known: dict[int, Lost] = {}
        self._ends: dict[tuple[Hashable, str], End] = {}

    def places(self) -> Iterator[tuple[Coordinates, int]]:
        """Each day and key at which rows were lost, with its code."""
        for code in self._places:
            day, own = divmod(code, len(self._frame.coordinates))
            at = self._frame.coordinates[own]
            yield Coordinates(date.fromordinal(day) if day else at.day, at.keys), code

    def at(self, code: int) -> Lost:
        if code not in self._known:
            if len(self._codes) >= _MANY_ROWS_AT_A_PLACE * len(self._places):
                self._find([code], self._tables[(code,)])
            else:
                self._find(self._places, self._table)
        return self._known[code]

    @cached_property
    def _table(self) -> pl.DataFrame:
        ids = trace_ids(self._frame)[self._losses.positions]
        return pl.DataFrame({"code": self._codes, "row": ids}).with_row_index("index")

    @cached_property
    def _tables(self) -> dict[tuple[object, ...], pl.DataFrame]:
        if len(self._places) == 1:
            return {(self._places[0],): self._table}
        return self._table.partition_by("code", as_dict=True)

    def _find(self, places: list[int], table: pl.DataFrame) -> None:
        """Works out what was lost at these codes, whose rows are those of the table."""
        known = {code: Lost(self._progress, {}, set(), set()) for code in places}
        hows = [""] * table.height
        if not are_input_rows(table["row"]):
            # Of a row that stands behind several, the first is told.
            table = self._origins.behind(table).sort("index", "is_beside", "how")
            for code, row, how, is_beside in table.select("code", "row", "how", "is_beside").iter_rows():
                if is_beside:
                    known[code].drawn_on.add(row)
                elif how:
                    known[code].pooled.add(row)
            table = table.unique(["code", "row"], keep="first", maintain_order=True)
            hows = table["how"].to_list()
        ends = self._ends_of(table["index"], hows)
        for code, row, end in zip(table["code"].to_list(), table["row"].to_list(), ends, strict=True):
            known[code].ends.setdefault(row, end)
        self._known |= known

    def _ends_of(self, indexes: pl.Series, hows: Sequence[str]) -> list[End]:
        """For the lost rows at these indexes, of the input rows that stand behind them in these ways."""
        losses, numbers = self._losses, indexes.to_list()
        cases = list(zip(losses.cases(indexes) if losses.cases else numbers, hows, strict=True))
        for case, index in dict(zip(cases, numbers, strict=True)).items():
            if case not in self._ends:
                reason = partial(_through, case[1], losses.reason, index)
                self._ends[case] = End(self._progress, losses.fate, self._rule, reason)
        return list(map(self._ends.__getitem__, cases))


def are_input_rows(ids: pl.Series) -> bool:
    """Whether no step made any of these, and no formula generated one."""
    lowest = ids.min()
    return not ids.has_nulls() and isinstance(lowest, int) and lowest >= 0


def trace_ids(frame: Frame, column: str = TRACE) -> pl.Series:
    """Each row's id. It is null for one that a formula generated."""
    if column in frame.rows:
        return frame.rows[column].series
    return pl.repeat(None, frame.height, dtype=pl.Int64, eager=True)


def in_columns(losses: Iterable[Loss | Losses]) -> Iterator[Losses]:
    """The same losses, with those that were told one by one gathered by their rule."""
    single = []
    for loss in losses:
        if isinstance(loss, Losses):
            yield loss
        else:
            single.append(loss)
    for (fate, rule, tests_passed), group in groupby(sorted(single, key=_cause), _cause):
        alike = list(group)
        positions = pl.Series([loss.position for loss in alike], dtype=INDEX)
        yield Losses(positions, fate, rule, partial(_reason_of, alike), tests_passed)


def _cause(loss: Loss) -> tuple[str, str, int]:
    return loss.fate, loss.rule, loss.tests_passed


def _reason_of(losses: list[Loss], index: int) -> str:
    return losses[index].reason()


def _through(how: str, reason: Callable[[int], str], index: int) -> str:
    return f"{how}, and then {reason(index)}" if how else reason(index)
