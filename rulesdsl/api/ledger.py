"""For operators: the ledger of published fixings."""

import calendar
import datetime
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from attrs import frozen

from rulesdsl.api.requests import Moment, as_moment, determining, make_request
from rulesdsl.api.rulebooks import Overrides, PathLike, load
from rulesdsl.api.supply import Day, Key, ReadOptions, Supply, Tables, as_day, day_range
from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.engine.jobs import Progress
from rulesdsl.engine.selection import matches, no_match
from rulesdsl.ledger import correcting, publishing
from rulesdsl.ledger.explaining import explanation_of
from rulesdsl.ledger.records import (
    CORRECTED,
    DELAYED,
    STANDS,
    Entry,
    Journal,
    entries_of,
    in_force,
    in_zone_of,
    is_known,
)
from rulesdsl.ledger.requests import Draft, Request
from rulesdsl.ledger.store import Overtaken, Store
from rulesdsl.ledger.verification import Verification, verify
from rulesdsl.problems import Problem, refusal, suggest


@frozen
class Receipt:
    """What an action recorded. If there was nothing to record, `entries` is empty and `head` is None."""

    entries: tuple[Entry, ...]
    head: str | None  # the new record's hash
    warnings: tuple[Problem, ...]


class Ledger:
    """One SQLite file, made by the first action that records something. Each method is the command of its name."""

    def __init__(self, path: PathLike) -> None:
        self._store = Store(Path(path))

    def publish(
        self,
        rulebook: PathLike,
        data: PathLike | Tables | None = None,
        *,
        date: Day,
        key: Key | None = None,
        approved_by: str | None = None,
        accept_placeholders: bool = False,
        accept_gaps: bool = False,
        now: Moment | None = None,
        sample: bool = False,
        inputs: Tables | None = None,
        overrides: Overrides | None = None,
        read: ReadOptions | None = None,
    ) -> Receipt:
        """Determines a day, or one key of it, and stores all that explains and replays it."""
        request = make_request(
            rulebook,
            date,
            key,
            now,
            reason=None,
            approved_by=approved_by,
            accept_placeholders=accept_placeholders,
            accept_gaps=accept_gaps,
        )
        determine = determining(request, Supply.of(rulebook, data, sample, inputs, read), overrides)
        return self._record(request, partial(publishing.publish, determine=determine), may_be_new=True)

    def correct(
        self,
        rulebook: PathLike,
        data: PathLike | Tables | None = None,
        *,
        date: Day,
        reason: str,
        key: Key | None = None,
        approved_by: str | None = None,
        accept_placeholders: bool = False,
        now: Moment | None = None,
        sample: bool = False,
        inputs: Tables | None = None,
        overrides: Overrides | None = None,
        read: ReadOptions | None = None,
    ) -> Receipt:
        """Determines a published day again, records each error, and republishes as the rulebook's policy says."""
        request = make_request(
            rulebook, date, key, now, reason, approved_by=approved_by, accept_placeholders=accept_placeholders
        )
        determine = determining(request, Supply.of(rulebook, data, sample, inputs, read), overrides)
        return self._record(request, partial(correcting.correct, determine=determine))

    def delay(
        self,
        rulebook: PathLike,
        data: PathLike | Tables | None = None,
        *,
        date: Day,
        reason: str,
        key: Key | None = None,
        now: Moment | None = None,
        sample: bool = False,
        inputs: Tables | None = None,
        read: ReadOptions | None = None,
    ) -> Receipt:
        """Holds fixings back from `publish`. Data is needed only where an input lists the keys, as a panel does."""
        request = make_request(rulebook, date, key, now, reason)
        listing = {dimension.listed_in for dimension in request.rulebook.dimensions.values() if dimension.listed_in}
        supply = Supply.of(rulebook, data, sample, inputs, read) if listing else Supply(None, {}, {})
        panels = supply.read(request.rulebook, only=listing)
        return self._record(request, partial(publishing.delay, inputs=panels), may_be_new=True)

    def release(
        self,
        rulebook: PathLike,
        data: PathLike | Tables | None = None,
        *,
        date: Day,
        reason: str,
        key: Key | None = None,
        no_fix: bool = False,
        approved_by: str | None = None,
        accept_placeholders: bool = False,
        accept_gaps: bool = False,
        now: Moment | None = None,
        sample: bool = False,
        inputs: Tables | None = None,
        overrides: Overrides | None = None,
        read: ReadOptions | None = None,
    ) -> Receipt:
        """Publishes delayed fixings from the data, or declares them No Fix."""
        request = make_request(
            rulebook,
            date,
            key,
            now,
            reason,
            approved_by=approved_by,
            accept_placeholders=accept_placeholders,
            accept_gaps=accept_gaps,
        )
        if no_fix:
            return self._record(request, publishing.declare_no_fix)
        determine = determining(request, Supply.of(rulebook, data, sample, inputs, read), overrides)
        return self._record(request, partial(publishing.release, determine=determine))

    def values(
        self,
        rulebook: PathLike | None = None,
        *,
        date: Day | None = None,
        start: Day | None = None,
        end: Day | None = None,
        key: Key | None = None,
        as_of: Moment | None = None,
    ) -> tuple[Entry, ...]:
        """The entries in force, or those that were at a given time."""
        entries = self.revisions(rulebook, date=date, start=start, end=end, key=key)
        return tuple(
            sorted(in_force(entries, as_moment(as_of, as_day(date))).values(), key=lambda entry: entry.fixing.date)
        )

    def revisions(
        self,
        rulebook: PathLike | None = None,
        *,
        date: Day | None = None,
        start: Day | None = None,
        end: Day | None = None,
        key: Key | None = None,
    ) -> tuple[Entry, ...]:
        """Every entry, in the order of recording."""
        days = day_range(date, start, end)
        return _with_key(self._journal(rulebook).entries(*days), key or {}, date or "these days")

    def export(
        self,
        rulebook: PathLike | None = None,
        *,
        date: Day | None = None,
        start: Day | None = None,
        end: Day | None = None,
        key: Key | None = None,
        now: Moment | None = None,
    ) -> tuple[Entry, ...]:
        """The entries in force that may be shown to the public: none that is delayed or still under embargo."""
        moment = as_moment(now, as_day(date)) or datetime.datetime.now(datetime.UTC)
        entries = self.values(rulebook, date=date, start=start, end=end, key=key, as_of=moment)
        return tuple(
            e
            for e in entries
            if e.action != DELAYED and not e._private and (e.fixing.publish_at or e.at) <= in_zone_of(moment, e.at)
        )

    def errors(self, rulebook: PathLike | None = None, *, quarter: str) -> tuple[Entry, ...]:
        """The errors in the fixings of a quarter, such as "2024Q2", whether republished or not."""
        if not (parts := re.fullmatch(r"([1-9][0-9]{3})-?[Qq]([1-4])", quarter)):
            raise refusal("bad-usage", f"`{quarter}` is not a quarter.", None, "Write it as 2024Q2.")
        year, last_month = int(parts[1]), 3 * int(parts[2])
        _, last_day = calendar.monthrange(year, last_month)
        start, end = datetime.date(year, last_month - 2, 1), datetime.date(year, last_month, last_day)
        entries = self.revisions(rulebook, start=start, end=end)
        return tuple(entry for entry in entries if entry.action in (CORRECTED, STANDS))

    def explain(
        self, rulebook: PathLike | None = None, *, date: Day, key: Key | None = None, as_of: Moment | None = None
    ) -> Explanation:
        """The explanation that was stored with the values in force."""
        day = as_day(date)
        journal = self._journal(rulebook)
        revisions = _with_key(journal.entries(day, day), key or {}, date)
        moment = as_moment(as_of, day)
        if not (entries := list(in_force(revisions, moment).values())):
            raise refusal(
                "not-published", f"The ledger has no fixing of {date}.", None, "See `rulesdsl ledger values`."
            )
        return explanation_of(journal, entries, [e for e in revisions if e.action == STANDS and is_known(e, moment)])

    def verify(self, *, head: str | None = None, progress: Progress | None = None) -> Verification:
        """Checks the chain and replays every determination. `head` is a hash that was kept elsewhere."""
        return verify(self._store, head, progress)

    def backup(self, target: PathLike) -> None:
        """Copies the ledger to a new file."""
        self._store.copy_to(Path(target))

    def _journal(self, rulebook: PathLike | None) -> Journal:
        """The records of a rulebook, given by id or path. With None, those of the ledger's only rulebook."""
        ids = self._store.rulebooks()
        if rulebook is None and len(ids) < 2:
            return Journal(self._store, next(iter(ids), ""))
        id = str(rulebook)
        if rulebook is not None and rulebook not in ids and Path(rulebook).exists():
            id = load(rulebook).id
        if id not in ids:
            message = f"The ledger has no record of `{id}`." if rulebook else "The ledger holds several rulebooks."
            raise refusal("bad-usage", message, None, suggest(id if rulebook else "", ids))
        return Journal(self._store, id)

    def _record(self, request: Request, act: Callable[[Journal, Request], Draft], may_be_new: bool = False) -> Receipt:
        # The work is done without a lock, and done again if the journal has moved on.
        while True:
            journal = Journal(self._store, request.rulebook.id, may_be_new)
            body, blobs, warnings = act(journal, request)
            if body is None:
                return Receipt((), None, tuple(warnings))
            try:
                row = self._store.append(journal.id, str(request.day), body, blobs, journal.last_number)
            except Overtaken:
                continue
            return Receipt(tuple(entries_of(row, body)), row.hash, tuple(warnings))


def _with_key(entries: list[Entry], key: Key, days: object) -> tuple[Entry, ...]:
    chosen = tuple(entry for entry in entries if matches(key, entry.fixing.benchmark, entry.fixing.key))
    if entries and not chosen:
        raise no_match(key, ((entry.fixing.benchmark, entry.fixing.key) for entry in entries), days)
    return chosen
