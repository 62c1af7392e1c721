"""Habits of writing that only a whole column reveals: its decimal mark, and the order of day and month."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from rulesdsl.reading.problem_log import BadCell, quoted

T = TypeVar("T")


class ReadAgain(Exception):
    """Cells were read on an assumption that has not held."""


class Convention:
    """The habits that still fit a column. Until one is left, the first stands in, and is checked afterwards."""

    def __init__(self, option: str, habits: Sequence[str], stated: str | None) -> None:
        self.fitting = [stated] if stated else list(habits)
        self._option = option
        self._habits = habits
        self._evidence = f"the option `{option}`"
        self._assumed: str | None = None
        self._all_seen = False
        self.first_in_doubt: str | None = None  # the first text that more than one habit could read
        self.is_borrowed = False  # only the input's other columns told which habit it has

    def choose(self, text: str, read: Callable[[str], T | None], usual: str | None = None) -> T | None:
        """What `read` gives under the column's habit; None if under no habit at all. `usual` breaks a final tie."""
        readings = {habit: value for habit in self.fitting if (value := read(habit)) is not None}
        if not readings:
            if all(read(habit) is None for habit in self._habits):
                return None
            complaint = f"does not fit `{self._option}={self.fitting[0]}`, which {self._evidence} sets for the column"
            raise BadCell(f"mixed-{self._option}", complaint, "Write the whole column in one way.")
        if len(readings) < len(self.fitting):
            self._evidence = quoted(text)
            self._narrow(list(readings))
        first, *others = readings.values()
        if all(other == first for other in others):
            return first
        if not self._all_seen:
            self._assumed = self.fitting[0]
            self.first_in_doubt = self.first_in_doubt or text
            return first
        if usual in readings:
            return readings[usual]
        remedy = f"State which with the option {' or '.join(f'`{self._option}={habit}`' for habit in readings)}."
        raise BadCell(f"ambiguous-{self._option}", "can be read in more than one way, as can its whole column", remedy)

    def conclude(self, columns: Iterable["Convention"]) -> bool:
        """Call once every cell is seen, with the input's other columns. Tells whether what was read can stand."""
        if self._assumed is None or len(self.fitting) == 1:
            return True
        shared = set(self.fitting).intersection(*(other.fitting for other in columns if other._option == self._option))
        self.fitting = [habit for habit in self.fitting if habit in shared] or self.fitting
        self.is_borrowed = len(self.fitting) == 1
        stands = self.fitting == [self._assumed]
        self._assumed = None
        self._all_seen = True
        return stands

    def _narrow(self, fitting: list[str]) -> None:
        self.fitting = fitting
        if self._assumed is not None and self._assumed not in fitting:
            self._assumed = None
            raise ReadAgain
