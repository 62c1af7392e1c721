"""What an operator asks for, and the checks that the ledger's actions share. Each action drafts at most one record."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import NamedTuple

from attrs import Factory, frozen

from rulesdsl.engine.selection import matches, no_match
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger import records as r
from rulesdsl.ledger.basis import bases_in, recorded_bases
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.records import Body, Entry, Identity, Journal, identity
from rulesdsl.ledger.store import FIRST_FORMAT
from rulesdsl.ledger.strictness import Strictness
from rulesdsl.output.listing import text_of
from rulesdsl.output.results import Fixing, label_of
from rulesdsl.output.units import UNIT_SIGNS
from rulesdsl.problems import Problem, RulesError
from rulesdsl.wording.voice import counted


@frozen
class Request:
    """What the operator asked for."""

    rulebook: Rulebook
    day: date
    key: Mapping[str, str]
    now: datetime
    reason: str = ""
    approved_by: str = ""
    digest: str | None = None  # of the figures that were approved
    decision: str = ""
    strictness: Strictness = Factory(Strictness)

    def accepts(self, code: str) -> bool:
        return code in self.strictness.accepted


class Draft(NamedTuple):
    """A record that is ready to be appended."""

    body: Body | None  # None if there is nothing to record
    blobs: Mapping[str, str]
    warnings: Sequence[Problem]
    waived: Sequence[Problem] = ()  # those of the warnings that do not stop it in strict mode
    format: int = FIRST_FORMAT  # the first that can hold it


# Takes the overrides that the day was published with.
Determine = Callable[[Journal, Sequence[Mapping[str, str]]], Determination]


def current(journal: Journal, request: Request) -> dict[Identity, Entry]:
    """The entries in force of the request's day and keys."""
    entries = r.in_force(journal.entries(request.day, request.day))
    return {
        each: entry for each, entry in entries.items() if matches(request.key, entry.fixing.benchmark, entry.fixing.key)
    }


def differing_fixings(
    journal: Journal, fixings: Sequence[Fixing], held: Mapping[Identity, Entry], found: Determination
) -> list[Fixing]:
    """The fixings that differ from their entries in `held`: first by value or level, then only by basis."""
    by_value, alike = [], {}
    by_record: dict[int, set[Identity]] = {}
    for fixing in fixings:
        each = identity(fixing)
        if not is_changed(held[each], fixing, found.rulebook):
            alike[each] = fixing
            by_record.setdefault(held[each].record, set()).add(each)
        else:
            by_value.append(fixing)
    if not alike:
        return by_value
    now = bases_in(found.accounts.document(alike), alike)
    by_basis = set()
    for number, own in by_record.items():
        published = recorded_bases(journal, number, own)
        # A No Fix has no basis if the inputs had no such fixing at all.
        by_basis |= {each for each in published.keys() & now.keys() if published[each].differs_from(now[each])}
    return by_value + [fixing for each, fixing in alike.items() if each in by_basis]


def unaccepted(found: Determination, request: Request, accepted: set[str]) -> Iterator[Problem]:
    """A problem if the day read placeholder parameters that neither the request nor `accepted` allows."""
    if (names := sorted(found.placeholders - accepted)) and not request.accepts("placeholders"):
        remedy = "Give the real figures with --set, or publish with --accept-placeholders."
        yield Problem("placeholders", f"These fixings rely on placeholders: {', '.join(names)}.", None, remedy)


def refuse(*problems: Problem) -> None:
    """Raises those that are errors, if any is."""
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise RulesError(*errors)


def chosen_fixings(fixings: Sequence[Fixing], request: Request) -> list[Fixing]:
    """Those with the request's keys. Refuses if there is none."""
    if chosen := [fixing for fixing in fixings if matches(request.key, fixing.benchmark, fixing.key)]:
        return chosen
    raise no_match(request.key, ((fixing.benchmark, fixing.key) for fixing in fixings), request.day)


def body_of(kind: str, request: Request, entries: list[Body]) -> Body:
    body = r.new_body(kind, request.now, entries, request.reason, request.approved_by)
    if request.digest:
        body["digest"] = request.digest
    if request.decision:
        body["decision"] = request.decision
    return body


def first_of(fixings: Sequence[Fixing]) -> str:
    """As in "fix 1M", or "fix 1M and 2 more fixings"."""
    first, *others = fixings
    return f"{label_of(first)} and {counted(len(others), 'more fixing')}" if others else label_of(first)


def told(fixing: Fixing, unit: str = "number") -> str:
    """A fixing's value and level in words, by which two results are also compared."""
    return "No Fix" if fixing.value is None else f"{text_of(fixing.value)}{UNIT_SIGNS[unit]} by level {fixing.level}"


def both_told(published: Entry, new: Fixing, rulebook: Rulebook) -> tuple[str, str]:
    """What was published and what this rulebook gives, in words. They have their units if those differ."""
    unit = rulebook.benchmarks[new.benchmark].rounding.unit
    if unit == published._unit:
        return told(published.fixing), told(new)
    return told(published.fixing, published._unit), told(new, unit)


def is_changed(published: Entry, new: Fixing, rulebook: Rulebook) -> bool:
    """Whether this rulebook's fixing has another value, unit or level than was published."""
    before, now = both_told(published, new, rulebook)
    return before != now
