"""One good version of a rulebook and its data, with its fixings."""

from collections.abc import Iterator, Mapping
from datetime import date
from threading import Lock
from typing import NamedTuple

from attrs import evolve

from rulesdsl.compiler.overrides import override
from rulesdsl.engine.jobs import Job
from rulesdsl.engine.run import Run
from rulesdsl.output.results import Fixing, fixings_of
from rulesdsl.output.units import UNIT_SIGNS, size_of
from rulesdsl.problems import refusal

_TRIALS_KEPT = 8


class Snapshot:
    def __init__(self, job: Job, number: int) -> None:
        """Raises RulesError if the run stops. `number` tells it from the snapshots of other saves."""
        run = Run(job)
        self.job = job
        self.rulebook = job.rulebook
        self.number = number
        self.fixings = fixings_of(job.rulebook, run.determine())
        self.warnings = run.warnings()
        self._trials: dict[frozenset[tuple[str, str]], Snapshot] = {}
        self._lock = Lock()

    def trying(self, overrides: Mapping[str, str]) -> "Snapshot":
        """The same data under other values of some parameters."""
        if not overrides:
            return self
        wanted = frozenset(overrides.items())
        with self._lock:
            if wanted not in self._trials:
                if len(self._trials) == _TRIALS_KEPT:
                    del self._trials[next(iter(self._trials))]
                job = evolve(self.job, rulebook=override(self.rulebook, overrides))
                self._trials[wanted] = Snapshot(job, self.number)
            return self._trials[wanted]

    def usual_day(self) -> date:
        """The last with a value, or else the last."""
        return max((each.date for each in self.fixings if each.value is not None), default=self.job.days[-1])

    def up_to(self, day: date) -> Job:
        """The job as far as this day, so that the day has the same history as in the list of fixings."""
        if day not in self.job.days:
            raise refusal("bad-usage", f"{day} is not one of the days that are run.", None, "Choose another.")
        return evolve(self.job, days=[each for each in self.job.days if each <= day])

    def figures(self) -> dict[tuple[object, ...], "Figure"]:
        return {
            (each.date, each.benchmark, frozenset(each.key.items())): Figure(
                each, self.rulebook.benchmarks[each.benchmark].rounding.unit
            )
            for each in self.fixings
        }


class Figure(NamedTuple):
    fixing: Fixing
    unit: str

    @property
    def text(self) -> str:
        value = self.fixing.value
        return "No Fix" if value is None else f"{value:f}{UNIT_SIGNS[self.unit]}"


class Compared(NamedTuple):
    """A fixing as it was when the preview began, and as it is. Either may be lacking."""

    fixing: Fixing  # whichever there is
    old: Figure | None
    new: Figure | None

    @property
    def has_moved(self) -> bool:
        if self.old is None or self.new is None:
            return True
        return (self.old.text, self.old.fixing.level) != (self.new.text, self.new.fixing.level)

    @property
    def size(self) -> str:
        if self.old is None or self.new is None or self.old.unit != self.new.unit:
            return ""
        size, unit = size_of(self.new.unit, self.old.fixing.value, self.new.fixing.value)
        return f"{size:+f}{unit}" if size else ""


def compared(first: Snapshot, now: Snapshot) -> Iterator[Compared]:
    """Today's fixings in their order, and then those that are due no more."""
    old, new = first.figures(), now.figures()
    for name, figure in new.items():
        yield Compared(figure.fixing, old.get(name), figure)
    for name, figure in old.items():
        if name not in new:
            yield Compared(figure.fixing, figure, None)
