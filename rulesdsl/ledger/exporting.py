"""What may be shown to the public at a given time."""

from collections.abc import Sequence
from datetime import datetime
from itertools import chain, islice

from rulesdsl.ledger import records as r
from rulesdsl.ledger.records import Entry, Journal
from rulesdsl.output.listing import Listing, as_csv
from rulesdsl.problems import Problem

_USUAL_DAYS = 30  # the latest that were published, which show what an ordinary day is like


class Release(tuple[Entry, ...]):
    """The entries of a release file, with the `warnings` about it."""

    warnings: tuple[Problem, ...]
    _listing: Listing
    _left_out: int  # the delayed fixings that it does not list

    def to_csv(self) -> str:
        """The release file, as `ledger export` writes it."""
        return as_csv(self._listing)


def released(in_force: Sequence[Entry], now: datetime, since: datetime | None) -> list[Entry]:
    """The entries that are public by `now`, and became so after `since`. A delay is public once it is recorded.

    A time with no offset takes that of the embargo's end, since the clocks may have changed after the recording.
    """
    found = []
    for entry in in_force:
        public_from = entry.public_from or entry.at
        if entry._private or public_from > r.in_zone_of(now, public_from):
            continue
        if since is None or public_from > r.in_zone_of(since, public_from):
            found.append(entry)
    return found


def usual_entries(journal: Journal) -> list[Entry]:
    """Entries with the columns of an ordinary day's file: those of the benchmarks with the shortest embargo."""

    def days_of_embargo(entry: Entry) -> int:
        fixing = entry.fixing
        return (fixing.publish_at.date() - fixing.date).days if fixing.publish_at else 0

    days = (list(filter(_is_for_the_public, entries)) for entries in journal.days_backwards())
    latest = islice(filter(None, days), _USUAL_DAYS)
    public = sorted(chain.from_iterable(latest), key=lambda entry: entry.record)
    shortest = min(map(days_of_embargo, public), default=0)
    soonest = {entry.fixing.benchmark for entry in public if days_of_embargo(entry) == shortest}
    return [entry for entry in public if entry.fixing.benchmark in soonest]


def _is_for_the_public(entry: Entry) -> bool:
    return entry.action in r.DETERMINED and not entry._private
