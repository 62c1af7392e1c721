"""Checks a ledger's chain, and replays each determination from the ledger alone."""

import json
from collections.abc import Callable, Iterator
from datetime import date
from functools import cache

from attrs import frozen

from rulesdsl.engine.jobs import Progress
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger.determination import replayed
from rulesdsl.ledger.evidence import job_of, rulebook_of
from rulesdsl.ledger.records import entries_of, identity
from rulesdsl.ledger.store import START, Row, Store
from rulesdsl.problems import Place, Problem, RulesError
from rulesdsl.reports.listing import text_of
from rulesdsl.reports.results import label_of


@frozen
class Verification:
    """The ledger is sound if there are no `faults`."""

    records: int
    replayed: int
    head: str  # the last record's hash
    faults: tuple[Problem, ...]


def verify(store: Store, head: str | None, progress: Progress | None) -> Verification:
    place, faults, count = Place(str(store.path)), list[Problem](), 0
    try:
        rows = store.rows()
    except RulesError as error:
        if error.problems[0].code != "ledger-damaged":
            raise
        return Verification(0, 0, "", error.problems)
    compiled = cache(lambda digest, overrides: rulebook_of(store.blob(digest), json.loads(overrides)))
    number, previous = 0, START
    for done, row in enumerate(rows, 1):
        name = f"Record {row.number} ({row.rulebook}, {row.date})"
        if row.number != number + 1:
            gone = (
                f"Record {number + 1} has"
                if row.number == number + 2
                else f"Records {number + 1} to {row.number - 1} have"
            )
            faults.append(Problem("record-removed", f"{gone} been removed.", place))
        elif row.previous != previous:
            faults.append(
                Problem("record-altered", f"{name} does not follow record {number}, which has been replaced.", place)
            )
        number, previous = row.number, row.hash
        if not row.is_intact:
            faults.append(Problem("record-altered", f"{name} has been altered.", place))
            continue
        try:
            faults += [Problem(code, f"{name} {fault}.", place) for code, fault in _replay(store, row, compiled)]
            count += "evidence" in json.loads(row.body)
        except RulesError as error:
            faults.append(Problem("not-reproduced", f"{name} no longer runs: {error.problems[0].message}", place))
        except (ValueError, LookupError, TypeError, ArithmeticError):
            faults.append(Problem("record-altered", f"{name} is not in the form of a record.", place))
        if progress:
            progress("records", done, len(rows))
    if head is not None and head.strip().lower() not in (row.hash for row in rows):
        message = "No record has the hash that was kept: the ledger's end was cut off, or it was rewritten."
        faults.append(Problem("head-not-found", message, place, "Check that the hash was copied whole."))
    return Verification(len(rows), count, previous, tuple(faults))


def _replay(store: Store, row: Row, compiled: Callable[[str, str], Rulebook]) -> Iterator[tuple[str, str]]:
    body = json.loads(row.body)
    entries = entries_of(row, body)
    if body["kind"] in ("delay", "no-fix"):
        return
    parts = {name: store.blob(body[name]) for name in ("sources", "evidence", "explanation")}
    if lost := [name for name, content in parts.items() if content is None]:
        yield "record-altered", f"has had its {' and '.join(lost)} altered or removed"
        return
    job = job_of(
        compiled(body["sources"], json.dumps(body["overrides"])), parts["evidence"], date.fromisoformat(row.date)
    )
    again = {identity(fixing): (text_of(fixing.value), fixing.level) for fixing in replayed(job)}
    for fixing in (entry.fixing for entry in entries):
        if (found := again.get(identity(fixing), ("", None))) != (text_of(fixing.value), fixing.level):
            was, now = text_of(fixing.value) or "No Fix", found[0] or "No Fix"
            yield (
                "not-reproduced",
                f"no longer reproduces: {label_of(fixing)} is {was}, and replays as {now}",
            )
