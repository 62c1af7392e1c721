"""For operators: the ledger of published fixings."""

import calendar
import datetime
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from rulesdsl.api.requests import Moment, as_moment, determining, make_request
from rulesdsl.api.rulebooks import Overrides, PathLike, load
from rulesdsl.api.supply import Day, Key, ReadOptions, Supply, Tables, as_day, day_range
from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.compiler.files import bundled_ids
from rulesdsl.engine.jobs import Progress
from rulesdsl.engine.selection import matches, no_match
from rulesdsl.graph.rulebook import Rulebook
from rulesdsl.ledger import correcting, publishing, withdrawing
from rulesdsl.ledger.evidence import rulebook_of
from rulesdsl.ledger.explaining import explanation_of
from rulesdsl.ledger.exporting import Release, released, usual_entries
from rulesdsl.ledger.recording import Receipt, record
from rulesdsl.ledger.records import CORRECTED, DELAYED, DETERMINED, STANDS, Entry, Journal, in_force, is_known
from rulesdsl.ledger.store import Store
from rulesdsl.ledger.strictness import Codes, Strictness
from rulesdsl.ledger.verification import Verification, verify
from rulesdsl.ledger.views import Layout, listing_of
from rulesdsl.output.results import ResultColumns
from rulesdsl.problems import Problem, refusal, suggest, warning


class Ledger:
    """One SQLite file. Each method is the command of its name."""

    def __init__(self, path: PathLike) -> None:
        self._store = Store(Path(path))

    def init(self) -> None:
        """Makes the ledger, with no records."""
        self._store.start()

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
        strict: bool = False,
        accept: Codes = (),
        digest: str | None = None,
        reason: str | None = None,
    ) -> Receipt:
        """Determines a day, or one key of it, and stores all that explains and replays it."""
        request = make_request(
            rulebook,
            date,
            key,
            now,
            reason,
            approved_by=approved_by,
            accept_placeholders=accept_placeholders,
            accept_gaps=accept_gaps,
            strict=strict,
            accept=accept,
            digest=digest,
        )
        determine = determining(request, Supply.of(rulebook, data, sample, inputs, read), overrides)
        return record(self._store, request, partial(publishing.publish, determine=determine), may_be_new=True)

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
        strict: bool = False,
        accept: Codes = (),
        digest: str | None = None,
        decision: str | None = None,
    ) -> Receipt:
        """Determines a published day again, records each error, and republishes as the rulebook's policy says."""
        request = make_request(
            rulebook,
            date,
            key,
            now,
            reason,
            approved_by=approved_by,
            accept_placeholders=accept_placeholders,
            strict=strict,
            accept=accept,
            digest=digest,
            decision=decision,
        )
        determine = determining(request, Supply.of(rulebook, data, sample, inputs, read), overrides)
        return record(self._store, request, partial(correcting.correct, determine=determine))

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
        strict: bool = False,
        accept: Codes = (),
    ) -> Receipt:
        """Holds fixings back from `publish`. Data is needed only where an input lists the keys, as a panel does."""
        request = make_request(rulebook, date, key, now, reason, strict=strict, accept=accept)
        listing = {dimension.listed_in for dimension in request.rulebook.dimensions.values() if dimension.listed_in}
        supply = Supply.of(rulebook, data, sample, inputs, read) if listing else Supply(None, {}, {})
        panels = supply.read(request.rulebook, only=listing)
        return record(self._store, request, partial(publishing.delay, inputs=panels), may_be_new=True)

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
        strict: bool = False,
        accept: Codes = (),
        digest: str | None = None,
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
            strict=strict,
            accept=accept,
            digest=digest,
        )
        if no_fix:
            return record(self._store, request, publishing.declare_no_fix)
        determine = determining(request, Supply.of(rulebook, data, sample, inputs, read), overrides)
        return record(self._store, request, partial(publishing.release, determine=determine))

    def withdraw(
        self,
        rulebook: PathLike,
        *,
        date: Day,
        reason: str,
        key: Key | None = None,
        now: Moment | None = None,
        strict: bool = False,
        accept: Codes = (),
    ) -> Receipt:
        """Takes back fixings that are still under embargo, so that they can be published or delayed afresh."""
        request = make_request(rulebook, date, key, now, reason, strict=strict, accept=accept)
        return record(self._store, request, withdrawing.withdraw)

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
        since: Moment | None = None,
        with_delayed: bool = False,
        strict: bool = False,
        accept: Codes = (),
    ) -> Release:
        """The entries in force that may be shown to the public: none that is private or still under embargo.

        With `since`, only those that became public after that time. `with_delayed` adds the delays.
        """
        moment = as_moment(now, as_day(date)) or datetime.datetime.now(datetime.UTC)
        entries = self.values(rulebook, date=date, start=start, end=end, key=key, as_of=moment)
        public = released(entries, moment, as_moment(since, as_day(date)))
        release = Release(entry for entry in public if with_delayed or entry.action != DELAYED)
        release._left_out = len(public) - len(release)
        release.warnings = () if release else (_nothing_to_release(date, start, end, since),)
        Strictness.of(strict, accept).enforce(release.warnings, None)
        has_figures = any(entry.action in DETERMINED for entry in release)
        layout = Layout.of(release) if has_figures else self._usual_layout(rulebook, release)
        release._listing = listing_of(release, "release", layout)
        return release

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
        if not in_force(revisions, moment):
            raise refusal(
                "not-published", f"The ledger has no fixing of {date}.", None, "See `rulesdsl ledger values`."
            )
        return explanation_of(journal, [entry for entry in revisions if is_known(entry, moment)])

    def verify(
        self, *, head: str | None = None, progress: Progress | None = None, after: str | None = None
    ) -> Verification:
        """Checks the chain and replays every determination, or those `after` a hash. `head` too was kept elsewhere."""
        return verify(self._store, head, progress, after)

    def backup(self, target: PathLike) -> Verification:
        """Copies the ledger to a new file, and checks every hash in the copy. It replays nothing."""
        self._store.copy_to(Path(target))
        return verify(Store(Path(target)), None, None, replays=False)

    def _rulebook(self, rulebook: PathLike | None) -> Rulebook | None:
        """The rulebook that is named, or else the one that the latest determination stored, if there is any."""
        if rulebook is not None and (Path(rulebook).exists() or rulebook in bundled_ids()):
            return load(rulebook)
        journal = self._journal(rulebook)
        for body in journal.bodies_backwards():
            if any(entry["action"] in DETERMINED for entry in body["entries"]):
                return rulebook_of(journal.blob(body["sources"]), {})
        return None

    def _usual_layout(self, rulebook: PathLike | None, entries: Sequence[Entry]) -> Layout:
        """The columns of a release file that has no figures to take them from, and only these entries."""
        if usual := usual_entries(self._journal(rulebook)):
            return Layout.of([*usual, *entries])
        if compiled := self._rulebook(rulebook):
            columns = ResultColumns.of(compiled)
            return Layout(columns.dimensions, columns.further)
        return Layout.of(entries)

    def _journal(self, rulebook: PathLike | None) -> Journal:
        """The records of a rulebook, given by id or path. With None, those of the ledger's only rulebook."""
        ids = self._store.rulebooks()
        if rulebook is None and len(ids) < 2:
            return Journal(self._store, next(iter(ids), ""))
        id = str(rulebook)
        if rulebook is not None and rulebook not in ids and Path(rulebook).exists():
            id = load(rulebook).id
        if ids and id not in ids:
            message = f"The ledger has no record of `{id}`." if rulebook else "The ledger holds several rulebooks."
            raise refusal("bad-usage", message, None, suggest(id if rulebook else "", ids))
        return Journal(self._store, id)


def _nothing_to_release(date: Day | None, start: Day | None, end: Day | None, since: Moment | None) -> Problem:
    message = "There is nothing to release"
    for word, limit in (("for", date), ("from", start), ("to", end), ("since", since)):
        if limit is not None:
            message += f" {word} {limit}"
    remedy = "What is delayed, private or under embargo is in `rulesdsl ledger values`."
    return warning("empty-release", f"{message}.", None, remedy)


def _with_key(entries: list[Entry], key: Key, days: object) -> tuple[Entry, ...]:
    chosen = tuple(entry for entry in entries if matches(key, entry.fixing.benchmark, entry.fixing.key))
    if entries and not chosen:
        raise no_match(key, ((entry.fixing.benchmark, entry.fixing.key) for entry in entries), days)
    return chosen
