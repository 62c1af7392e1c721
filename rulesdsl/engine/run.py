"""A run: a rulebook and its tables to outcomes, day after day."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

from rulesdsl.engine.aggregates import Aggregates
from rulesdsl.engine.blocks import Blocks, block_length
from rulesdsl.engine.coordinates import At, Scope, Space
from rulesdsl.engine.failures import Failure, attempt
from rulesdsl.engine.fixings import AFTER_ALL_LEVELS, Fixings, NeededFirst
from rulesdsl.engine.jobs import Job, Progress
from rulesdsl.engine.notes import Notes
from rulesdsl.engine.prefetch import prepared_blocks
from rulesdsl.engine.requirements import check_requirements
from rulesdsl.engine.values.rounding import Rounder
from rulesdsl.engine.values.waterfall import Outcome, Waterfall
from rulesdsl.engine.warnings import notices
from rulesdsl.engine.warnings.near_misses import near_misses
from rulesdsl.engine.warnings.unknown_keys import unknown_keys
from rulesdsl.graph.formulas import Test
from rulesdsl.graph.rulebook import Alert, Benchmark, OutputColumn
from rulesdsl.graph.types import Scalar
from rulesdsl.problems import Problem, RulesError, refusal, warning


class Determined(NamedTuple):
    outcome: Outcome
    publish_at: int | None
    columns: tuple[Scalar, ...]  # of the benchmark's publication; a number is a rounded Decimal


class Run:
    def __init__(self, job: Job, verdicts_seen: set[tuple[Test, bool]] | None = None) -> None:
        """`verdicts_seen` gathers how each threshold and eligibility test came out."""
        self.job = job
        rulebook = self.rulebook = job.rulebook
        self.space = Space(rulebook, job.inputs.tables)
        length = block_length(job.inputs.tables, max(map(len, job.inputs.covered.values()), default=1), self.space)
        self._blocks = Blocks(job.days, length, job.calendar)
        self.fixings = Fixings(job.inputs.history, job.days[0])
        self._notes = Notes(verdicts_seen)
        self._aggregates = Aggregates(job, self.space, self._blocks, self.fixings, self._notes)
        self.scalars, self.sets = self._aggregates.scalars, self._aggregates.sets
        self._is_empty = False
        self._alerts: dict[Alert, list[At]] = {}
        self._rounders: dict[OutputColumn, Rounder] = {}
        with self.reporting():
            self.waterfalls = {
                name: Waterfall(
                    rulebook.benchmarks[name], self.scalars, [key for own, key in job.withdrawn if own == name]
                )
                for name in rulebook.order
            }

    def determine(self, progress: Progress | None = None) -> list[Determined]:
        """Call once."""
        results: list[Determined] = []
        with self.reporting():
            check_requirements(self.sets)
            done = 0
            with closing(prepared_blocks(self._blocks.of_run, self._aggregates, self._without_fixings)) as blocks:
                for day in chain.from_iterable(blocks):
                    results += self._day(day)
                    done += 1
                    if progress:
                        progress("days", done, len(self.job.days))
        self._is_empty = not results
        return results

    def warnings(self) -> list[Problem]:
        job = self.job
        return [
            *job.inputs.warnings,
            *unknown_keys(self.rulebook, job.inputs.tables, self.space, self._notes),
            *near_misses(self.rulebook, job.inputs.tables),
            *notices.of_empty_days(job.days, self._aggregates.found_empty, job.inputs.covered),
            *[warning("no-rows", "No fixing is due, or no key is in force.", None, "Check the days, and any panel.")]
            * self._is_empty,
            *notices.of_history(self.lacking_history()),
            *notices.of_alerts(self._alerts, self.scalars),
            *notices.of_placeholders(self.scalars),
        ]

    def lacking_history(self) -> list[tuple[str, date, tuple[str, ...]]]:
        """The fixings that were due, and that the rules asked for in vain."""
        due = cache(lambda name, day: self.waterfalls[name].due(day))
        asked = [each for each in self.fixings.lacking if each[1] in self.rulebook.span]
        with self.reporting():
            return [
                (name, day, key) for name, day, key in asked if self.job.calendar.is_open(day) and key in due(name, day)
            ]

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

    def _without_fixings(self) -> Aggregates:
        return Aggregates(self.job, self.space, self._blocks, Fixings({}, self.job.days[0]), self._notes)

    def _day(self, day: date) -> list[Determined]:
        outcomes: dict[str, list[Outcome]] = {}
        for name in self.waterfalls:
            if name not in outcomes:
                self._determine(name, day, outcomes, frozenset())
        self.fixings.stand_at(day, "", AFTER_ALL_LEVELS)
        for alert in self.rulebook.alerts:
            for at in self.space.grid(self.space.slots(alert.when.needs) | {0}, Scope((day,))):
                published = all(key in self.space.keys(n, day, True) for n, key in self.space.keys_at(at).items())
                if published and self.scalars.closure(alert.when)(at):
                    self._alerts.setdefault(alert, []).append(at)
        return [each for name, one in self.rulebook.benchmarks.items() for each in self._published(one, outcomes[name])]

    def _determine(self, name: str, day: date, outcomes: dict[str, list[Outcome]], waiting: frozenset[str]) -> None:
        """Adds a benchmark's outcomes, after those of any that it turns out to read. `waiting` are waiting for it."""
        faults: dict[str, Failure | RulesError] = {}
        while True:
            self.fixings.out_of_reach = waiting | faults.keys()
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

    def _published(self, benchmark: Benchmark, outcomes: list[Outcome]) -> list[Determined]:
        publication = benchmark.publication
        moment = self.scalars.closure(publication.at) if publication.at else lambda at: None
        if not publication.columns:
            return [Determined(outcome, moment(outcome.at), ()) for outcome in outcomes]
        return [
            Determined(outcome, moment(outcome.at), tuple([self._cell(c, outcome.at) for c in publication.columns]))
            for outcome in outcomes
        ]

    def _cell(self, column: OutputColumn, at: At) -> Scalar:
        value = self.scalars.closure(column.value.formula)(at)
        if value is None or column.rounding is None:
            return value
        if column not in self._rounders:
            self._rounders[column] = Rounder(column.rounding, self.scalars)
        return self._rounders[column].round(value, at).printed
