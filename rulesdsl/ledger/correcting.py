"""Correcting published fixings."""

import json
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime
from functools import cache

from attrs import evolve

from rulesdsl.ledger import doubts, guards
from rulesdsl.ledger import records as r
from rulesdsl.ledger.approval import check_approval, check_digest
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.evidence import rulebook_of
from rulesdsl.ledger.keeping import keep
from rulesdsl.ledger.policy import Error, Ruling, changed_policy, materiality, rule_on
from rulesdsl.ledger.records import Entry, Identity, Journal, identity
from rulesdsl.ledger.replaying import engine_warnings
from rulesdsl.ledger.requests import (
    Determine,
    Draft,
    Request,
    body_of,
    both_told,
    chosen_fixings,
    current,
    differing_fixings,
    refuse,
    told,
    unaccepted,
)
from rulesdsl.ledger.store import canonical
from rulesdsl.output.results import Fixing, label_of
from rulesdsl.output.units import converted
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
    check_digest(request, found.digest)
    errors = _errors(journal, request, held, found, _final_when_published(journal, held, found))
    notes = _not_corrected(journal, request, found)
    notes += engine_warnings(journal, [held[each] for each in errors])
    if elsewhere := guards.differing_elsewhere(journal, request, found, held):
        message = f"{len(elsewhere):,} published fixings outside these keys would differ too, and are not recorded."
        notes.append(warning("other-errors", message, None, "If they are wrong, correct them with wider keys."))
    with found.run.reporting():
        rulings = rule_on(errors, request.now, bool(request.decision), found.run.evaluator)
        notes += _of_standing_errors(errors, rulings, held, request, found)
    known = _recorded_already(journal, errors, held, found)
    entries = {}
    for each, error in errors.items():
        ruling = rulings[each]
        if ruling.republish or each not in known:
            action = r.CORRECTED if ruling.republish else r.STANDS
            entries[each] = r.stored(error.new, request.rulebook, action, replaces=held[each].fixing, ruling=ruling.why)
    if not entries:
        return Draft(None, {}, [*found.warnings, *notes])
    republished = [errors[each].new for each in entries if rulings[each].republish]
    accepted = {name for body in bodies for name in body["placeholders"]}
    standing = [
        each for each, error in errors.items() if not rulings[each].republish and error.old.value != error.new.value
    ]
    if found.accounts.relying_on(standing, set(map(identity, republished))):
        message = "A fixing is republished from corrected values of others, whose published values stand."
        notes.append(warning("corrected-alone", message, None, "To prevent this, give its policy `follows`."))
    if found.accounts.relying_on(guards.delayed(journal, request.day), set(map(identity, republished))):
        message = "A fixing is republished from another that is still delayed."
        notes.append(warning("delayed", message, None, "Release that one, and then run `correct` again."))
    if republished:
        approval = check_approval(republished, request)
        notes += approval
        refuse(
            *approval,
            *unaccepted(found, request, accepted),
            *guards.inconsistent(republished, elsewhere, found),
        )
        if early := doubts.still_open(_determined(republished, found), request.now, found):
            notes.append(doubts.too_early(early, request.now, found, "Rows may still arrive."))
    notes = [*doubts.of_data(journal, _determined([entry.fixing for entry in held.values()], found), found), *notes]
    # The publication has accepted these placeholders already.
    waived = [note for note in notes if note.code == "placeholders" and found.placeholders <= accepted]
    kept = keep(found, entries, journal)
    body = body_of("correct", request, list(entries.values())) | kept.body
    return Draft(body, kept.blobs, notes, waived, kept.format)


def _recorded_already(
    journal: Journal, errors: Mapping[Identity, Error], held: Mapping[Identity, Entry], found: Determination
) -> set[Identity]:
    """Those of the errors that a record has left standing, with the same value, level and basis."""
    by_record: dict[int, dict[Identity, Entry]] = {}
    for entry in r.not_withdrawn(journal.entries(found.day, found.day)):
        each = identity(entry.fixing)
        if entry.action == r.STANDS and each in errors and entry.replaces == held[each].fixing.value:
            by_record.setdefault(entry.record, {})[each] = entry
    known: set[Identity] = set()
    for entries in by_record.values():
        differing = differing_fixings(journal, [errors[each].new for each in entries], entries, found)
        known |= entries.keys() - set(map(identity, differing))
    return known


def _determined(fixings: Collection[Fixing], found: Determination) -> list[Fixing]:
    """These fixings as the determination gives them, less any that it no longer has."""
    wanted = set(map(identity, fixings))
    return [fixing for fixing in found.fixings if identity(fixing) in wanted]


def _of_standing_errors(
    errors: Mapping[Identity, Error],
    rulings: Mapping[Identity, Ruling],
    held: Mapping[Identity, Entry],
    request: Request,
    found: Determination,
) -> Iterator[Problem]:
    """Warnings of errors that await a decision or are material, and of a decision that changes nothing."""
    if waiting := [label_of(error.new) for each, error in errors.items() if rulings[each].awaits_decision]:
        message = f"The error in {', '.join(waiting[:10])} may be republished, but only by a recorded decision."
        yield warning("needs-decision", message, None, "If it is decided so, run this again with --decision TEXT.")
    if request.decision and errors and not any(ruling.republish for ruling in rulings.values()):
        why = "; ".join(dict.fromkeys(ruling.why for ruling in rulings.values()))
        yield warning("idle-decision", f"In spite of the decision, nothing is republished: {why}.")
    for each, error in errors.items():
        if not rulings[each].republish and (limit := materiality(error, found.run.evaluator)):
            published, right = both_told(held[each], error.new, found.rulebook)
            message = f"{label_of(error.new)} stands at {published}, and should be {right}."
            yield warning("material-error", f"{message} That is {limit} or more.", None, "Tell those who oversee it.")


def _final_when_published(journal: Journal, held: Mapping[Identity, Entry], found: Determination) -> set[Identity]:
    """The fixings whose rulebook allowed no correction at publication. Refuses any other change of policy."""
    body_of_record = cache(journal.body)
    by_rulebook: dict[tuple[str, str], dict[Identity, Entry]] = {}
    for each, entry in sorted(held.items(), key=lambda item: item[1].record):
        if entry.fingerprint != found.fingerprint:
            sources = body_of_record(entry.record)["sources"]
            by_rulebook.setdefault((sources, canonical(entry.overrides)), {})[each] = entry
    final = set()
    for (sources, overrides), entries in by_rulebook.items():
        published = rulebook_of(journal.blob(sources), json.loads(overrides))
        correctable = set()
        for each, entry in entries.items():
            policy = published.benchmarks[entry.fixing.benchmark].publication.corrections
            if policy and policy.allowed:
                correctable.add(entry.fixing.benchmark)
            else:
                final.add(each)
        refuse(*changed_policy(published, found.rulebook, correctable, found.day))
    return final


def _errors(
    journal: Journal, request: Request, held: Mapping[Identity, Entry], found: Determination, final: set[Identity]
) -> dict[Identity, Error]:
    """The published fixings whose value, level or basis the new determination gives otherwise."""
    first: dict[Identity, datetime] = {}
    noticed: dict[tuple[Identity, str], datetime] = {}
    for entry in journal.entries(request.day, request.day):
        each = identity(entry.fixing)
        if entry.action == r.PUBLISHED:
            first[each] = entry.public_from or entry.at
        elif entry.action == r.STANDS and each in held and entry.record > held[each].record:
            noticed.setdefault((each, told(entry.fixing)), entry.at)
    again = {identity(fixing): fixing for fixing in found.fixings}
    gone = "The corrected inputs have no such fixing."
    errors = {}
    differing = set(
        map(identity, differing_fixings(journal, [again[each] for each in held if each in again], held, found))
    )
    for each, entry in held.items():
        new = again.get(each) or evolve(entry.fixing, value=None, level=None, reason=gone)
        if (each in differing or told(new) != told(entry.fixing)) and new.benchmark in request.rulebook.benchmarks:
            unit = found.rulebook.benchmarks[new.benchmark].rounding.unit
            old = evolve(entry.fixing, value=converted(entry.fixing.value, entry._unit, unit))
            errors[each] = Error(old, new, first[each], noticed.get((each, told(new)), request.now), each not in final)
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
    if final := sum(entry.action == r.NO_FIX for entry in in_force.values()):
        notes.append(warning("not-published", f"{final:,} fixings were declared No Fix, which is final."))
    return notes
