"""For operators: the ledger of published fixings."""

import datetime
import re
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TypeAlias
from zoneinfo import ZoneInfo

from attrs import frozen

from rulesdsl.api.rulebooks import Overrides, PathLike, load, spelled
from rulesdsl.api.supply import Day, Key, ReadOptions, Supply, Tables, as_day, day_range
from rulesdsl.data.calendars import Calendar
from rulesdsl.engine.days import choose_days
from rulesdsl.engine.jobs import Progress
from rulesdsl.engine.selection import matches, no_match, spelled_out
from rulesdsl.engine.space import Space
from rulesdsl.ledger import actions
from rulesdsl.ledger.determination import Determination
from rulesdsl.ledger.records import CORRECTED, DELAYED, STANDS, Book, Entry, entries_of, in_force, in_zone_of
from rulesdsl.ledger.store import Overtaken, Store
from rulesdsl.ledger.verification import Verification, verify
from rulesdsl.ledger.views import explanation_of
from rulesdsl.problems import Problem, refusal, suggest
from rulesdsl.reports.explanation.explanation import Explanation

Moment: TypeAlias = datetime.datetime | str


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
        now: Moment | None = None,
        sample: bool = False,
        inputs: Tables | None = None,
        overrides: Overrides | None = None,
        read: ReadOptions | None = None,
    ) -> Receipt:
        """Determines a day, or one key of it, and stores all that explains and replays it."""
        order = _order(rulebook, date, key, now, None, approved_by, accept_placeholders)
        determine = _determining(rulebook, order, Supply.of(rulebook, data, sample, inputs, read), overrides)
        return self._record(order, partial(actions.publish, determine=determine), may_be_new=True)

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
        order = _order(rulebook, date, key, now, reason, approved_by, accept_placeholders)
        determine = _determining(rulebook, order, Supply.of(rulebook, data, sample, inputs, read), overrides)
        return self._record(order, partial(actions.correct, determine=determine))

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
        order = _order(rulebook, date, key, now, reason)
        listing = {dimension.listed_in for dimension in order.rulebook.dimensions.values() if dimension.listed_in}
        tables = (
            Supply.of(rulebook, data, sample, inputs, read).read(order.rulebook, only=listing).tables if listing else {}
        )
        return self._record(order, partial(actions.delay, space=Space(order.rulebook, tables)), may_be_new=True)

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
        now: Moment | None = None,
        sample: bool = False,
        inputs: Tables | None = None,
        overrides: Overrides | None = None,
        read: ReadOptions | None = None,
    ) -> Receipt:
        """Publishes delayed fixings from the data, or declares them No Fix."""
        order = _order(rulebook, date, key, now, reason, approved_by, accept_placeholders)
        if no_fix:
            return self._record(order, actions.declare_no_fix)
        determine = _determining(rulebook, order, Supply.of(rulebook, data, sample, inputs, read), overrides)
        return self._record(order, partial(actions.release, determine=determine))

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
        return tuple(sorted(in_force(entries, _moment(as_of)).values(), key=lambda entry: entry.fixing.date))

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
        entries = self._book(rulebook).entries(*days)
        chosen = tuple(entry for entry in entries if matches(key or {}, entry.fixing.benchmark, entry.fixing.key))
        if entries and not chosen:
            raise no_match(
                key or {}, ((entry.fixing.benchmark, entry.fixing.key) for entry in entries), date or "these days"
            )
        return chosen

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
        moment = _moment(now) or datetime.datetime.now(datetime.UTC)
        entries = self.values(rulebook, date=date, start=start, end=end, key=key, as_of=moment)
        return tuple(
            e for e in entries if e.action != DELAYED and (e.fixing.publish_at or e.at) <= in_zone_of(moment, e.at)
        )

    def errors(self, rulebook: PathLike | None = None, *, quarter: str) -> tuple[Entry, ...]:
        """The errors in the fixings of a quarter, such as "2024Q2", whether republished or not."""
        if not (parts := re.fullmatch(r"([1-9][0-9]{3})-?[Qq]([1-4])", quarter)):
            raise refusal("bad-usage", f"`{quarter}` is not a quarter.", None, "Write it as 2024Q2.")
        year, month = int(parts[1]), 3 * int(parts[2])
        entries = self.revisions(
            rulebook, start=datetime.date(year, month - 2, 1), end=datetime.date(year, month, 30 + (month in (3, 12)))
        )
        return tuple(entry for entry in entries if entry.action in (CORRECTED, STANDS))

    def explain(
        self, rulebook: PathLike | None = None, *, date: Day, key: Key | None = None, as_of: Moment | None = None
    ) -> Explanation:
        """The explanation that was stored with the values in force."""
        if not (entries := self.values(rulebook, date=date, key=key, as_of=as_of)):
            raise refusal(
                "not-published", f"The ledger has no fixing of {date}.", None, "See `rulesdsl ledger values`."
            )
        return explanation_of(self._book(rulebook), entries)

    def verify(self, *, head: str | None = None, progress: Progress | None = None) -> Verification:
        """Checks the chain and replays every determination. `head` is a hash that was kept elsewhere."""
        return verify(self._store, head, progress)

    def backup(self, target: PathLike) -> None:
        """Copies the ledger to a new file."""
        self._store.copy_to(Path(target))

    def _book(self, rulebook: PathLike | None) -> Book:
        ids = self._store.rulebooks()
        if rulebook is None and len(ids) < 2:
            return Book(self._store, next(iter(ids), ""))
        id = str(rulebook) if rulebook is None or rulebook in ids or not Path(rulebook).exists() else load(rulebook).id
        if id not in ids:
            message = f"The ledger has no record of `{id}`." if rulebook else "The ledger holds several rulebooks."
            raise refusal("bad-usage", message, None, suggest(id if rulebook else "", ids))
        return Book(self._store, id)

    def _record(
        self, order: actions.Order, act: Callable[[Book, actions.Order], actions.Draft], may_be_new: bool = False
    ) -> Receipt:
        # The work is done without a lock, and done again if the book has moved on.
        while True:
            book = Book(self._store, order.rulebook.id, may_be_new)
            body, blobs, warnings = act(book, order)
            if body is None:
                return Receipt((), None, tuple(warnings))
            try:
                row = self._store.append(book.id, str(order.day), body, blobs, book.last_number)
            except Overtaken:
                continue
            return Receipt(tuple(entries_of(row, body)), row.hash, tuple(warnings))


def _order(
    rulebook: PathLike,
    date: Day,
    key: Key | None,
    now: Moment | None,
    reason: str | None,
    approved_by: str | None = None,
    accept_placeholders: bool = False,
) -> actions.Order:
    compiled = load(rulebook)
    (day,) = choose_days(compiled, Calendar(compiled.calendar, compiled.time_zone), {}, {}, as_day(date), as_day(date))
    zone = ZoneInfo(compiled.time_zone)
    moment = _moment(now, day) or datetime.datetime.now(zone).replace(microsecond=0)
    moment = (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(zone)
    if moment.date() < day:
        raise refusal(
            "bad-usage", f"{day} has not begun: it is {moment:%Y-%m-%d %H:%M} in {zone.key}.", None, "Check the date."
        )
    if reason is not None and not reason.strip():
        raise refusal("bad-usage", "The reason is blank.", None, "Say what happened, with --reason TEXT.")
    if "benchmark" in (key or {}):
        raise refusal("bad-usage", "A rulebook's benchmarks are published together.", None, "Choose by a dimension.")
    return actions.Order(
        compiled, day, spelled_out(compiled, key or {}), moment, reason or "", approved_by or "", accept_placeholders
    )


def _determining(
    rulebook: PathLike, order: actions.Order, supply: Supply, overrides: Overrides | None
) -> actions.Determine:
    tables = supply.read(order.rulebook)

    def determine(book: Book, inherited: Mapping[str, str]) -> Determination:
        from rulesdsl.compiler.overrides import override

        given = spelled(overrides)
        settings = {name: text for name, text in inherited.items() if name.partition(".")[0] not in given} | given
        return Determination(override(order.rulebook, settings), settings, tables, book, order.day)

    return determine


def _moment(moment: Moment | None, day: datetime.date | None = None) -> datetime.datetime | None:
    """With a day, a time alone will do."""
    if moment is None or isinstance(moment, datetime.datetime):
        return moment
    try:
        if ":" not in moment:
            raise ValueError
        return datetime.datetime.fromisoformat(f"{day}T{moment}" if day and re.match(r"\d\d:", moment) else moment)
    except (ValueError, TypeError):
        raise refusal(
            "bad-usage",
            f"`{moment}` is not a time.",
            None,
            "Write it as 2024-04-01T11:15:00, with or without an offset.",
        ) from None
