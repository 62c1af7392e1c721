"""What the ledger's records say, and which value is in force."""

import datetime
import getpass
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from attrs import evolve, field, frozen

from rulesdsl import __version__
from rulesdsl.engine.fixings import Keyed, Published
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.graph.types import UNITS
from rulesdsl.ledger.parts import Parts
from rulesdsl.ledger.store import Row, Store
from rulesdsl.output.listing import Cell, text_of
from rulesdsl.output.results import Fixing
from rulesdsl.output.units import converted, size_of, with_sign
from rulesdsl.problems import Place, Problem, RulesError, refusal, warning

Body: TypeAlias = dict[str, Any]
Identity: TypeAlias = tuple[datetime.date, str, frozenset[tuple[str, str]]]
# What a record did with a fixing. All but the last three put their entry in force.
PUBLISHED = "published"
CORRECTED = "corrected"
DELAYED = "delayed"
NO_FIX = "declared no fix"
STANDS = "stands"
WITHDRAWN = "withdrawn"
NOT_DUE = "not due"  # it was delayed, and its data then showed that there is no such fixing
DETERMINED = PUBLISHED, CORRECTED  # a determination stands behind the entry in force


@frozen
class Entry:
    """What one record says of one fixing."""

    record: int
    action: str  # published, corrected, delayed, declared no fix, withdrawn, not due; or stands, if not republished
    fixing: Fixing
    at: datetime.datetime
    by: str
    approved_by: str
    reason: str  # the operator's
    replaces: Decimal | None = None  # the published value, if this is an error; even one that stands
    size: Decimal | None = None  # of the error: in basis points for a rate
    ruling: str = ""  # why the policy did or did not republish
    clock: datetime.datetime | None = None  # the machine's, which --now does not change
    fingerprint: str = ""  # of the rulebook as it ran
    overrides: Mapping[str, str] = field(factory=dict)
    warnings: tuple[Problem, ...] = field(default=(), repr=False)  # those of the record
    accepted: tuple[str, ...] = ()  # of its warnings, by code or by the rulebook's name for them
    digest: str = ""  # of the figures, if the approval quoted it
    decision: str = ""  # on which a correction rests
    late: bool = False  # a publication that was recorded after its time and any grace
    revision: int = 0  # the corrections so far, this one included
    _has_unaccepted: bool = field(default=False, repr=False)  # among its warnings
    _was_delayed: bool = field(default=False, repr=False)
    _unit: str = field(default="number", repr=False)
    _published_unit: str = field(default="number", repr=False)  # of `replaces`; the rulebook may since have another
    _private: bool = field(default=False, repr=False)

    @property
    def status(self) -> str:
        return self.action if self.action in (DELAYED, WITHDRAWN, NOT_DUE) else self.fixing.status

    @property
    def public_from(self) -> datetime.datetime | None:
        """When it became public, or will: its recording, or the end of its embargo if that is later."""
        if self.action in (DELAYED, WITHDRAWN, NOT_DUE, STANDS):
            return None
        return max(self.at, self.fixing.publish_at or self.at)


def figures_of(entry: Entry) -> tuple[Cell, Cell]:
    """The published value and the entry's own, for people. Each has its sign if their units differ."""
    if entry._published_unit == entry._unit:
        return entry.replaces, entry.fixing.value
    return with_sign(entry.replaces, entry._published_unit), with_sign(entry.fixing.value, entry._unit)


def identity(fixing: Fixing) -> Identity:
    return fixing.date, fixing.benchmark, frozenset(fixing.key.items())


def stored_identity(day: datetime.date, stored: Mapping[str, Any]) -> Identity:
    """Of a fixing of that day, as a record or an explanation holds it."""
    return day, stored["benchmark"], frozenset(stored["key"].items())


def stored(fixing: Fixing, rulebook: Rulebook, action: str, replaces: Fixing | None = None, ruling: str = "") -> Body:
    """One entry as a record holds it. An error has the fixing that it `replaces`, and the ruling on it."""
    benchmark = rulebook.benchmarks[fixing.benchmark]
    entry = _stored(fixing, action, benchmark.rounding.unit, benchmark.publication.private)
    if replaces:
        entry["replaces"] = text_of(replaces.value) or None
        entry["ruling"] = ruling
    return entry


def restated(entry: Entry) -> Body:
    """An earlier entry as a new record holds it, whatever the rulebook says by now."""
    return _stored(entry.fixing, entry.action, entry._unit, entry._private)


def _stored(fixing: Fixing, action: str, unit: str, private: bool) -> Body:
    return {
        "action": action,
        "benchmark": fixing.benchmark,
        "key": dict(fixing.key),
        "value": text_of(fixing.value) or None,
        "unit": unit,
        "private": private,
        "level": fixing.level,
        "reason": fixing.reason,
        "publish_at": text_of(fixing.publish_at) or None,
        "columns": {name: text_of(cell) for name, cell in fixing.columns.items()},
    }


def operator() -> str:
    """The login name of whoever runs this."""
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # before Python 3.13, Windows gives the last of these
        return "unknown"


def new_body(kind: str, now: datetime.datetime, entries: list[Body], reason: str = "", approved_by: str = "") -> Body:
    clock = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    who = {"by": operator(), "approved_by": approved_by, "reason": reason}
    return {"kind": kind, "at": now.isoformat(), "clock": clock, **who, "engine": __version__, "entries": entries}


def entries_of(row: Row, body: Body) -> list[Entry]:
    """The entries of a record, from its row and its parsed body."""
    day = datetime.date.fromisoformat(row.date)
    at = datetime.datetime.fromisoformat(body["at"])
    told = body.get("warnings", ())
    warnings = tuple(warning(each["code"], each["message"]) for each in told)
    accepted = tuple(dict.fromkeys(each["name"] for each in told if each["accepted"]))
    has_unaccepted = not all(each["accepted"] for each in told)
    found = []
    for each in body["entries"]:
        replaces = _decimal(each.get("replaces"))
        fixing = Fixing(
            date=day,
            benchmark=each["benchmark"],
            key=each["key"],
            value=_decimal(each["value"]),
            level=each["level"],
            reason=each["reason"],
            publish_at=datetime.datetime.fromisoformat(each["publish_at"]) if each["publish_at"] else None,
            columns=each["columns"],
        )
        size, _ = size_of(each["unit"], replaces, fixing.value)
        # Version 1.0.0 did not record lateness, and its rulebooks have no grace.
        is_after_its_time = each["action"] == PUBLISHED and at > (fixing.publish_at or at)
        entry = Entry(
            record=row.number,
            action=each["action"],
            fixing=fixing,
            at=at,
            by=body["by"],
            approved_by=body["approved_by"],
            reason=body["reason"],
            replaces=replaces,
            size=size,
            ruling=each.get("ruling", ""),
            clock=datetime.datetime.fromisoformat(body["clock"]),
            fingerprint=body.get("fingerprint", ""),
            overrides=body.get("overrides", {}),
            warnings=warnings,
            accepted=accepted,
            digest=body.get("digest", ""),
            decision=body.get("decision", ""),
            late=each.get("late", is_after_its_time),
            has_unaccepted=has_unaccepted,
            was_delayed=each["action"] == DELAYED or body["kind"] in ("release", "no-fix"),
            unit=each["unit"],
            published_unit=each["unit"],
            private=each["private"],
        )
        found.append(entry)
    return found


def _decimal(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


class Journal:
    """One rulebook's records, as they are at the moment of reading. Each is hashed at once, and parsed on demand."""

    def __init__(self, store: Store, id: str, may_be_new: bool = False) -> None:
        self.store = store
        self.parts = Parts(store)
        self.id = id
        rows = store.rows(id) if store.exists or not may_be_new else []
        for row in rows:
            if not row.is_intact:
                raise self._damaged(f"Record {row.number} has been altered.")
        if store.exists and store.has_gaps():
            raise self._damaged("A record has been removed.")
        self._rows = {row.number: row for row in rows}
        self._numbers: dict[datetime.date, list[int]] = {}  # of each day's records
        for row in rows:
            self._numbers.setdefault(datetime.date.fromisoformat(row.date), []).append(row.number)
        self.first_day = min(self._numbers, default=None)
        self.last_number = max(self._rows, default=0)
        self._entries: dict[int, list[Entry]] = {}
        self._revisions: dict[Identity, int] = {}
        self._units: dict[Identity, str] = {}  # of the value that was last published

    def body(self, number: int) -> Body:
        body: Body = json.loads(self._rows[number].body)
        return body

    def blob(self, digest: str) -> Any:
        if (content := self.parts.read(digest)) is None:
            raise self._damaged("A part of a record is altered or gone.")
        return content

    def entries(self, first: datetime.date | None = None, last: datetime.date | None = None) -> list[Entry]:
        """In the order of their recording."""
        low, high = first or datetime.date.min, last or datetime.date.max
        days = [low] if low == high else [day for day in self._numbers if low <= day <= high]
        numbers = sorted(number for day in days for number in self._numbers.get(day, ()))
        for number in numbers:
            if number not in self._entries:
                recorded = entries_of(self._rows[number], self.body(number))
                self._entries[number] = [self._measured(self._numbered(entry)) for entry in recorded]
        return [entry for number in numbers for entry in self._entries[number]]

    def days_backwards(self, before: datetime.date = datetime.date.max) -> Iterator[list[Entry]]:
        """The entries of each recorded day before this one, from the latest day to the first."""
        for day in sorted(self._numbers, reverse=True):
            if day < before:
                yield self.entries(day, day)

    def bodies_backwards(self) -> Iterator[Body]:
        """From the last record to the first."""
        return map(self.body, reversed(self._rows))

    def add(self, row: Row) -> list[Entry]:
        """Takes in a record that has just been appended, and gives its entries."""
        self._rows[row.number] = row
        self.last_number = row.number
        day = datetime.date.fromisoformat(row.date)
        self._numbers.setdefault(day, []).append(row.number)
        return [entry for entry in self.entries(day, day) if entry.record == row.number]

    def _numbered(self, entry: Entry) -> Entry:
        """The entry with its revision. A day's entries come here once each, in order."""
        each = identity(entry.fixing)
        if entry.action in (PUBLISHED, DELAYED):
            self._revisions.pop(each, None)
        elif entry.action == CORRECTED:
            self._revisions[each] = self._revisions.get(each, 0) + 1
        if each in self._revisions:
            return evolve(entry, revision=self._revisions[each])
        return entry

    def _measured(self, entry: Entry) -> Entry:
        """The entry with its true size, if it is an error in a value that was published in another unit."""
        each = identity(entry.fixing)
        published_unit = self._units.get(each, entry._unit)
        if entry.action in DETERMINED:
            self._units[each] = entry._unit
        if entry.action not in (CORRECTED, STANDS) or published_unit == entry._unit:
            return entry
        size, _ = size_of(entry._unit, converted(entry.replaces, published_unit, entry._unit), entry.fixing.value)
        return evolve(entry, size=size, published_unit=published_unit)

    def history(self, rulebook: Rulebook, benchmark: str, day: datetime.date) -> Keyed:
        """A benchmark's values in force for a day, as rules see them. A delayed fixing has no value yet."""
        dimensions = rulebook.benchmarks[benchmark].by
        keyed = {}
        for entry in in_force(each for each in self.entries(day, day) if each.fixing.benchmark == benchmark).values():
            fixing = entry.fixing
            if set(dimensions) == set(fixing.key) and entry.action != DELAYED:
                value = None if fixing.value is None else Fraction(fixing.value) * UNITS[entry._unit]
                keyed[tuple(fixing.key[name] for name in dimensions)] = Published(value, fixing.level)
        return keyed

    def _damaged(self, message: str) -> RulesError:
        remedy = "Run `rulesdsl verify`, and restore a backup."
        return refusal("ledger-damaged", message, Place(str(self.store.path)), remedy)


def in_force(entries: Iterable[Entry], as_of: datetime.datetime | None = None) -> Mapping[Identity, Entry]:
    """Each fixing's last entry as known at a time, leaving out the errors that stand and what is withdrawn."""
    return {identity(e.fixing): e for e in not_withdrawn(entries, as_of) if e.action != STANDS}


def standing(entries: Sequence[Entry]) -> list[Entry]:
    """The errors that were not republished, and that no correction or withdrawal has overtaken since."""
    current = in_force(entries)
    errors = (entry for entry in not_withdrawn(entries) if entry.action == STANDS)
    return [entry for entry in errors if entry.record > current[identity(entry.fixing)].record]


def not_withdrawn(entries: Iterable[Entry], as_of: datetime.datetime | None = None) -> list[Entry]:
    """The entries known at a time, less each fixing's withdrawal or finding of not due, and all that came before."""
    known = [entry for entry in entries if is_known(entry, as_of)]
    withdrawals = {identity(entry.fixing): entry.record for entry in known if entry.action in (WITHDRAWN, NOT_DUE)}
    if not withdrawals:
        return known
    return [entry for entry in known if entry.record > withdrawals.get(identity(entry.fixing), 0)]


def is_known(entry: Entry, as_of: datetime.datetime | None) -> bool:
    """Whether the entry was recorded by then. A time with no offset is read in the zone of its record."""
    return as_of is None or entry.at <= in_zone_of(as_of, entry.at)


def in_zone_of(moment: datetime.datetime, other: datetime.datetime) -> datetime.datetime:
    return moment if moment.tzinfo else moment.replace(tzinfo=other.tzinfo)
