"""Replays a record from the ledger alone, and says how the result differs from what it holds."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from attrs import evolve

from rulesdsl import __version__
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger.determination import replayed
from rulesdsl.ledger.evidence import job_of, rulebook_of
from rulesdsl.ledger.records import Entry, Identity, Journal, identity
from rulesdsl.ledger.requests import told
from rulesdsl.output.results import Fixing, label_of
from rulesdsl.problems import Place, Problem, RulesError


def replay(rulebook: Rulebook, evidence: Any, day: date) -> dict[Identity, str]:
    """Each fixing of the day in words, as the evidence gives it. Raises RulesError if it does not run."""
    return {identity(fixing): told(fixing) for fixing in replayed(job_of(rulebook, evidence, day))}


def differences(fixings: Sequence[Fixing], again: Mapping[Identity, str]) -> list[str]:
    """For each of a record's fixings that its `replay` gives otherwise, a phrase that says how."""
    found = []
    for fixing in fixings:
        if (now := again.get(identity(fixing), "No Fix")) != told(fixing):
            found.append(f"{label_of(fixing)} is {told(fixing)}, and replays as {now}")
    return found


def no_longer_runs(error: RulesError) -> str:
    return f"no longer runs: {error.problems[0].message.removesuffix('.')}"


def engine_change(record: str, body: Mapping[str, Any], difference: str, place: Place) -> Problem:
    """Says that an intact record of another version gives another result in this one."""
    engine = body["engine"]
    message = (
        f"{record} is intact, but a correction to the engine changes its result. "
        f"It was made by rulesdsl {engine}, and under rulesdsl {__version__} {difference}."
    )
    remedy = f"See docs/upgrading.md for the corrected results. If none fits, verify it with rulesdsl {engine}."
    return Problem("engine-changed", message, place, remedy)


def engine_warnings(journal: Journal, entries: Iterable[Entry]) -> list[Problem]:
    """A warning for each of these determined entries that another version made, and that this one gives otherwise."""
    by_record: dict[int, list[Fixing]] = {}
    for entry in entries:
        by_record.setdefault(entry.record, []).append(entry.fixing)
    found = []
    for number, fixings in sorted(by_record.items()):
        body = journal.body(number)
        if body["engine"] == __version__:
            continue
        for difference in _differences_in(journal, body, fixings):
            problem = engine_change(f"Record {number}", body, difference, Place(str(journal.store.path)))
            found.append(evolve(problem, severity="warning"))
    return found


def _differences_in(journal: Journal, body: Mapping[str, Any], fixings: Sequence[Fixing]) -> list[str]:
    sources, evidence = journal.parts.read(body["sources"]), journal.parts.read(body["evidence"])
    if sources is None or evidence is None:  # that is for `verify` to report
        return []
    try:
        return differences(fixings, replay(rulebook_of(sources, body["overrides"]), evidence, fixings[0].date))
    except RulesError as error:
        return [f"it {no_longer_runs(error)}"]
