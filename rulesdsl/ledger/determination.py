"""A day determined for the ledger, with all that is needed to explain it and to replay it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from attrs import evolve

from rulesdsl import __version__
from rulesdsl.auditing.explanation.document import document
from rulesdsl.engine.coordinates import DAY_SLOT
from rulesdsl.engine.jobs import Inputs, Job, plan
from rulesdsl.engine.run import Run
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger.evidence import evidence_of, job_of, rulebook_of, sources_of
from rulesdsl.ledger.records import WITHDRAWN, Body, Book, Identity, identity
from rulesdsl.ledger.store import canonical, digest_of
from rulesdsl.output.results import Fixing, fixings_of
from rulesdsl.problems import RulesError, warning
from rulesdsl.tracing.accounts import accounts, other_rows
from rulesdsl.tracing.lineage import ROWS_OF_AN_INPUT


def with_history(rulebook: Rulebook, inputs: Inputs, book: Book, first: date) -> Inputs:
    history = book.history(rulebook, first, inputs.history)
    if differing := [
        e for e, keyed in inputs.history.items() if any(history[e][k].value != v.value for k, v in keyed.items())
    ]:
        message = f"`history` and the ledger disagree on `{differing[0][0]}` of {differing[0][1]}. The ledger is used."
        inputs = evolve(
            inputs, warnings=(*inputs.warnings, warning("history-differs", message, None, "Remove the file."))
        )
    return evolve(inputs, history=history)


def replayed(job: Job) -> list[Fixing]:
    return fixings_of(job.rulebook, Run(job).determine())


class Determination:
    def __init__(self, rulebook: Rulebook, overrides: Mapping[str, str], inputs: Inputs, book: Book, day: date) -> None:
        """`rulebook` has the overrides in it already."""
        self.rulebook, self.day, self.overrides = rulebook, day, dict(overrides)
        withdrawn = frozenset(
            (fixing.benchmark, tuple(fixing.key.values()))
            for fixing in (entry.fixing for entry in book.entries(day, day) if entry.action == WITHDRAWN)
        )
        self.run = Run(evolve(plan(rulebook, with_history(rulebook, inputs, book, day), day, day), withdrawn=withdrawn))
        self._determined = self.run.determine()
        self.fixings = fixings_of(rulebook, self._determined)
        self.warnings = (*self.run.warnings(), *self.run.job.zone_warnings())
        self._accounts = accounts(self.run, [each.outcome for each in self._determined])
        self._account_of = dict(zip(map(identity, self.fixings), self._accounts, strict=True))
        self._explained = document(self.run, self._determined, self._accounts, self.warnings)
        self.fingerprint: str = self._explained["rulebook"]["fingerprint"]
        self.basis = {
            identity(f): basis_of(each) for f, each in zip(self.fixings, self._explained["fixings"], strict=True)
        }

    def has_data(self, fixing: Fixing) -> bool:
        """Whether any input row got as far as a threshold or a value."""
        return any(
            fate.fate not in ("excluded", "consulted") for fate in self._account_of[identity(fixing)].fates.values()
        )

    def read_by(self, fixings: Iterable[Identity]) -> set[Identity]:
        keys_at = self.run.space.keys_at
        reads = (read for each in fixings for read in self._account_of[each].reads.fixings)
        return {(at[DAY_SLOT], name, frozenset(keys_at(at).items())) for name, at in reads}

    def relying_on(self, others: Collection[Identity]) -> set[Identity]:
        """The day's fixings that read one of these, directly or through another."""
        reads, found = {each: self.read_by([each]) for each in self._account_of}, set[Identity]()
        sought = set(others)
        while sought := {each for each, read in reads.items() if each not in found and read & sought}:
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
        body["placeholders"] = sorted(self.run.scalars.placeholders_read)
        blobs = {}
        for name, content in parts.items():
            body[name] = digest_of(text := canonical(content))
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
        heights = [table.height for table in self.run.job.inputs.tables.values()]
        return evidence_of(
            self.run, (index * ROWS_OF_AN_INPUT + row for index, height in enumerate(heights) for row in range(height))
        )


def explained_fixings(book: Book, number: int, day: date) -> list[Any]:
    """A record's fixings as this engine explains them, since another version may have told a row's fate otherwise."""
    body = book.body(number)
    stored: list[Any] = book.blob(body["explanation"])["fixings"]
    if body["engine"] == __version__:
        return stored
    sources, evidence = book.blob(body["sources"]), book.blob(body["evidence"])
    try:
        run = Run(job_of(rulebook_of(sources, body["overrides"]), evidence, day))
        determined = run.determine()
        again = document(run, determined, accounts(run, [each.outcome for each in determined]), ())
    except RulesError:
        return stored
    by_name = {(each["benchmark"], frozenset(each["key"].items())): each for each in again["fixings"]}
    return [by_name.get((each["benchmark"], frozenset(each["key"].items())), each) for each in stored]


def basis_of(explained: Mapping[str, Any]) -> Sequence[Any]:
    """What a fixing rests on, apart from where in which file it stood."""
    rows = sorted(
        canonical([row["input"], row["fate"], row["cells"]]) for row in explained["rows"] if row["fate"] != "excluded"
    )
    return [rows, [(each["name"], each["key"], each["value"]) for each in explained["parameters"]]]
