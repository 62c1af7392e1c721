"""A run: a rulebook and its tables to outcomes, day after day."""

from collections.abc import Callable, Collection, Iterator
from contextlib import closing, contextmanager
from datetime import date
from functools import cache, partial
from itertools import chain

from rulesdsl.engine.aggregates import Aggregates
from rulesdsl.engine.blocks import Blocks, block_length
from rulesdsl.engine.coordinates import Coordinates
from rulesdsl.engine.failures import Failure, attempt
from rulesdsl.engine.fixings import AFTER_ALL_LEVELS, FixingId, Fixings, NeededFirst
from rulesdsl.engine.jobs import Job, Progress
from rulesdsl.engine.key_space import KeySpace
from rulesdsl.engine.notes import Notes
from rulesdsl.engine.prefetch import prepared_days
from rulesdsl.engine.requirements import check_requirements
from rulesdsl.engine.values.publication import Determined, Publisher
from rulesdsl.engine.values.waterfall import Outcome, Waterfall
from rulesdsl.engine.warnings import notices
from rulesdsl.engine.warnings.alerts import Alerts
from rulesdsl.engine.warnings.closed_days import rows_on_closed_days
from rulesdsl.engine.warnings.near_misses import near_misses
from rulesdsl.engine.warnings.unknown_keys import unknown_keys
from rulesdsl.graph.formulas import Test
from rulesdsl.graph.rulebook import Alert
from rulesdsl.problems import Problem, RulesError, refusal, warning

__all__ = ["Determined", "Run"]

FIXINGS_IN_AN_AGE = 20_000


class Run:
    def __init__(self, job: Job, verdicts_seen: set[tuple[Test, bool]] | None = None) -> None:
        """`verdicts_seen` gathers how each threshold and eligibility test came out."""
        self.job = job
        self.rulebook = job.rulebook
        self.space = KeySpace(job.rulebook, job.inputs.tables)
        self.fixings = Fixings(job.inputs.history, job.days[0], job.inputs.recall)
        self.notes = Notes(verdicts_seen)
        days_covered = max(map(len, job.inputs.covered.values()), default=1)
        self._blocks = Blocks(job.days, block_length(job.inputs.tables, days_covered, self.space), job.calendar)
        self._aggregates = Aggregates(job, self.space, self._blocks, self.fixings, self.notes)
        self.evaluator = self._aggregates.evaluator
        self.sets = self._aggregates.sets
        self._is_empty = False
        self._alerts = Alerts(self.evaluator)
        self._publishers: dict[str, Publisher] = {}
        self.waterfalls: dict[str, Waterfall] = {}
        with self.reporting():
            for name in job.rulebook.order:
                withdrawn = [key for benchmark, key in job.withdrawn if benchmark == name]
                self.waterfalls[name] = Waterfall(job.rulebook.benchmarks[name], self.evaluator, withdrawn)
                self._publishers[name] = Publisher(job.rulebook.benchmarks[name], self.evaluator)

    def borrow(self, other: "Run", is_unchanged: Callable[[object], bool]) -> None:
        """Takes the sets and aggregates that pass the test from a finished run of the same tables, days and keys."""
        self._aggregates.borrow(other._aggregates, is_unchanged)
        parameters = self.rulebook.parameters
        self.notes.placeholders.update(name for name in other.notes.placeholders if not parameters[name].overridden)
        self.notes.unknown_keys.update(other.notes.unknown_keys)

    def determine(self, progress: Progress | None = None, keeps_exact: bool = True) -> list[Determined]:
        """The fixings of all the job's days. Call once. Without `keeps_exact`, some may lack their unrounded value."""
        return list(chain.from_iterable(self._day_by_day(progress, keeps_exact)))

    def stream(self, progress: Progress | None = None) -> Iterator[Determined]:
        """In place of `determine`, for a caller who wants only the rounded fixings. Old working is let go."""
        held = 0
        for found in self._day_by_day(progress, keeps_exact=False):
            yield from found
            held += len(found)
            if held >= FIXINGS_IN_AN_AGE:
                self._aggregates.age()
                held = 0

    def warnings(self, about: Collection[Coordinates] | None = None) -> list[Problem]:
        """Call after `determine`. With `about`, the rulebook's own are only those that bear on these fixings."""
        inputs = self.job.inputs
        found = list(inputs.warnings)
        found += unknown_keys(self.rulebook, inputs.tables, self.space, self.notes)
        found += near_misses(self.rulebook, inputs.tables)
        found += rows_on_closed_days(self.job, self.notes)
        found += notices.of_empty_days(self.job.days, self._aggregates.found_empty, inputs.covered)
        if self._is_empty:
            message = "No fixing is due, or no key is in force."
            found.append(warning("no-rows", message, None, "Check the days, and any panel."))
        found += notices.of_history(self.lacking_history())
        found += notices.of_alerts(self._alerts.raised if about is None else self.alerts_about(about), self.space)
        found += notices.of_placeholders(self.rulebook, self.notes)
        found += self.job.zone_warnings()
        return found

    def alerts_about(self, fixings: Collection[Coordinates]) -> dict[Alert, list[Coordinates]]:
        """The rulebook's own warnings that bear on these fixings, and where each was raised."""
        return self._alerts.about(fixings)

    def lacking_history(self) -> list[FixingId]:
        """The fixings that were due, and that the rules asked for in vain."""
        due = cache(lambda name, day: attempt(partial(self.waterfalls[name].due, day)))
        lacking = []
        with self.reporting():
            for name, day, key in list(self.fixings.lacking):
                calendar = self.job.calendar.named(self.rulebook.benchmarks[name].calendar)
                if day not in self.rulebook.span or not calendar.is_open(day):
                    continue
                # No fixing needs that day's `when`, so a fault in it stops nothing.
                keys = due(name, day)
                if isinstance(keys, Exception) or key in keys:
                    lacking.append((name, day, key))
        return lacking

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turns the engine's own exceptions into problems."""
        try:
            yield
        except Failure as failure:
            raise failure.as_error(self.space, self.job.inputs.tables) from None
        except RecursionError:
            message = "The formulas and the names in them are nested too deeply."
            raise refusal("too-large", message, self.rulebook.about.place, "Shorten the longest chain.") from None

    def _day_by_day(self, progress: Progress | None, keeps_exact: bool) -> Iterator[list[Determined]]:
        for waterfall in self.waterfalls.values():
            waterfall.keeps_exact = keeps_exact
        self._is_empty = True
        with self.reporting():
            check_requirements(self.sets)
            self.notes.inputs_read.clear()  # a requirement looks at every row, and uses none
            with closing(prepared_days(self._blocks.of_run, self._aggregates, self._without_fixings)) as days:
                for done, day in enumerate(days, 1):
                    if found := self._day(day):
                        self._is_empty = False
                    yield found
                    if progress:
                        progress("days", done, len(self.job.days))

    def _without_fixings(self) -> Aggregates:
        return Aggregates(self.job, self.space, self._blocks, Fixings({}, self.job.days[0]), self.notes)

    def _day(self, day: date) -> list[Determined]:
        outcomes: dict[str, list[Outcome]] = {}
        for name in self.waterfalls:
            if name not in outcomes:
                self._determine(name, day, outcomes, frozenset())
        self.fixings.stand_at(day, "", AFTER_ALL_LEVELS)
        self._alerts.check(day)
        found: list[Determined] = []
        for name in self.rulebook.benchmarks:
            found += self._publishers[name].complete(outcomes[name])
        return found

    def _determine(self, name: str, day: date, outcomes: dict[str, list[Outcome]], waiting: frozenset[str]) -> None:
        """Adds a benchmark's outcomes, after those of any that it turns out to read. `waiting` are waiting for it."""
        faults: dict[str, Failure | RulesError] = {}
        while True:
            self.fixings.out_of_reach = waiting.union(faults)
            try:
                outcomes[name] = self.waterfalls[name].determine(day)
                return
            except NeededFirst as needed:
                del self.fixings.known[name, day]
                # It may have been asked for on trial, at a key that nobody needs. Then its fault is not yet the run's.
                if fault := attempt(partial(self._determine, needed.benchmark, day, outcomes, waiting | {name})):
                    faults[needed.benchmark] = fault
            except (Failure, RulesError) as own:
                del self.fixings.known[name, day]
                raise next(iter(faults.values()), own) from None
