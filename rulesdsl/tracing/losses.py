"""The input rows behind the rows that a step lost."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cached_property, partial
from itertools import groupby
from typing import NamedTuple

import polars as pl

from rulesdsl.data.column import INDEX
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.rows.frames import Frame
from rulesdsl.engine.rows.lineage import TRACE, Loss, Losses, RowId
from rulesdsl.tracing.origins import Origins

_MOST_LISTED = 50_000
ARRIVED = (1 << 30, 0)  # more progress than any row that was lost


class End(NamedTuple):
    """How far an input row got on its way into a figure."""

    progress: tuple[int, int]  # the steps, and then the tests, that it passed
    fate: str  # excluded, superseded or trimmed
    rule: str  # the set, and its step or test
    reason: Callable[[], str]  # worded only if it is shown


class Lost(NamedTuple):
    """The input rows that one rule lost at one day and key."""

    ends: dict[RowId, End]
    drawn_on: set[RowId]  # those that stood beside another row, and so had a part in its loss
    pooled: set[RowId]  # those that were lost together, as one row made of several


class LostRows:
    """What one rule lost of a frame. It is held as columns until some day and key are asked about."""

    def __init__(
        self, frame: Frame, losses: Losses, rule: str, steps_passed: int, origins: Origins, day: date | None = None
    ) -> None:
        """`day` is the one that they were lost for, if the rows have none yet."""
        self._frame = frame
        self._losses = losses
        self._rule = rule
        self._progress = steps_passed, losses.tests_passed
        self._origins = origins
        self._day = day
        self._known: dict[int, Lost] = {}

    @property
    def positions(self) -> pl.Series:
        return self._losses.positions

    def places(self) -> Iterator[tuple[Coordinates, int]]:
        """Each day and key at which rows were lost, with its code."""
        for code in self._frame.at[self.positions].unique().sort().to_list():
            at = self._frame.coordinates[code]
            yield Coordinates(self._day or at.day, at.keys), code

    def at(self, code: int) -> Lost:
        if code not in self._known:
            self._known[code] = self._find(code)
        return self._known[code]

    @cached_property
    def _table(self) -> pl.DataFrame:
        ids = trace_ids(self._frame)[self.positions]
        return pl.DataFrame({"code": self._frame.at[self.positions], "row": ids}).with_row_index("index")

    @cached_property
    def _plain(self) -> dict[int, list[tuple[int, RowId]]] | None:
        """By code, each row's index and id. None unless they are all input rows, and few enough to list."""
        table = self._table.drop_nulls("row")
        if table.height > _MOST_LISTED or (table["row"] < 0).any():
            return None
        found: dict[int, list[tuple[int, RowId]]] = {}
        for index, code, row in table.iter_rows():
            found.setdefault(code, []).append((index, row))
        return found

    def _find(self, code: int) -> Lost:
        lost, reason = Lost({}, set(), set()), self._losses.reason
        end = partial(End, self._progress, self._losses.fate, self._rule)
        if self._plain is not None:
            for index, row in reversed(self._plain.get(code, ())):
                lost.ends[row] = end(partial(reason, index))
            return lost
        behind = self._origins.behind(self._table.filter(code=code))
        lost.drawn_on.update(behind.filter("is_beside")["row"].unique().to_list())
        lost.pooled.update(behind.filter(~pl.col("is_beside"), pl.col("how") != "")["row"].unique().to_list())
        # Of a row that stands behind several, the first is told.
        firsts = behind.filter(pl.col("index") == pl.col("index").min().over("row")).sort("is_beside", "how")
        for index, row, how in firsts.select("index", "row", "how").iter_rows():
            if row not in lost.ends:
                lost.ends[row] = end(partial(_through, how, reason, index))
        return lost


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
