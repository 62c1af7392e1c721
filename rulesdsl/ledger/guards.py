"""Slips that a publication could never take back: data that is not there yet, and a day that was skipped."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime

from rulesdsl.engine.warnings.notices import some_days
from rulesdsl.ledger import records as r
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.records import Identity, Journal, identity
from rulesdsl.ledger.requests import Request, is_changed
from rulesdsl.output.results import Fixing
from rulesdsl.problems import Problem

_ANYWAY = "To publish all the same, give --accept-gaps."


def not_yet_due(fixings: Sequence[Fixing], request: Request, found: Determination) -> set[Identity]:
    """The fixings to hold back: those due at a later time, if all of that time are No Fix and have no data."""
    by_time: dict[datetime, list[Fixing]] = defaultdict(list)
    for fixing in fixings:
        if fixing.publish_at and fixing.publish_at > request.now and not request.accepts("no-rows"):
            by_time[fixing.publish_at].append(fixing)
    unfixed = [set(map(identity, due)) for due in by_time.values() if all(fixing.value is None for fixing in due)]
    with_data = found.accounts.with_data(each for due in unfixed for each in due)
    return {each for due in unfixed if due.isdisjoint(with_data) for each in due}


def gaps(journal: Journal, fixings: Sequence[Fixing], request: Request, found: Determination) -> Iterator[Problem]:
    """A problem if the day has no rows, and one if the fixings read earlier ones that the ledger lacks."""
    own = set(map(identity, fixings))
    is_empty = any(each.code == "no-rows" for each in found.warnings) and not found.accounts.with_data(own)
    if own and is_empty and not request.accepts("no-rows"):
        yield Problem("no-rows", f"No input has any row for {request.day}.", None, f"Check the files. {_ANYWAY}")
    if request.accepts("missing-history"):
        return
    # Before the ledger began, history is what the operator chose to supply.
    first = journal.first_day or request.day
    read = {each for direct in found.accounts.read_by(own).values() for each in direct}
    lacking = {
        (day, name, frozenset(zip(found.rulebook.benchmarks[name].by, key, strict=True)))
        for name, day, key in found.run.lacking_history()
    }
    if days := {day for day, _, _ in lacking & read if day >= first}:
        message = f"These fixings read others of {some_days(days)}, which are delayed or were never published."
        yield Problem("missing-history", message, None, f"Publish or release those first. {_ANYWAY}")


def delayed(journal: Journal, day: date) -> set[Identity]:
    """The day's fixings that are still delayed."""
    return {each for each, entry in r.in_force(journal.entries(day, day)).items() if entry.action == r.DELAYED}


def differing_elsewhere(
    journal: Journal, request: Request, found: Determination, own: Collection[Identity]
) -> set[Identity]:
    """The day's published fixings, apart from these, that this determination would give otherwise."""
    again = {identity(fixing): fixing for fixing in found.fixings}
    return {
        each
        for each, entry in r.in_force(journal.entries(request.day, request.day)).items()
        if each not in own and entry.action in r.DETERMINED
        if each in again and is_changed(entry, again[each], found.rulebook)
    }


def inconsistent(fixings: Sequence[Fixing], elsewhere: set[Identity], found: Determination) -> Iterator[Problem]:
    """A problem if these fixings read any of `elsewhere`, whose published values would now differ."""
    if reading := found.accounts.relying_on(elsewhere, set(map(identity, fixings))):
        message = f"{len(reading):,} of these fixings read others that are published, and would now differ."
        remedy = (
            "Use `rulesdsl correct`, with keys that cover those too. "
            "If their errors stand, give the rows that they were published from."
        )
        yield Problem("already-published", message, None, remedy)
