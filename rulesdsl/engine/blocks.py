"""Which days are worked out together."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from math import prod

from rulesdsl.data.table import Table
from rulesdsl.engine.coordinates import Space
from rulesdsl.functions.registry import Clock
from rulesdsl.problems import RulesError

ROWS, PLACES, LONGEST = 500_000, 250_000, 2048


def block_length(tables: Mapping[str, Table], days_covered: int, space: Space) -> int:
    """As many days as keep a block's rows and places within their bounds."""
    rows = sum(table.height for table in tables.values()) // max(days_covered, 1)
    places = prod(len(space.keys(name)) or 1 for name in space.dimensions)
    return max(1, min(ROWS // max(rows, 1), PLACES // places, LONGEST))


class Blocks:
    """The run's days in equal blocks. Before them come blocks that double in length, for rules that look back."""

    def __init__(self, days: Sequence[date], length: int, clock: Clock) -> None:
        self._clock, self._length, self._first = clock, length, days[0]
        count = -(-len(days) // length)
        self.of_run = [tuple(days[len(days) * n // count : len(days) * (n + 1) // count]) for n in range(count)]
        self._blocks = {day: block for block in self.of_run for day in block}

    def of(self, day: date) -> tuple[date, ...]:
        if day not in self._blocks:
            try:
                block = self._earlier(day) if day < self._first and self._clock.is_open(day) else (day,)
            except (RulesError, OverflowError):
                block = (day,)
            self._blocks |= dict.fromkeys(block, block)
        return self._blocks[day]

    def _earlier(self, day: date) -> tuple[date, ...]:
        last, length = self._first - timedelta(1), min(8, self._length)
        while (first := last - timedelta(length - 1)) > day:
            last, length = first - timedelta(1), min(4 * length, self._length)
        return tuple(self._clock.open_days(first, last))
