"""Correcting published fixings."""

from collections.abc import Mapping
from datetime import datetime

from attrs import evolve

from rulesdsl.ledger import guards
from rulesdsl.ledger import records as r
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.evidence import rulebook_of
from rulesdsl.ledger.policy import Error, changed_policy, rule_on
from rulesdsl.ledger.records import Entry, Identity, Journal, identity
from rulesdsl.ledger.replaying import engine_warnings
from rulesdsl.ledger.requests import (
    Determine,
    Draft,
    Request,
    body_of,
    chosen_fixings,
    current,
    differing_fixings,
    refuse,
    told,
    unaccepted,
    unapproved,
)
from rulesdsl.problems import Problem, refusal, warning


def correct(journal: Journal, request: Request, determine: Determine) -> Draft:
    """Determines the day again, and drafts a record of each error, republished or not as the policy rules."""
    held = {each: entry for each, entry in current(journal, request).items() if entry.action in r.DETERMINED}
    if not held:
        raise refusal(
            "not-published", f"Nothing of {request.day} with these keys is published.", None, "Use `rulesdsl publish`."
        )
    numbers = sorted({entry.record for entry in held.values()})
    bodies = list(map(journal.body, numbers))
    if request.now < (latest := max(entry.at for entry in held.values())):
        raise refusal(
            "bad-usage", f"The time of the correction is before the publication, {latest}.", None, "Check --now."
        )
    found = determine(journal, [body["overrides"] for body in bodies])
    _refuse_changed_policy(journal, held, found)
    errors = _errors(journal, request, held, found)
    notes = _not_corrected(journal, request, found)
    notes += engine_warnings(journal, [held[each] for each in errors])
    if elsewhere := guards.differing_elsewhere(journal, request, found, held):
        message = f"{len(elsewhere):,} published fixings outside these keys would differ too, and are not recorded."
        notes.append(warning("other-errors", message, None, "If they are wrong, correct them with wider keys."))
    with found.run.reporting():
        rulings = rule_on(errors, request.now, found.run.evaluator)
    # An error that has been recorded and left standing is not recorded again.
    known = {
        (identity(e.fixing), told(e.fixing), e.replaces)
        for e in journal.entries(request.day, request.day)
        if e.action == r.STANDS
    }
    entries = {}
    for each, error in errors.items():
        ruling = rulings[each]
        if ruling.republish or (each, told(error.new), error.old.value) not in known:
            action = r.CORRECTED if ruling.republish else r.STANDS
            entries[each] = r.stored(error.new, request.rulebook, action, replaces=error.old, ruling=ruling.why)
    if not entries:
        return Draft(None, {}, [*found.warnings, *notes])
    republished = [errors[each].new for each in entries if rulings[each].republish]
    accepted = {name for body in bodies for name in body["placeholders"]}
    standing = [
        each for each, error in errors.items() if not rulings[each].republish and error.old.value != error.new.value
    ]
    if found.relying_on(standing).intersection(map(identity, republished)):
        message = "A fixing is republished from corrected values of others, whose published values stand."
        notes.append(warning("corrected-alone", message, None, "To prevent this, give its policy `follows`."))
    if republished:
        refuse(
            *unapproved(republished, request),
            *unaccepted(found, request, accepted),
            *guards.inconsistent(republished, elsewhere, found),
        )
    stored, blobs = found.stored(entries)
    return Draft(body_of("correct", request, list(entries.values())) | stored, blobs, [*found.warnings, *notes])


def _refuse_changed_policy(journal: Journal, held: Mapping[Identity, Entry], found: Determination) -> None:
    for number in sorted({entry.record for entry in held.values()}):
        body = journal.body(number)
        if body["fingerprint"] != found.fingerprint:
            published = rulebook_of(journal.blob(body["sources"]), body["overrides"])
            benchmarks = {entry.fixing.benchmark for entry in held.values() if entry.record == number}
            refuse(*changed_policy(published, found.rulebook, benchmarks, found.day))


def _errors(
    journal: Journal, request: Request, held: Mapping[Identity, Entry], found: Determination
) -> dict[Identity, Error]:
    """The published fixings whose value, level or basis the new determination gives otherwise."""
    first: dict[Identity, datetime] = {}
    for entry in journal.entries(request.day, request.day):
        if entry.action == r.PUBLISHED:
            first[identity(entry.fixing)] = max(entry.at, entry.fixing.publish_at or entry.at)
    again = {identity(fixing): fixing for fixing in found.fixings}
    gone = "The corrected inputs have no such fixing."
    errors = {}
    differing = set(
        map(identity, differing_fixings(journal, [again[each] for each in held if each in again], held, found))
    )
    for each, entry in held.items():
        new = again.get(each) or evolve(entry.fixing, value=None, level=None, reason=gone)
        if (each in differing or told(new) != told(entry.fixing)) and new.benchmark in request.rulebook.benchmarks:
            errors[each] = Error(entry.fixing, new, first[each])
    return errors


def _not_corrected(journal: Journal, request: Request, found: Determination) -> list[Problem]:
    """Warnings of the requested fixings that no correction reaches."""
    in_force = current(journal, request)
    unpublished = [
        fixing
        for fixing in chosen_fixings(found.fixings, request)
        if identity(fixing) not in in_force and fixing.value is not None
    ]
    notes = []
    if unpublished:
        note = f"{len(unpublished):,} fixings of the day have never been published, so are not corrected."
        notes.append(warning("not-published", note, None, "Use `rulesdsl publish` for them."))
    if final := sum(entry.action == r.WITHDRAWN for entry in in_force.values()):
        notes.append(warning("not-published", f"{final:,} fixings were declared No Fix, which is final."))
    return notes
