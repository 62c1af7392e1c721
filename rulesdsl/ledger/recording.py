"""Carries out an action: drafts its record, holds it to the rules that all actions share, and appends it."""

from collections.abc import Callable
from datetime import datetime

from attrs import evolve, frozen

from rulesdsl.ledger.records import Body, Entry, Journal, identity, stored_identity
from rulesdsl.ledger.requests import Draft, Request
from rulesdsl.ledger.store import Overtaken, Store
from rulesdsl.ledger.strictness import name_of
from rulesdsl.problems import Place, Problem, refusal, warning

Action = Callable[[Journal, Request], Draft]


@frozen
class Receipt:
    """What an action recorded. If there was nothing to record, `entries` is empty and `head` is None."""

    entries: tuple[Entry, ...]
    head: str | None  # the new record's hash
    warnings: tuple[Problem, ...]


def record(store: Store, request: Request, act: Action, may_be_new: bool = False) -> Receipt:
    """Appends at most one record. `may_be_new` lets the action start the ledger, unless it is strict."""
    # The work is done without a lock, and done again if the journal has moved on.
    while True:
        notes = _of_a_new_ledger(store, request) if may_be_new else []
        journal = Journal(store, request.rulebook.id, may_be_new)
        draft = act(journal, request)
        now = request.now
        while draft.body and (latest := _last_recorded(journal, request, draft.body)) > now:
            now = latest
            draft = act(journal, evolve(request, now=now))
        if now != request.now:
            notes.append(_backdated(request.now, now))
            request.strictness.enforce(notes, request.rulebook)
        warnings = (*draft.warnings, *notes)
        if draft.body is None:
            return Receipt((), None, warnings)
        request.strictness.enforce([each for each in warnings if each not in draft.waived], request.rulebook)
        body = draft.body | {"strict": request.strictness.is_strict, "warnings": _stored(warnings, request)}
        try:
            row = store.append(journal.id, str(request.day), body, draft.blobs, journal.last_number, draft.format)
        except Overtaken:
            continue
        return Receipt(tuple(journal.add(row)), row.hash, warnings)


def _of_a_new_ledger(store: Store, request: Request) -> list[Problem]:
    if store.exists:
        return []
    place = Place(str(store.path))
    if request.strictness.is_strict:
        message = "The file is empty." if store.path.exists() else "There is no ledger here."
        raise refusal(
            "no-ledger", message, place, "Check the path, or restore a backup. `ledger init` makes a new one."
        )
    remedy = "If there should be one, check the path. `ledger init` makes a ledger on purpose."
    return [warning("new-ledger", "There was no ledger here, so this starts one with no history.", place, remedy)]


def _last_recorded(journal: Journal, request: Request, body: Body) -> datetime:
    """The time of the latest record of any fixing that a draft speaks of; the request's own if there is none."""
    drafted = {stored_identity(request.day, each) for each in body["entries"]}
    times = [entry.at for entry in journal.entries(request.day, request.day) if identity(entry.fixing) in drafted]
    return max(times, default=request.now)


def _backdated(now: datetime, latest: datetime) -> Problem:
    message = (
        f"The action is dated {now:%Y-%m-%d %H:%M:%S}, before the last record of its fixings. "
        f"It can only count from that record's time, {latest:%Y-%m-%d %H:%M:%S}."
    )
    return warning("backdated", message, None, "Check --now and the machine's clock.")


def _stored(warnings: tuple[Problem, ...], request: Request) -> list[Body]:
    return [
        {
            "code": each.code,
            "name": name_of(each, request.rulebook),
            "message": each.message,
            "place": str(each.place) if each.place else None,
            "accepted": request.strictness.accepts(each, request.rulebook),
        }
        for each in warnings
    ]
