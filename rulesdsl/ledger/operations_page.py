"""A review's page of how the ledger was kept: verification, timeliness, errors and approvals."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import NamedTuple

from rulesdsl.auditing.review.parts import Page, on_days, rounded
from rulesdsl.auditing.review.period import Period
from rulesdsl.ledger.records import (
    CORRECTED,
    DELAYED,
    NO_FIX,
    NOT_DUE,
    PUBLISHED,
    STANDS,
    WITHDRAWN,
    Entry,
    figures_of,
    identity,
    in_force,
    standing,
)
from rulesdsl.ledger.verification import Verification
from rulesdsl.ledger.views import differing_clock
from rulesdsl.output.listing import Cell
from rulesdsl.output.results import Fixing, label_of
from rulesdsl.output.units import size_of
from rulesdsl.spelling import fold
from rulesdsl.wording.voice import counted


class Unrecorded(NamedTuple):
    days: Sequence[date]  # business days with no record at all
    fixings: Sequence[Fixing]  # of the other days


def verification_page(verification: Verification, with_messages: bool) -> Page:
    page, faults = Page("ledger", "Ledger"), verification.faults
    records = counted(verification.records, "record")
    said = f"{records}, {verification.replayed:,} replayed, {counted(len(faults), 'fault')}"
    page.blocks.append(f"`verify` found {said}. The head is `{verification.head or 'not known'}`.")
    row = verification.records, verification.replayed, len(faults), verification.head
    page.table("verification", "The result of verify", "records replayed faults head", [row], shown=0)
    if faults:
        rows = [(fault.code, fault.message if with_messages else None) for fault in faults]
        page.table("faults", "Faults", "code message", rows)
    else:
        page.happened.append(f"The ledger passes verification: {said}.")
    return page


def add_operations(
    page: Page, period: Period, entries: Sequence[Entry], unrecorded: Unrecorded, is_whole: bool
) -> None:
    """`entries` are of any date, since an error may be found in the period in an earlier fixing.

    Unless `is_whole`, those of some benchmarks are left out.
    """

    def is_within(day: date) -> bool:
        return (period.first or date.min) <= day <= (period.last or date.max)

    def reason(entry: Entry) -> str | None:
        """An operator's own words may name a contributor."""
        return entry.reason if period.with_contributors else None

    own = [entry for entry in entries if is_within(entry.fixing.date)]
    errors = [entry for entry in entries if entry.action in (CORRECTED, STANDS)]
    of_period = [entry for entry in errors if is_within(entry.fixing.date)]
    found = [entry for entry in errors if is_within(entry.at.date())]
    _add_errors(page, of_period, found, reason)
    _tell(page, standing(own), "an error was found and not republished")
    if not of_period and not found:
        scope = "" if is_whole else " in the benchmarks that this copy shows"
        page.happened.append(f"No error was recorded{scope}.")
    _add_timeliness(page, own)
    _add_stated_times(page, own)
    _add_unrecorded(page, unrecorded)
    _add_interventions(page, own, reason)
    _add_warnings(page, own, reason, period.with_contributors)
    _add_approvals(page, own)


def _grouped(entries: Iterable[Entry], key: Callable[[Entry], Hashable]) -> list[list[Entry]]:
    groups: dict[Hashable, list[Entry]] = defaultdict(list)
    for entry in entries:
        groups[key(entry)].append(entry)
    return list(groups.values())


def _moment(moment: datetime | None) -> str | None:
    return f"{moment:%Y-%m-%d %H:%M:%S}" if moment else None


def _tell(page: Page, entries: Sequence[Entry], what: str) -> None:
    """Says on the first page that this happened to these fixings, and marks their days."""
    if entries:
        count, days = len({identity(entry.fixing) for entry in entries}), [entry.fixing.date for entry in entries]
        page.attention.append(f"{what.capitalize()}: {counted(count, 'fixing')}, {on_days(days)}.")
        page.exceptional += [(day, what) for day in days]


def _add_errors(
    page: Page, of_period: Sequence[Entry], found: Sequence[Entry], reason: Callable[[Entry], str | None]
) -> None:
    def row(entry: Entry) -> Sequence[Cell]:
        _, unit = size_of(entry._unit, None, None)
        values = ["No Fix" if value is None else value for value in figures_of(entry)]
        figures = *values, entry.size, unit
        return (
            entry.fixing.date,
            entry.at.date(),
            label_of(entry.fixing),
            *figures,
            entry.action,
            entry.ruling,
            reason(entry),
        )

    columns = "date found fixing published right size unit action ruling reason"
    by_date = sorted(of_period, key=lambda entry: entry.fixing.date)
    page.table("errors-by-fixing", "Errors in the period's fixings, whenever found", columns, map(row, by_date))
    by_finding = sorted(found, key=lambda entry: entry.at)
    page.table(
        "errors-by-finding", "Errors found in the period, in a fixing of any date", columns, map(row, by_finding)
    )
    _tell(page, [entry for entry in of_period if entry.action == CORRECTED], "corrected")
    own = {entry.record for entry in of_period}
    if earlier := [entry.fixing.date for entry in found if entry.record not in own]:
        page.attention.append(
            f"Found in fixings before the period: {counted(len(earlier), 'error')}, {on_days(earlier)}."
        )


def _add_timeliness(page: Page, entries: Sequence[Entry]) -> None:
    published = [entry for entry in entries if entry.action == PUBLISHED]
    rows = []
    for group in _grouped(published, lambda entry: (entry.record, entry.fixing.publish_at, entry.late)):
        entry, minutes = group[0], None
        if due := entry.fixing.publish_at:
            minutes = rounded(Fraction((entry.at - due) // timedelta(seconds=1), 60), 1)
        rows.append((entry.fixing.date, entry.record, len(group), _moment(due), _moment(entry.at), minutes, entry.late))
    columns = "date record fixings due recorded minutes_after late"
    note = "Recorded after the time of publication and any grace."
    page.table("late", "Late publications", columns, [row for row in rows if row[-1]], note)
    page.table("timeliness", "The time of every publication", columns, rows, shown=0)
    if timed := [entry for entry in published if entry.fixing.publish_at]:
        in_time = sum(not entry.late for entry in timed)
        page.happened.append(f"{in_time:,} of {counted(len(timed), 'publication')} with a set time were on time.")
    _tell(page, [entry for entry in published if entry.late], "published late")


def _add_stated_times(page: Page, entries: Sequence[Entry]) -> None:
    stated = {e.record: e for e in entries if differing_clock(e)}
    if not stated:
        return
    page.attention.append(
        f"The time of {counted(len(stated), 'record')} differs from the machine's clock by more than a minute."
    )
    rows = [(e.fixing.date, e.record, e.by, e.at, e.clock) for e in stated.values()]
    note = "`at` is the time that the operator stated with `--now`, and `clock` is the machine's."
    page.table("stated-times", "Records whose time is not the clock's", "date record by at clock", rows, note, shown=25)


def _add_unrecorded(page: Page, unrecorded: Unrecorded) -> None:
    days, fixings = unrecorded
    if days:
        page.attention.append(f"Nothing is recorded for a business day, {on_days(days)}.")
    page.table("unrecorded-days", "Business days with no record", "date", [(day,) for day in days], shown=10)
    if fixings:
        when = on_days(fixing.date for fixing in fixings)
        page.attention.append(f"Due and never recorded: {counted(len(fixings), 'fixing')}, {when}.")
    rows = [(fixing.date, label_of(fixing)) for fixing in fixings]
    page.table("unrecorded-fixings", "Fixings with no record, on the other days", "date fixing", rows, shown=10)


def _add_interventions(page: Page, entries: Sequence[Entry], reason: Callable[[Entry], str | None]) -> None:
    rows = []
    acts = [entry for entry in entries if entry.action in (DELAYED, WITHDRAWN, NO_FIX, NOT_DUE)]
    for group in _grouped(acts, lambda entry: (entry.record, entry.action)):
        entry = group[0]
        which = label_of(entry.fixing) + (f" and {len(group) - 1} more" if len(group) > 1 else "")
        rows.append((entry.fixing.date, entry.record, entry.action, which, _moment(entry.at), entry.by, reason(entry)))
    title = "Delays, withdrawals and declared No Fixes"
    page.table("interventions", title, "date record action fixings at by reason", rows)
    for action in (DELAYED, WITHDRAWN):
        _tell(page, [entry for entry in acts if entry.action == action], action)
    _tell(page, [entry for entry in acts if entry.action == NOT_DUE], "delayed, and then found not to be due")
    current = in_force(entries)
    _tell(page, [entry for entry in current.values() if entry.action == DELAYED], "still delayed")
    gone = [entry for entry in acts if entry.action == WITHDRAWN and identity(entry.fixing) not in current]
    _tell(page, gone, "withdrawn and not published again")


def _add_warnings(
    page: Page, entries: Sequence[Entry], reason: Callable[[Entry], str | None], with_messages: bool
) -> None:
    records = list({entry.record: entry for entry in entries}.values())
    accepting = [entry for entry in records if entry.accepted]
    rows = [(e.fixing.date, e.record, ", ".join(e.accepted), e.by, reason(e)) for e in accepting]
    page.table("accepted-warnings", "Accepted warnings", "date record accepted by reason", rows, shown=25)
    if accepting:
        names = ", ".join(dict.fromkeys(f"`{name}`" for entry in accepting for name in entry.accepted))
        page.attention.append(f"Warnings were accepted {on_days(e.fixing.date for e in accepting)}: {names}.")
        page.exceptional += [(entry.fixing.date, "a warning was accepted") for entry in accepting]
    codes = Counter(code for entry in records for code in dict.fromkeys(each.code for each in entry.warnings))
    page.table("warning-counts", "All warnings, accepted or not", "code records", codes.most_common())
    if unaccepted := [entry for entry in records if entry._has_unaccepted]:
        days = on_days(entry.fixing.date for entry in unaccepted)
        page.attention.append(f"Records were made with warnings that nobody accepted, {days}.")
    if with_messages:
        told = [(e.fixing.date, e.record, each.code, each.message) for e in records for each in e.warnings]
        page.table("warnings", "Every warning", "date record code message", told, shown=0)


def _add_approvals(page: Page, entries: Sequence[Entry]) -> None:
    approvable = [entry for entry in entries if entry.action in (PUBLISHED, CORRECTED) or entry.approved_by]
    records = list({entry.record: entry for entry in approvable}.values())
    rows = [
        (group[0].by, group[0].approved_by or "nobody", len(group), sum(bool(entry.digest) for entry in group))
        for group in _grouped(records, lambda entry: (entry.by, entry.approved_by))
    ]
    note = (
        "Of publications, corrections and any other record that names an approver. "
        "Names are as recorded, and are not authenticated."
    )
    page.table("approvals", "Approvals", "by approved_by records with_digest", rows, note)
    listed = [(e.fixing.date, e.record, e.by, e.approved_by, e.digest, _moment(e.at), e.clock) for e in records]
    page.table("records", "Every approval", "date record by approved_by digest at clock", listed, shown=0)
    if own := [entry.fixing.date for entry in records if fold(entry.approved_by) == fold(entry.by)]:
        page.attention.append(f"The approver had the operator's own name {on_days(own)}.")
