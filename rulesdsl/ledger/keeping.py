"""What a record keeps of a determination: enough to explain its fixings, and to replay its day."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from rulesdsl.engine.jobs import Inputs
from rulesdsl.engine.rows.lineage import RowId
from rulesdsl.ledger.determination import Determination, replayed
from rulesdsl.ledger.evidence import evidence_of, job_of, sources_of
from rulesdsl.ledger.kept_rows import every_row, rows_of_the_last_days, rows_read
from rulesdsl.ledger.records import DETERMINED, Body, Identity, Journal, identity
from rulesdsl.ledger.store import FIRST_FORMAT, FORMAT, canonical, digest_of
from rulesdsl.problems import RulesError

# A record that reads more earlier days than this repeats most of the one before. Any other keeps to the first format.
_MOST_DAYS_KEPT_WHOLE = 100
_DAYS_SEARCHED = 100  # for an earlier record of the same fixings


class Kept(NamedTuple):
    body: Body  # what the record adds to its own
    blobs: dict[str, str]  # those that `body` names, by digest
    format: int  # the first that can hold them


def keep(found: Determination, chosen: Collection[Identity], journal: Journal) -> Kept:
    """For a record of the chosen fixings, which is to follow those of the journal."""
    # The explanation comes first, since it may consult days and history that the evidence must hold.
    explanation = found.accounts.document(chosen, found.warnings)
    evidence, inputs = _evidence(found, chosen)
    parts = {"sources": sources_of(found.rulebook), "evidence": evidence, "explanation": explanation}
    texts = {name: canonical(content) for name, content in parts.items()}
    format = FIRST_FORMAT
    days = {day for _, day in inputs.history}.union(*inputs.covered.values())
    if sum(day < found.day for day in days) > _MOST_DAYS_KEPT_WHOLE and (before := _before(found, chosen, journal)):
        for name in ("evidence", "explanation"):
            if patch := journal.parts.as_patch(texts[name], before[name]):
                texts[name], format = patch, FORMAT
    for name in texts:
        # No blob is ever replaced, so a text whose stored copy is damaged needs another digest.
        while journal.store.has_damaged(digest_of(texts[name])):
            texts[name] += " "
    digests = {name: digest_of(text) for name, text in texts.items()}
    body = {
        "fingerprint": found.fingerprint,
        "overrides": found.overrides,
        "placeholders": sorted(found.placeholders),
        "with_rows": found.with_rows,
        **digests,
    }
    return Kept(body, {digests[name]: text for name, text in texts.items()}, format)


def _evidence(found: Determination, chosen: Collection[Identity]) -> tuple[Mapping[str, Any], Inputs]:
    """The evidence with the first choice of rows that gives the day's fixings again, and the inputs that it holds."""
    tried = None
    for rows in _choices_of_rows(found, chosen):
        if rows == tried:
            continue
        tried = rows
        evidence = evidence_of(found.run, rows)
        with suppress(RulesError):
            job = job_of(found.rulebook, evidence, found.day)
            if replayed(job) == found.fixings:
                return evidence, job.inputs
    return evidence_of(found.run, every_row(found.run)), found.run.job.inputs


def _choices_of_rows(found: Determination, chosen: Collection[Identity]) -> Iterator[set[RowId]]:
    """Each has all that the chosen fixings read. The first two spare the accounts of the day's other fixings."""
    whole_day = set(map(identity, found.fixings))
    if not whole_day.issubset(chosen):
        read = rows_read(found.run, found.accounts.of(chosen).values())
        yield read | rows_of_the_last_days(found.run, 0)
        yield read | rows_of_the_last_days(found.run, 1)
    yield rows_read(found.run, found.accounts.of(whole_day).values())


def _before(found: Determination, chosen: Collection[Identity], journal: Journal) -> Body | None:
    """The latest record of an earlier day that determined any of the same benchmarks and keys."""
    series = {(benchmark, key) for _, benchmark, key in chosen}
    for entries in islice(journal.days_backwards(found.day), _DAYS_SEARCHED):
        for entry in reversed(entries):
            if entry.action in DETERMINED and identity(entry.fixing)[1:] in series:
                return journal.body(entry.record)
    return None
