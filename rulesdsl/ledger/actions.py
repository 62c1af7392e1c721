"""What an operator can do to a day. Each action reads the book and drafts at most one record."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from itertools import product
from typing import NamedTuple

from attrs import evolve, frozen

from rulesdsl.engine.selection import matches, no_match
from rulesdsl.engine.space import Space
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger import records as r
from rulesdsl.ledger.determination import Determination, basis_of
from rulesdsl.ledger.policy import Error, rule_on
from rulesdsl.ledger.records import Body, Book, Entry, Identity, identity
from rulesdsl.problems import Problem, RulesError, refusal, warning
from rulesdsl.reports.listing import text_of
from rulesdsl.reports.results import Fixing


@frozen
class Order:
    """What the operator asked for."""

    rulebook: Rulebook
    day: date
    key: Mapping[str, str]
    now: datetime
    reason: str = ""
    approved_by: str = ""
    accept_placeholders: bool = False


class Draft(NamedTuple):
    body: Body | None  # None if there is nothing to record
    blobs: Mapping[str, str]
    warnings: Sequence[Problem]


Determine = Callable[[Book, Mapping[str, str]], Determination]  # takes the overrides that the day was published with


def current(book: Book, order: Order) -> dict[Identity, Entry]:
    entries = r.in_force(book.entries(order.day, order.day))
    return {
        each: entry for each, entry in entries.items() if matches(order.key, entry.fixing.benchmark, entry.fixing.key)
    }


def publish(book: Book, order: Order, determine: Determine) -> Draft:
    found, held = determine(book, {}), current(book, order)
    chosen = _chosen(found.fixings, order)
    settled = [
        fixing
        for fixing in chosen
        if identity(fixing) in held and held[identity(fixing)].action in (r.PUBLISHED, r.CORRECTED)
    ]
    if differing := _differing(book, settled, held, found):
        old, new = held[identity(differing[0])], differing[0]
        how = (
            f"it is {_told(old.fixing)}, and would be {_told(new)}"
            if _told(old.fixing) != _told(new)
            else "its inputs or parameters differ"
        )
        message = f"{_label(new)} is already published in record {old.record}: {how}."
        more = f" {len(differing) - 1:,} more differ." * bool(differing[1:])
        raise refusal(
            "already-published",
            message + more,
            None,
            "Nothing was changed. To record an error, use `rulesdsl correct`.",
        )
    waiting = [entry.fixing for entry in held.values() if entry.action == r.DELAYED]
    notes = [
        warning(
            "delayed", f"{len(waiting):,} of these fixings are delayed, and stay so.", None, "Use `rulesdsl release`."
        )
    ] * bool(waiting)
    return _publication("publish", [fixing for fixing in chosen if identity(fixing) not in held], order, found, notes)


def release(book: Book, order: Order, determine: Determine) -> Draft:
    waiting = _delayed(book, order)
    found = determine(book, {})
    return _publication(
        "release", [fixing for fixing in found.fixings if identity(fixing) in waiting], order, found, []
    )


def declare_no_fix(book: Book, order: Order) -> Draft:
    fixings = [evolve(entry.fixing, reason=order.reason) for entry in _delayed(book, order).values()]
    _check_approval(fixings, order)
    return Draft(_body("no-fix", order, [r.stored(fixing, order.rulebook, r.WITHDRAWN) for fixing in fixings]), {}, [])


def delay(book: Book, order: Order, space: Space) -> Draft:
    fixings = [
        Fixing(order.day, name, dict(zip(benchmark.by, key, strict=True)), None, None)
        for name, benchmark in order.rulebook.benchmarks.items()
        for key in product(*(space.keys(dimension, order.day, published=True) for dimension in benchmark.by))
        if order.day in benchmark.span
    ]
    held = current(book, order)
    for entry in (entry for entry in held.values() if entry.action != r.DELAYED):
        message = f"{_label(entry.fixing)} is already published in record {entry.record}."
        raise refusal(
            "already-published", message, None, "Narrow the keys. To record an error, use `rulesdsl correct`."
        )
    new = [
        r.stored(fixing, order.rulebook, r.DELAYED)
        for fixing in _chosen(fixings, order)
        if identity(fixing) not in held
    ]
    return Draft(_body("delay", order, new) if new else None, {}, [])


def correct(book: Book, order: Order, determine: Determine) -> Draft:
    held = {each: entry for each, entry in current(book, order).items() if entry.action in (r.PUBLISHED, r.CORRECTED)}
    if not held:
        raise refusal(
            "not-published", f"Nothing of {order.day} with these keys is published.", None, "Use `rulesdsl publish`."
        )
    bodies = [book.body(number) for number in sorted({entry.record for entry in held.values()})]
    if any(body["overrides"] != bodies[0]["overrides"] for body in bodies):
        raise refusal(
            "bad-usage", "These fixings were published with different --set.", None, "Correct them apart, with --key."
        )
    if order.now < (latest := max(entry.at for entry in held.values())):
        raise refusal(
            "bad-usage", f"The time of the correction is before the publication, {latest}.", None, "Check --now."
        )
    found = determine(book, bodies[0]["overrides"])
    errors, notes = _errors(book, order, held, found)
    with found.run.reporting():
        rulings = rule_on(errors, order.now, found.run.scalars)
    # An error that has been recorded and left standing is not recorded again.
    known = {
        (identity(e.fixing), _told(e.fixing), e.replaces)
        for e in book.entries(order.day, order.day)
        if e.action == r.STANDS
    }
    entries = {
        each: r.stored(
            new, order.rulebook, r.CORRECTED if rulings[each].republish else r.STANDS, old, rulings[each].why
        )
        for each, (old, new, _) in errors.items()
        if rulings[each].republish or (each, _told(new), old.value) not in known
    }
    if not entries:
        return Draft(None, {}, [*found.warnings, *notes])
    republished = [errors[each].new for each in entries if rulings[each].republish]
    _check_approval(republished, order)
    accepted = {name for body in bodies for name in body["placeholders"]}
    placeholders = _check_placeholders(
        found, evolve(order, accept_placeholders=order.accept_placeholders or not republished), accepted
    )
    stored, blobs = found.stored(entries)
    return Draft(
        _body("correct", order, list(entries.values())) | stored | placeholders, blobs, [*found.warnings, *notes]
    )


def _errors(
    book: Book, order: Order, held: Mapping[Identity, Entry], found: Determination
) -> tuple[dict[Identity, Error], list[Problem]]:
    first: dict[Identity, datetime] = {}
    for entry in book.entries(order.day, order.day):
        if entry.action == r.PUBLISHED:
            first[identity(entry.fixing)] = max(entry.at, entry.fixing.publish_at or entry.at)
    again = {identity(fixing): fixing for fixing in found.fixings}
    gone = "The corrected inputs have no such fixing."
    errors = {}
    differing = set(map(identity, _differing(book, [again[each] for each in held if each in again], held, found)))
    for each, entry in held.items():
        new = again.get(each) or evolve(entry.fixing, value=None, level=None, reason=gone)
        if (each in differing or _told(new) != _told(entry.fixing)) and new.benchmark in order.rulebook.benchmarks:
            errors[each] = Error(entry.fixing, new, first[each])
    unpublished = [
        fixing
        for fixing in _chosen(found.fixings, order)
        if identity(fixing) not in current(book, order) and fixing.value is not None
    ]
    note = f"{len(unpublished):,} fixings of the day have never been published, so are not corrected."
    return errors, [warning("not-published", note, None, "Use `rulesdsl publish` for them.")] * bool(unpublished)


def _differing(
    book: Book, fixings: Sequence[Fixing], held: Mapping[Identity, Entry], found: Determination
) -> list[Fixing]:
    basis = {}
    for number in {held[identity(fixing)].record for fixing in fixings}:
        for each in book.blob(book.body(number)["explanation"])["fixings"]:
            basis[number, each["benchmark"], frozenset(each["key"].items())] = basis_of(each)

    def differs(fixing: Fixing) -> bool:
        entry = held[identity(fixing)]
        return (
            _told(entry.fixing) != _told(fixing)
            or basis[entry.record, *identity(fixing)[1:]] != found.basis[identity(fixing)]
        )

    return sorted(filter(differs, fixings), key=lambda fixing: _told(held[identity(fixing)].fixing) == _told(fixing))


def _publication(kind: str, fixings: list[Fixing], order: Order, found: Determination, notes: list[Problem]) -> Draft:
    if not fixings:
        return Draft(None, {}, notes)
    faults: list[Problem] = []
    placeholders: Body = {}
    for check in (
        lambda: _check_approval(fixings, order),
        lambda: placeholders.update(_check_placeholders(found, order, set())),
    ):
        try:
            check()
        except RulesError as error:
            faults += error.problems
    if faults:
        raise RulesError(*faults)
    stored, blobs = found.stored(set(map(identity, fixings)))
    entries = [r.stored(fixing, order.rulebook, r.PUBLISHED) for fixing in fixings]
    return Draft(_body(kind, order, entries) | stored | placeholders, blobs, [*found.warnings, *notes])


def _check_approval(fixings: Sequence[Fixing], order: Order) -> None:
    if not order.approved_by.strip() and any(
        order.rulebook.benchmarks[f.benchmark].publication.approval for f in fixings
    ):
        raise refusal(
            "needs-approval",
            f"`{order.rulebook.id}` is published only once approved.",
            None,
            "Give --approved-by NAME.",
        )


def _check_placeholders(found: Determination, order: Order, accepted: set[str]) -> Body:
    names = sorted(found.run.scalars.placeholders_read)
    if set(names) - accepted and not order.accept_placeholders:
        message = f"These fixings rely on placeholders: {', '.join(names)}."
        raise refusal(
            "placeholders", message, None, "Give the real figures with --set, or publish with --accept-placeholders."
        )
    return {"placeholders": names}


def _delayed(book: Book, order: Order) -> dict[Identity, Entry]:
    if waiting := {each: entry for each, entry in current(book, order).items() if entry.action == r.DELAYED}:
        return waiting
    raise refusal(
        "not-delayed", f"Nothing of {order.day} with these keys is delayed.", None, "See `rulesdsl ledger values`."
    )


def _chosen(fixings: Sequence[Fixing], order: Order) -> list[Fixing]:
    if chosen := [fixing for fixing in fixings if matches(order.key, fixing.benchmark, fixing.key)]:
        return chosen
    raise no_match(order.key, ((fixing.benchmark, fixing.key) for fixing in fixings), order.day)


def _body(kind: str, order: Order, entries: list[Body]) -> Body:
    return r.new_body(kind, order.now, entries, order.reason, order.approved_by)


def _label(fixing: Fixing) -> str:
    return " ".join([f"`{fixing.benchmark}`", *fixing.key.values(), f"of {fixing.date}"])


def _told(fixing: Fixing) -> str:
    return "No Fix" if fixing.value is None else f"{text_of(fixing.value)} by level {fixing.level}"
