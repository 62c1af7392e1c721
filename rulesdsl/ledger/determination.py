"""A day determined for the ledger, with all that is needed to explain it and to replay it."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cached_property, partial

from attrs import evolve

from rulesdsl.engine.jobs import Inputs, Job, plan
from rulesdsl.engine.run import Run
from rulesdsl.facts.rulebook_facts import fingerprint
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger.accounting import DayAccounts
from rulesdsl.ledger.closing import Closing, Closings
from rulesdsl.ledger.records import NO_FIX, Identity, Journal, identity
from rulesdsl.ledger.store import canonical, digest_of
from rulesdsl.output.listing import text_of
from rulesdsl.output.results import Fixing, fixings_of
from rulesdsl.problems import Problem, warning

_DIGEST_LENGTH = 20


def with_history(rulebook: Rulebook, inputs: Inputs, journal: Journal, first: date) -> Inputs:
    """The inputs with the ledger's values before `first` as their history, and a warning if a history file differs."""
    recall = partial(journal.history, rulebook)
    history, differing = dict(inputs.history), []
    for (benchmark, day), supplied in inputs.history.items():
        if day < first:
            merged = history[benchmark, day] = supplied | recall(benchmark, day)
            if any(merged[key].value != fixing.value for key, fixing in supplied.items()):
                differing.append((benchmark, day))
    if differing:
        benchmark, day = differing[0]
        message = f"`history` and the ledger disagree on `{benchmark}` of {day}. The ledger is used."
        inputs = evolve(
            inputs, warnings=(*inputs.warnings, warning("history-differs", message, None, "Remove the file."))
        )
    return evolve(inputs, history=history, recall=recall)


def replayed(job: Job) -> list[Fixing]:
    return fixings_of(job.rulebook, Run(job).determine())


class Determination:
    """One day's fixings, with the run that gave them and the `accounts` of what they read."""

    def __init__(
        self, rulebook: Rulebook, overrides: Mapping[str, str], inputs: Inputs, journal: Journal, day: date
    ) -> None:
        """`rulebook` has the overrides in it already."""
        self.rulebook = rulebook
        self.day = day
        self.overrides = dict(overrides)
        withdrawn = frozenset(
            (entry.fixing.benchmark, tuple(entry.fixing.key.values()))
            for entry in journal.entries(day, day)
            if entry.action == NO_FIX
        )
        job = plan(rulebook, with_history(rulebook, inputs, journal, day), day, day)
        self.run = Run(evolve(job, withdrawn=withdrawn))
        determined = self.run.determine()
        self.fixings = fixings_of(rulebook, determined)
        self.warnings = tuple(self.run.warnings())
        # Taken now, since an explanation reads more than the fixings rely on.
        self.placeholders = frozenset(self.run.notes.placeholders)
        self.accounts = DayAccounts(self.run, dict(zip(map(identity, self.fixings), determined, strict=True)))
        self._closings = Closings(self.run)
        self._closing_of: dict[Identity, Closing] = {}

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.rulebook)

    @cached_property
    def digest(self) -> str:
        """A short hash of all the day's figures, for an approval to quote."""
        figures = sorted(
            canonical(
                [
                    fixing.benchmark,
                    sorted(fixing.key.items()),
                    text_of(fixing.value),
                    self.rulebook.benchmarks[fixing.benchmark].rounding.unit,
                    fixing.level,
                    text_of(fixing.publish_at),
                    sorted((name, text_of(cell)) for name, cell in fixing.columns.items()),
                ]
            )
            for fixing in self.fixings
        )
        return digest_of(canonical([self.rulebook.id, str(self.day), figures]))[:_DIGEST_LENGTH]

    def closing(self, fixing: Fixing) -> Closing:
        if (each := identity(fixing)) not in self._closing_of:
            with self.run.reporting():
                self._closing_of[each] = self._closings.of(fixing)
        return self._closing_of[each]

    @cached_property
    def with_rows(self) -> list[str]:
        """The inputs that have a row for the day, or any row if theirs have no dates."""
        inputs = self.run.job.inputs
        return [
            name
            for name, table in inputs.tables.items()
            if (self.day in inputs.covered[name] if name in inputs.covered else table.height > 0)
        ]

    def warnings_about(self, fixings: Sequence[Fixing]) -> list[Problem]:
        """The run's warnings, less those that the rulebook raises for other fixings only."""
        about = [self.run.space.at(self.day, fixing.key) for fixing in fixings]
        # Explaining has read more since, so the others are taken as they were.
        general = [each for each in self.warnings if each.code != "rulebook-warning"]
        return general + [each for each in self.run.warnings(about) if each.code == "rulebook-warning"]

    def is_late(self, fixing: Fixing, now: datetime) -> bool:
        """Whether a publication at this time misses the fixing's own, with any grace."""
        if fixing.publish_at is None:
            return False
        nanoseconds = 0
        if formula := self.rulebook.benchmarks[fixing.benchmark].publication.grace:
            with self.run.reporting():
                grace = self.run.evaluator.value(formula, self.run.space.at(self.day, fixing.key))
            if isinstance(grace, int | Fraction):
                nanoseconds = int(grace)
        return now - fixing.publish_at > timedelta(microseconds=nanoseconds // 1000)
