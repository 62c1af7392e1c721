"""Publishing, delaying and releasing fixings."""

from attrs import evolve

from rulesdsl.engine.jobs import Inputs, plan
from rulesdsl.engine.run import Run
from rulesdsl.ledger import guards
from rulesdsl.ledger import records as r
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.records import Book, Entry, Identity, identity
from rulesdsl.ledger.replaying import engine_warnings
from rulesdsl.ledger.requests import (
    Determine,
    Draft,
    Order,
    body_of,
    chosen_fixings,
    current,
    differing_fixings,
    refuse,
    told,
    unaccepted,
    unapproved,
)
from rulesdsl.output.results import Fixing, label_of
from rulesdsl.problems import Problem, RulesError, refusal, warning


def publish(book: Book, order: Order, determine: Determine) -> Draft:
    found, held = determine(book, []), current(book, order)
    chosen = chosen_fixings(found.fixings, order)
    settled = [
        fixing for fixing in chosen if identity(fixing) in held and held[identity(fixing)].action in r.DETERMINED
    ]
    if differing := differing_fixings(book, settled, held, found):
        old, new = held[identity(differing[0])], differing[0]
        how = (
            f"it is {told(old.fixing)}, and would be {told(new)}"
            if told(old.fixing) != told(new)
            else "its inputs or parameters differ"
        )
        message = f"{_label(new)} is already published in record {old.record}: {how}."
        more = f" {len(differing) - 1:,} more differ." * bool(differing[1:])
        remedy = "Nothing was changed. To record an error, use `rulesdsl correct`."
        raise RulesError(Problem("already-published", message + more, None, remedy), *engine_warnings(book, [old]))
    waiting = [entry.fixing for entry in held.values() if entry.action == r.DELAYED]
    notes = [
        warning(
            "delayed", f"{len(waiting):,} of these fixings are delayed, and stay so.", None, "Use `rulesdsl release`."
        )
    ] * bool(waiting)
    fresh = [fixing for fixing in chosen if identity(fixing) not in held]
    if early := guards.not_yet_due(fresh, order, found):
        message = f"{len(early):,} fixings are not yet due and have no data."
        remedy = "Publish them once their data is in. To record them as No Fix now, give --accept-gaps."
        if not settled and len(early) == len(fresh):
            raise refusal("no-rows", message, None, remedy)
        notes.append(warning("no-rows", f"{message} They are held back.", None, remedy))
    return _publication("publish", book, [each for each in fresh if identity(each) not in early], order, found, notes)


def release(book: Book, order: Order, determine: Determine) -> Draft:
    waiting = _delayed(book, order)
    found = determine(book, [])
    return _publication(
        "release", book, [fixing for fixing in found.fixings if identity(fixing) in waiting], order, found, []
    )


def declare_no_fix(book: Book, order: Order) -> Draft:
    fixings = [evolve(entry.fixing, reason=order.reason) for entry in _delayed(book, order).values()]
    refuse(*unapproved(fixings, order))
    return Draft(
        body_of("no-fix", order, [r.stored(fixing, order.rulebook, r.WITHDRAWN) for fixing in fixings]), {}, []
    )


def delay(book: Book, order: Order, inputs: Inputs) -> Draft:
    run = Run(plan(order.rulebook, inputs, order.day, order.day))
    with run.reporting():
        fixings = [
            Fixing(order.day, name, dict(zip(benchmark.by, key, strict=True)), None, None)
            for name, benchmark in order.rulebook.benchmarks.items()
            for key in run.waterfalls[name].due(order.day)
        ]
    held = current(book, order)
    for entry in (entry for entry in held.values() if entry.action != r.DELAYED):
        message = f"{_label(entry.fixing)} is already published in record {entry.record}."
        raise refusal(
            "already-published", message, None, "Narrow the keys. To record an error, use `rulesdsl correct`."
        )
    new = [
        r.stored(fixing, order.rulebook, r.DELAYED)
        for fixing in chosen_fixings(fixings, order)
        if identity(fixing) not in held
    ]
    return Draft(body_of("delay", order, new) if new else None, {}, [])


def _publication(
    kind: str, book: Book, fixings: list[Fixing], order: Order, found: Determination, notes: list[Problem]
) -> Draft:
    entries_now = r.in_force(book.entries(order.day, order.day))
    delayed = {each for each, entry in entries_now.items() if entry.action == r.DELAYED} - set(map(identity, fixings))
    if blocked := found.relying_on(delayed).intersection(map(identity, fixings)):
        message = f"{len(blocked):,} more fixings read one that is delayed, and are held back."
        notes = [*notes, warning("delayed", message, None, f"Run `{kind}` again once it is released.")]
        fixings = [fixing for fixing in fixings if identity(fixing) not in blocked]
    if not fixings:
        return Draft(None, {}, notes)
    refuse(
        *unapproved(fixings, order),
        *unaccepted(found, order, set()),
        *guards.gaps(book, fixings, order, found),
        *guards.inconsistent(fixings, guards.differing_elsewhere(book, order, found, ()), found),
    )
    stored, blobs = found.stored(set(map(identity, fixings)))
    entries = [r.stored(fixing, order.rulebook, r.PUBLISHED) for fixing in fixings]
    return Draft(body_of(kind, order, entries) | stored, blobs, [*found.warnings, *notes])


def _delayed(book: Book, order: Order) -> dict[Identity, Entry]:
    if waiting := {each: entry for each, entry in current(book, order).items() if entry.action == r.DELAYED}:
        return waiting
    raise refusal(
        "not-delayed", f"Nothing of {order.day} with these keys is delayed.", None, "See `rulesdsl ledger values`."
    )


def _label(fixing: Fixing) -> str:
    return f"{label_of(fixing)} of {fixing.date}"
