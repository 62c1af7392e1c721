"""A day determined for the ledger, with all that is needed to explain it and to replay it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from attrs import evolve

from rulesdsl import __version__
from rulesdsl.auditing.explanation.document import document
from rulesdsl.engine.jobs import Inputs, Job, plan
from rulesdsl.engine.run import Run
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger.closing import Closing, Closings
from rulesdsl.ledger.evidence import evidence_of, job_of, rulebook_of, sources_of
from rulesdsl.ledger.records import NO_FIX, Body, Identity, Journal, identity
from rulesdsl.ledger.store import canonical, digest_of
from rulesdsl.output.listing import text_of
from rulesdsl.output.results import Fixing, fixings_of
from rulesdsl.problems import Problem, RulesError, warning
from rulesdsl.tracing.accounts import accounts, other_rows
from rulesdsl.tracing.origins import ROWS_OF_AN_INPUT

_DIGEST_LENGTH = 20


def with_history(rulebook: Rulebook, inputs: Inputs, journal: Journal, first: date) -> Inputs:
    """The inputs with the ledger's values before `first` as their history, and a warning if a history file differs."""
    history = journal.history(rulebook, first, inputs.history)
    differing = [
        (benchmark, day)
        for (benchmark, day), supplied in inputs.history.items()
        if any(history[benchmark, day][key].value != fixing.value for key, fixing in supplied.items())
    ]
    if differing:
        benchmark, day = differing[0]
        message = f"`history` and the ledger disagree on `{benchmark}` of {day}. The ledger is used."
        inputs = evolve(
            inputs, warnings=(*inputs.warnings, warning("history-differs", message, None, "Remove the file."))
        )
    return evolve(inputs, history=history)


def replayed(job: Job) -> list[Fixing]:
    return fixings_of(job.rulebook, Run(job).determine())


class Determination:
    """One day's fixings, with the run that gave them and what each of them read."""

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
        self._determined = self.run.determine()
        self.fixings = fixings_of(rulebook, self._determined)
        self.warnings = tuple(self.run.warnings())
        # Taken now, since an explanation reads more than the fixings rely on.
        self.placeholders = frozenset(self.run.notes.placeholders)
        self._accounts = accounts(self.run, [each.outcome for each in self._determined])
        self._account_of = dict(zip(map(identity, self.fixings), self._accounts, strict=True))
        self._explained = document(self.run, self._determined, self._accounts, self.warnings)
        self.fingerprint: str = self._explained["rulebook"]["fingerprint"]
        self.basis = {
            identity(f): basis_of(each) for f, each in zip(self.fixings, self._explained["fixings"], strict=True)
        }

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

    @cached_property
    def closings(self) -> dict[Identity, Closing]:
        closings = Closings(self.run)
        with self.run.reporting():
            return {identity(fixing): closings.of(fixing) for fixing in self.fixings}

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

    def has_data(self, fixing: Fixing) -> bool:
        """Whether any input row got as far as a threshold or a value."""
        return any(
            fate.fate not in ("excluded", "consulted") for fate in self._account_of[identity(fixing)].fates.values()
        )

    def read_by(self, fixings: Iterable[Identity]) -> set[Identity]:
        """The fixings, of any day, that these read directly."""
        keys_at = self.run.space.keys_at
        reads = (read for each in fixings for read in self._account_of[each].reads.fixings)
        return {(at.today, name, frozenset(keys_at(at).items())) for name, at in reads}

    def relying_on(self, others: Collection[Identity]) -> set[Identity]:
        """The day's fixings that read one of these, directly or through another."""
        reads = {each: self.read_by([each]) for each in self._account_of}
        found: set[Identity] = set()
        sought = set(others)
        while sought:
            sought = {each for each, read in reads.items() if each not in found and read & sought}
            found |= sought
        return found

    def stored(self, chosen: Collection[Identity]) -> tuple[Body, dict[str, str]]:
        """What a record adds to its body, and the blobs that this names."""
        explained = [
            each
            for fixing, each in zip(self.fixings, self._explained["fixings"], strict=True)
            if identity(fixing) in chosen
        ]
        parts = {
            "sources": sources_of(self.rulebook),
            "evidence": self._evidence(),
            "explanation": {**self._explained, "fixings": explained},
        }
        body: Body = {"fingerprint": self.fingerprint, "overrides": self.overrides}
        body["placeholders"] = sorted(self.placeholders)
        body["with_rows"] = self.with_rows
        blobs = {}
        for name, content in parts.items():
            text = canonical(content)
            body[name] = digest_of(text)
            blobs[body[name]] = text
        return body, blobs

    def _evidence(self) -> dict[str, Any]:
        """The rows that the day read, since a file may hold years. They are kept only if they give the same fixings."""
        read = {*other_rows(self.run, self._accounts), *(row for account in self._accounts for row in account.fates)}
        evidence = evidence_of(self.run, read)
        try:
            if replayed(job_of(self.rulebook, evidence, self.day)) == self.fixings:
                return evidence
        except RulesError:
            pass
        every_row = (
            index * ROWS_OF_AN_INPUT + row
            for index, table in enumerate(self.run.job.inputs.tables.values())
            for row in range(table.height)
        )
        return evidence_of(self.run, every_row)


def explained_fixings(journal: Journal, number: int, day: date) -> list[Any]:
    """A record's fixings as this engine explains them, since another version may have told a row's fate otherwise."""
    body = journal.body(number)
    stored: list[Any] = journal.blob(body["explanation"])["fixings"]
    if body["engine"] == __version__:
        return stored
    sources, evidence = journal.blob(body["sources"]), journal.blob(body["evidence"])
    try:
        run = Run(job_of(rulebook_of(sources, body["overrides"]), evidence, day))
        determined = run.determine()
        again = document(run, determined, accounts(run, [each.outcome for each in determined]), ())
    except RulesError:
        return stored
    by_name = {(each["benchmark"], frozenset(each["key"].items())): each for each in again["fixings"]}
    return [by_name.get((each["benchmark"], frozenset(each["key"].items())), each) for each in stored]


class Basis(NamedTuple):
    """What a fixing rests on, apart from where in which file it stood."""

    rows: list[str]
    parameters: dict[str, Any]  # by name and key

    def differs_from(self, other: "Basis") -> bool:
        """A parameter that only one has read is no difference: a later rulebook may give a figure a name."""
        shared = self.parameters.keys() & other.parameters.keys()
        return self.rows != other.rows or any(self.parameters[each] != other.parameters[each] for each in shared)


def basis_of(explained: Mapping[str, Any]) -> Basis:
    rows = sorted(
        canonical([row["input"], row["fate"], row["cells"]]) for row in explained["rows"] if row["fate"] != "excluded"
    )
    parameters: dict[str, Any] = {}
    for each in explained["parameters"]:
        parameters.setdefault(canonical([each["name"], each["key"]]), []).append(each["value"])
    return Basis(rows, parameters)
