"""Publishing, delaying and releasing fixings."""

from collections.abc import Sequence

from attrs import evolve

from rulesdsl.engine.jobs import Inputs, plan
from rulesdsl.engine.run import Run
from rulesdsl.graph.formulas import Formula
from rulesdsl.graph.reach import reads_data
from rulesdsl.graph.rulebook import Benchmark, Rulebook
from rulesdsl.ledger import doubts, guards
from rulesdsl.ledger import records as r
from rulesdsl.ledger.approval import check_approval, check_digest
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.keeping import keep
from rulesdsl.ledger.records import Entry, Identity, Journal, identity
from rulesdsl.ledger.reliance import readers_of_the_day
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
    first_of,
    refuse,
    unaccepted,
)
from rulesdsl.ledger.store import FORMAT
from rulesdsl.output.results import Fixing, label_of
from rulesdsl.problems import Problem, RulesError, refusal, warning
from rulesdsl.wording.binding import joined_by


def publish(journal: Journal, request: Request, determine: Determine) -> Draft:
    """Drafts a record of the requested fixings that are new. Refuses if a published one would differ."""
    found = determine(journal, [])
    held = current(journal, request)
    chosen = chosen_fixings(found.fixings, request)
    settled = [
        fixing for fixing in chosen if identity(fixing) in held and held[identity(fixing)].action in r.DETERMINED
    ]
    if differing := differing_fixings(journal, settled, held, found):
        raise _already_published(journal, held[identity(differing[0])], differing, found)
    notes = []
    if waiting := [entry for entry in held.values() if entry.action == r.DELAYED]:
        message = f"{len(waiting):,} of these fixings are delayed, and stay so."
        notes.append(warning("delayed", message, None, "Use `rulesdsl release`."))
    fresh = [fixing for fixing in chosen if identity(fixing) not in held]
    fresh, held_back = _hold_back(fresh, request, found, is_all=not settled)
    if early := guards.not_yet_due(fresh, request, found):
        message = f"{len(early):,} fixings are not yet due and have no data."
        remedy = "Publish them once their data is in. To record them as No Fix now, give --accept-gaps."
        if not settled and len(early) == len(fresh):
            raise refusal("no-rows", message, None, remedy)
        notes.append(warning("no-rows", f"{message} They are held back.", None, remedy))
    fresh = [each for each in fresh if identity(each) not in early]
    return _publication("publish", journal, fresh, request, found, [*held_back, *notes])._replace(waived=held_back)


def release(journal: Journal, request: Request, determine: Determine) -> Draft:
    """Drafts a record that publishes the requested fixings that are delayed."""
    waiting = _delayed(journal, request)
    found = determine(journal, [])
    fixings = [fixing for fixing in found.fixings if identity(fixing) in waiting]
    due = set(map(identity, fixings))
    not_due = [entry for each, entry in waiting.items() if each not in due]
    fixings, notes = _hold_back(fixings, request, found, is_all=True)
    if not_due:
        notes.append(_not_due(not_due, request))
    ended = not_due if request.accepts("not-due") else []
    return _publication("release", journal, fixings, request, found, notes, ended)._replace(waived=notes)


def _not_due(delayed: Sequence[Entry], request: Request) -> Problem:
    message = f"By these inputs, {first_of([entry.fixing for entry in delayed])} would not be due"
    if request.accepts("not-due"):
        return warning("not-due", f"{message}, so the delay ends with no fixing.")
    remedy = "Check the files. If they are complete, end the delay with `rulesdsl release --accept not-due`."
    return warning("not-due", f"{message}. The delay stays.", None, remedy)


def declare_no_fix(journal: Journal, request: Request) -> Draft:
    waiting = _delayed(journal, request).values()
    fixings = [evolve(entry.fixing, reason=request.reason) for entry in waiting]
    approval = check_approval(fixings, request, has_figures=False)
    refuse(*approval)
    entries = [
        r.restated(evolve(entry, action=r.NO_FIX, fixing=fixing))
        for entry, fixing in zip(waiting, fixings, strict=True)
    ]
    warnings = [*approval, *readers_of_the_day(journal, request.day, fixings)]
    return Draft(body_of("no-fix", request, entries), {}, warnings)


def delay(journal: Journal, request: Request, inputs: Inputs) -> Draft:
    """Drafts a record that holds the requested fixings back. `inputs` need only list the keys."""
    fixings = _possibly_due(request, inputs)
    held = current(journal, request)
    for entry in held.values():
        if entry.action != r.DELAYED:
            message = f"{_label(entry.fixing)} is already published in record {entry.record}."
            remedy = "Narrow the keys, or `withdraw` it while under embargo. To record an error, use `correct`."
            raise refusal("already-published", message, None, remedy)
    if not (new := [fixing for fixing in chosen_fixings(fixings, request) if identity(fixing) not in held]):
        return Draft(None, {}, [])
    entries = [r.stored(fixing, request.rulebook, r.DELAYED) for fixing in new]
    return Draft(body_of("delay", request, entries), {}, list(readers_of_the_day(journal, request.day, new)))


def _possibly_due(request: Request, inputs: Inputs) -> list[Fixing]:
    """The day's fixings, with no values. Where only data can say whether one is due, it is taken to be."""
    rulebook, day = request.rulebook, request.day
    unconditional = {name: evolve(benchmark, when=None) for name, benchmark in rulebook.benchmarks.items()}
    run = Run(plan(evolve(rulebook, benchmarks=unconditional), inputs, day, day))
    fixings = []
    with run.reporting():
        for name, benchmark in rulebook.benchmarks.items():
            conditions = _conditions_without_data(benchmark, rulebook)
            for key, at in run.waterfalls[name].due(day).items():
                if all(run.evaluator.value(condition, at) for condition in conditions):
                    fixings.append(Fixing(day, name, dict(zip(benchmark.by, key, strict=True)), None, None))
    return fixings


def _conditions_without_data(benchmark: Benchmark, rulebook: Rulebook) -> list[Formula]:
    """Of the conditions that its `when` joins with `and`, those in which no row or fixing has a say."""
    conditions = joined_by(benchmark.when, "and") if benchmark.when else []
    return [condition for condition in conditions if not reads_data(condition, rulebook)]


def _hold_back(
    fixings: list[Fixing], request: Request, found: Determination, is_all: bool
) -> tuple[list[Fixing], list[Problem]]:
    """In strict mode, leaves out the fixings whose inputs are open. Gives the rest, and a warning that says so.

    If these fixings are all that was asked for, and none is left, it refuses.
    """
    if not request.strictness.is_strict or request.accepts("too-early"):
        return fixings, []
    if not (early := doubts.still_open(fixings, request.now, found)):
        return fixings, []
    note = doubts.too_early(early, request.now, found, "They are held back. Run this again then.")
    if is_all and len(early) == len(fixings):
        request.strictness.enforce([note], request.rulebook)
    held_back = set(map(identity, early))
    return [fixing for fixing in fixings if identity(fixing) not in held_back], [note]


def _already_published(journal: Journal, old: Entry, differing: list[Fixing], found: Determination) -> RulesError:
    """The refusal to publish otherwise. `old` is the entry in force of the first of the differing fixings."""
    new, *others = differing
    before, now = both_told(old, new, found.rulebook)
    how = "its inputs or parameters differ" if before == now else f"it is {before}, and would be {now}"
    message = f"{_label(new)} is already published in record {old.record}: {how}."
    if others:
        message += f" {len(others):,} more differ."
    remedy = "Nothing was changed. To record an error, use `rulesdsl correct`; or, under embargo, `rulesdsl withdraw`."
    return RulesError(Problem("already-published", message, None, remedy), *engine_warnings(journal, [old]))


def _publication(
    kind: str,
    journal: Journal,
    fixings: list[Fixing],
    request: Request,
    found: Determination,
    notes: list[Problem],
    not_due: Sequence[Entry] = (),
) -> Draft:
    """Drafts a record of these fixings, less those that read a delayed one, if the guards allow it.

    The record also ends the delays that are `not_due`.
    """
    ended = [entry.fixing for entry in not_due]
    delayed = guards.delayed(journal, request.day) - set(map(identity, [*fixings, *ended]))
    if blocked := found.accounts.relying_on(delayed, set(map(identity, fixings))):
        message = f"{len(blocked):,} more fixings read one that is delayed, and are held back."
        notes = [*notes, warning("delayed", message, None, f"Run `{kind}` again once it is released.")]
        fixings = [fixing for fixing in fixings if identity(fixing) not in blocked]
    if not fixings and not ended:
        return Draft(None, {}, notes)
    check_digest(request, found.digest)
    approval = check_approval([*fixings, *ended], request, has_figures=bool(fixings))
    elsewhere = guards.differing_elsewhere(journal, request, found, ())
    refuse(
        *approval,
        *unaccepted(found, request, set()),
        *guards.gaps(journal, fixings, request, found),
        *guards.inconsistent(fixings, elsewhere, found),
    )
    warnings = [*doubts.of_data(journal, fixings, found), *notes, *approval]
    if early := doubts.still_open(fixings, request.now, found):
        remedy = "Rows may still arrive. Under embargo, `rulesdsl withdraw` takes the record back."
        warnings.append(doubts.too_early(early, request.now, found, remedy))
    # After a withdrawal, what was published from the withdrawn values may still be in force.
    if stale := found.accounts.relying_on(set(map(identity, fixings)), elsewhere):
        message = f"{len(stale):,} published fixings read these, and would now differ."
        warnings.append(warning("other-errors", message, None, "Withdraw or correct them too."))
    kept = keep(found, set(map(identity, fixings)), journal)
    entries = [
        r.stored(fixing, request.rulebook, r.PUBLISHED) | {"late": found.is_late(fixing, request.now)}
        for fixing in fixings
    ]
    entries += [r.restated(evolve(entry, action=r.NOT_DUE)) for entry in not_due]
    format = FORMAT if not_due else kept.format
    return Draft(body_of(kind, request, entries) | kept.body, kept.blobs, warnings, format=format)


def _delayed(journal: Journal, request: Request) -> dict[Identity, Entry]:
    if waiting := {each: entry for each, entry in current(journal, request).items() if entry.action == r.DELAYED}:
        return waiting
    raise refusal(
        "not-delayed", f"Nothing of {request.day} with these keys is delayed.", None, "See `rulesdsl ledger values`."
    )


def _label(fixing: Fixing) -> str:
    return f"{label_of(fixing)} of {fixing.date}"
