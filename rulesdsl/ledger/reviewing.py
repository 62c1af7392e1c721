"""A period as a ledger tells of it. Its figures come from replaying each record that is in force."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from itertools import chain
from typing import NamedTuple

from rulesdsl.auditing.review.parts import on_days
from rulesdsl.auditing.review.period import Period, Reviewed, Version, confidential_benchmarks
from rulesdsl.auditing.review.survey.surveying import survey_run
from rulesdsl.data.calendars import Calendar
from rulesdsl.engine.days import choose_days
from rulesdsl.engine.jobs import Progress
from rulesdsl.engine.run import Run
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger.evidence import job_of, rulebook_of
from rulesdsl.ledger.explaining import explanation_of
from rulesdsl.ledger.operations_page import Unrecorded, add_operations, verification_page
from rulesdsl.ledger.records import DETERMINED, NO_FIX, NOT_DUE, Entry, Journal, identity, in_force
from rulesdsl.ledger.store import Store, canonical
from rulesdsl.ledger.verification import verify
from rulesdsl.output.results import Fixing, fixings_of
from rulesdsl.problems import RulesError
from rulesdsl.wording.voice import counted


def period_of_ledger(
    store: Store,
    open_journal: Callable[[], Journal],
    days: tuple[date | None, date | None],
    with_contributors: bool,
    head: str | None,
    progress: Progress | None,
) -> Period:
    """Verifies the whole ledger, and reads one rulebook's records from the first of `days` to the last."""
    verification = verify(store, head, progress)
    period = Period(store.path.name, f"From the ledger {store.path.name}.", *days, with_contributors, is_ledger=True)
    period.verified, period.head = not verification.faults, verification.head
    page = verification_page(verification, with_contributors)
    period.own_pages.append(page)
    if verification.faults:
        faults = counted(len(verification.faults), "fault")
        period.alarms.append(
            f"The ledger fails verification, with {faults}. Do not rely on it until they are explained."
        )
    try:
        journal = open_journal()
    except RulesError as error:
        if error.problems[0].code != "ledger-damaged":
            raise
        period.verified = False
        period.alarms.append(f"{error.problems[0].message} So this review gives no figures.")
        return period
    entries = journal.entries(*days)
    recorded = sorted({entry.fixing.date for entry in entries})
    if recorded:
        period.first, period.last = days[0] or recorded[0], days[1] or recorded[-1]
    else:
        period.alarms.append("The period is empty: the ledger has no record of a day in it.")
    versions = _Versions(journal)
    current = sorted(in_force(entries).values(), key=lambda entry: entry.fixing.date)
    _add_fixings(period, versions, current)
    due = _survey(period, journal, versions, current, progress)
    rulebooks = [version.rulebook for version in period.versions]
    if latest := versions.nearest(entries[-1].record if entries else journal.last_number):
        period.title = latest.rulebook.title
        rulebooks.append(latest.rulebook)
    public = {name for book in rulebooks for name in book.benchmarks}
    public.difference_update(*(confidential_benchmarks(book, with_contributors) for book in rulebooks))
    shown = [each for each in journal.entries() if with_contributors or each.fixing.benchmark in public]
    last = {identity(entry.fixing): entry for entry in entries}
    known = {each for each, entry in last.items() if entry.action != NOT_DUE}
    unrecorded = Unrecorded(
        sorted(set(_business_days(period, latest.rulebook)).difference(recorded)) if latest else [],
        [each for each in due if identity(each) not in known and (with_contributors or each.benchmark in public)],
    )
    add_operations(page, period, shown, unrecorded, is_whole=len(shown) == len(journal.entries()))
    period.explain = lambda day: explanation_of(journal, journal.entries(day, day))
    return period


class _Versions:
    """The rulebooks that records stored, each compiled once."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._by_record: dict[int, Version | None] = {}
        self._by_source: dict[str, Version | None] = {}
        self._records = sorted({entry.record for entry in journal.entries()})

    def of(self, record: int) -> Version | None:
        """None for a record that has no rulebook, or one that is gone or no longer compiles."""
        if record not in self._by_record:
            body = self._journal.body(record)
            source = canonical([body.get("sources"), body.get("overrides")])
            if source not in self._by_source:
                self._by_source[source] = None
                if "sources" in body:
                    with suppress(RulesError):
                        rulebook = rulebook_of(self._journal.blob(body["sources"]), body["overrides"])
                        self._by_source[source] = Version(rulebook, body["fingerprint"], body["overrides"])
            self._by_record[record] = self._by_source[source]
        return self._by_record[record]

    def nearest(self, record: int) -> Version | None:
        """The record's own, or else the last before it, or else the first after it."""
        after = bisect_right(self._records, record)
        for index in chain(reversed(range(after)), range(after, len(self._records))):
            if version := self.of(self._records[index]):
                return version
        return None


def _add_fixings(period: Period, versions: _Versions, current: Sequence[Entry]) -> None:
    """A declared No Fix stores no rulebook, and is put under the nearest."""
    lost = []
    for entry in current:
        if entry.action not in (*DETERMINED, NO_FIX):
            continue
        version = versions.nearest(entry.record) if entry.action == NO_FIX else versions.of(entry.record)
        if version is None or entry.fixing.benchmark not in version.rulebook.benchmarks:
            lost.append(entry.fixing.date)
            continue
        reviewed = Reviewed(entry.fixing, version)
        period.fixings.append(reviewed)
        if entry.action == NO_FIX:
            period.survey.causes[entry.fixing.date, reviewed.series] = "it was declared No Fix"
    if lost:
        period.alarms.append(
            f"Left out for want of a stored rulebook: {counted(len(lost), 'fixing')}, {on_days(lost)}."
        )


class _Replay(NamedTuple):
    """The records of one day that have the same rulebook and evidence."""

    day: date
    record: int  # the last of them
    evidence: str
    entries: list[Entry]


def _replays(journal: Journal, current: Sequence[Entry]) -> list[_Replay]:
    """Those that these entries need, in the order of their days and last records."""
    body_of = cache(journal.body)
    groups: dict[tuple[date, str, str], list[Entry]] = defaultdict(list)
    for entry in current:
        if entry.action in DETERMINED:
            body = body_of(entry.record)
            groups[entry.fixing.date, body["evidence"], canonical([body["sources"], body["overrides"]])].append(entry)
    replays = [
        _Replay(day, max(entry.record for entry in entries), evidence, entries)
        for (day, evidence, _), entries in groups.items()
    ]
    return sorted(replays, key=lambda replay: (replay.day, replay.record))


def _survey(
    period: Period, journal: Journal, versions: _Versions, current: Sequence[Entry], progress: Progress | None
) -> list[Fixing]:
    """Surveys each fixing that replays as recorded. Gives all that were due by each day's last record."""
    replays = _replays(journal, current)
    last_of_day = {replay.day: replay for replay in replays}
    days, unmatched = set(period.days), []
    due: list[Fixing] = []
    for done, replay in enumerate(replays, 1):
        if (version := versions.of(replay.record)) is None:
            continue
        held = {identity(entry.fixing): (entry.fixing.value, entry.fixing.level) for entry in replay.entries}
        try:
            run = Run(job_of(version.rulebook, journal.blob(replay.evidence), replay.day))
            determined = run.determine()
            fixings = fixings_of(version.rulebook, determined)
            if last_of_day[replay.day] is replay:
                due += fixings
            outcomes = [
                each.outcome
                for each, fixing in zip(determined, fixings, strict=True)
                if held.get(identity(fixing)) == (fixing.value, fixing.level)
            ]
            earlier = [day for day in days.intersection(chain(*run.job.inputs.covered.values())) if day < replay.day]
            survey_run(period.survey, run, outcomes, None, last_of_day[replay.day] is replay, earlier)
        except RulesError:
            outcomes = []
        if len(outcomes) < len(held):
            unmatched.append(replay.day)
        if progress:
            progress("surveying records", done, len(replays))
    if unmatched:
        period.alarms.append(
            f"Some fixings do not replay as recorded, {on_days(unmatched)}. "
            "Their values are shown, but not their thresholds or contributors."
        )
    return due


def _business_days(period: Period, rulebook: Rulebook) -> list[date]:
    if period.first is None or period.last is None:
        return []
    first, last = max(period.first, rulebook.span.first), min(period.last, rulebook.span.last)
    try:
        return choose_days(rulebook, Calendar(rulebook), {}, {}, first, last)
    except RulesError as error:
        if error.problems[0].code in ("closed-day", "no-days", "not-in-force"):
            return []
        raise
