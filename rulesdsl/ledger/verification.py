"""Checks a ledger's chain, and replays each determination from the ledger alone."""

import json
from collections.abc import Callable, Mapping
from datetime import date
from functools import cache, lru_cache
from typing import Any, TypeAlias

from attrs import frozen

from rulesdsl import __version__
from rulesdsl.engine.jobs import Progress
from rulesdsl.ledger.evidence import rulebook_of
from rulesdsl.ledger.parts import Parts
from rulesdsl.ledger.records import Body, Identity, entries_of
from rulesdsl.ledger.replaying import differences, engine_change, no_longer_runs, replay
from rulesdsl.ledger.store import START, Row, Store
from rulesdsl.problems import Place, Problem, RulesError

_Replayer: TypeAlias = Callable[[Body, str], Mapping[Identity, str]]  # takes a record's body and date
_REPLAYS_KEPT = 16


@frozen
class Verification:
    """The ledger is sound if there are no `faults`."""

    records: int
    replayed: int
    head: str  # the last record's hash
    faults: tuple[Problem, ...]


def verify(
    store: Store, head: str | None, progress: Progress | None, after: str | None = None, replays: bool = True
) -> Verification:
    """Checks the whole chain, and replays the records, or those that follow the one with the hash `after`.

    `head` and `after` were kept elsewhere, and some record must have each. Without `replays`, only hashes are checked.
    """
    place = Place(str(store.path))
    faults: list[Problem] = []
    count = 0
    try:
        rows = store.rows()
    except RulesError as error:
        if error.problems[0].code != "ledger-damaged":
            raise
        return Verification(0, 0, "", error.problems)
    parts = Parts(store)
    replayer = _replayer(parts) if replays else None
    numbers = {row.hash: row.number for row in rows}
    trusted = numbers.get((after or "").strip().lower(), 0)
    number, previous = 0, START
    for done, row in enumerate(rows, 1):
        name = f"Record {row.number} ({row.rulebook}, {row.date})"
        if row.number == number + 2:
            faults.append(Problem("record-removed", f"Record {number + 1} has been removed.", place))
        elif row.number != number + 1:
            message = f"Records {number + 1} to {row.number - 1} have been removed."
            faults.append(Problem("record-removed", message, place))
        elif row.previous != previous:
            faults.append(
                Problem("record-altered", f"{name} does not follow record {number}, which has been replaced.", place)
            )
        number, previous = row.number, row.hash
        if not row.is_intact:
            faults.append(Problem("record-altered", f"{name} has been altered.", place))
            continue
        if row.number <= trusted:
            continue
        try:
            found, has_run = _replay(parts, row, name, place, replayer)
            faults += found
            if has_run:
                count += 1
        except (ValueError, LookupError, TypeError, ArithmeticError):
            faults.append(Problem("record-altered", f"{name} is not in the form of a record.", place))
        if progress:
            progress("records", done, len(rows))
    if any(kept is not None and kept.strip().lower() not in numbers for kept in (head, after)):
        message = "No record has the hash that was kept: the ledger's end was cut off, or it was rewritten."
        faults.append(Problem("head-not-found", message, place, "Check that the hash was copied whole."))
    return Verification(len(rows), count, previous, tuple(faults))


def _replayer(parts: Parts) -> _Replayer:
    """The records of one day's keys often have the same rulebook and evidence, and then share one replay."""
    compiled = cache(lambda sources, overrides: rulebook_of(parts.read(sources), json.loads(overrides)))

    @lru_cache(_REPLAYS_KEPT)
    def again(sources: str, overrides: str, evidence: str, day: str) -> Mapping[Identity, str]:
        return replay(compiled(sources, overrides), parts.read(evidence), date.fromisoformat(day))

    return lambda body, day: again(body["sources"], json.dumps(body["overrides"]), body["evidence"], day)


def _replay(parts: Parts, row: Row, name: str, place: Place, replayer: _Replayer | None) -> tuple[list[Problem], bool]:
    """The faults of a record whose hash is right, and whether its determination ran to the end.

    With no `replayer`, only its parts are checked.
    """
    body = json.loads(row.body)
    fixings = [entry.fixing for entry in entries_of(row, body)]
    if body["kind"] in ("delay", "no-fix", "withdraw"):
        return [], False
    if lost := [part for part in ("sources", "evidence", "explanation") if not parts.is_intact(body[part])]:
        return [Problem("record-altered", f"{name} has had its {' and '.join(lost)} altered or removed.", place)], False
    if replayer is None:
        return [], False
    by_other_engine = body["engine"] != __version__ and _agrees_with(parts.read(body["explanation"]), body)
    try:
        found = differences(fixings, replayer(body, row.date))
    except RulesError as error:
        if by_other_engine:
            return [engine_change(name, body, f"it {no_longer_runs(error)}", place)], False
        return [Problem("not-reproduced", f"{name} {no_longer_runs(error)}.", place)], False
    if by_other_engine:
        return [engine_change(name, body, difference, place) for difference in found], True
    return [Problem("not-reproduced", f"{name} no longer reproduces: {each}.", place) for each in found], True


def _agrees_with(explanation: Mapping[str, Any], body: Body) -> bool:
    """Whether a record has the version and values of its own explanation. No change of engine excuses it if not."""
    explained = {(each["benchmark"], frozenset(each["key"].items())): each["value"] for each in explanation["fixings"]}
    return explanation["engine"] == body["engine"] and all(
        explained.get((entry["benchmark"], frozenset(entry["key"].items()))) == entry["value"]
        for entry in body["entries"]
    )
