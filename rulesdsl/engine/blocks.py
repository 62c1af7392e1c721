"""Which days are worked out together."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from math import prod
from typing import TypeAlias

from rulesdsl.data.table import Table
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.functions.registry import Clock
from rulesdsl.problems import RulesError

Block: TypeAlias = tuple[date, ...]
# The most rows, coordinates and days in a block.
ROWS = 500_000
COORDINATES = 60_000
LONGEST = 2048


def block_length(tables: Mapping[str, Table], days_covered: int, space: KeySpace) -> int:
    """As many days as keep a block within its bounds."""
    rows_a_day = sum(table.height for table in tables.values()) // max(days_covered, 1)
    keys = prod(len(space.keys(name)) or 1 for name in space.dimensions)
    return max(1, min(ROWS // max(rows_a_day, 1), COORDINATES // keys, LONGEST))


class Blocks:
    """The run's days in equal blocks. Before them come blocks that grow in length, for rules that look back."""

    def __init__(self, days: Sequence[date], length: int, clock: Clock) -> None:
        self._clock = clock
        self._length = length
        self._first = days[0]
        count = (len(days) + length - 1) // length
        edges = [len(days) * n // count for n in range(count + 1)]
        if count > 2 and edges[1] > 1:
            edges.insert(1, 1)  # one day shows which aggregates the other threads should work out, and soon
        self.of_run: list[Block] = [tuple(days[start:end]) for start, end in pairwise(edges)]
        self._blocks = {day: block for block in self.of_run for day in block}

    def of(self, day: date) -> Block:
        if day not in self._blocks:
            try:
                block = self._earlier(day) if day < self._first and self._clock.is_open(day) else (day,)
            except (RulesError, OverflowError):
                block = (day,)
            self._blocks |= dict.fromkeys(block, block)
        return self._blocks[day]

    def _earlier(self, day: date) -> Block:
        last, length = self._first - timedelta(1), min(8, self._length)
        while (first := last - timedelta(length - 1)) > day:
            last, length = first - timedelta(1), min(4 * length, self._length)
        return tuple(self._clock.open_days(first, last))
