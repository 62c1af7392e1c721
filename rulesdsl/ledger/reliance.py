"""Warnings that published fixings rely on others, which are being delayed, withdrawn or declared No Fix."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta

from rulesdsl.engine.warnings.notices import some_days
from rulesdsl.ledger.records import DETERMINED, Identity, Journal, identity, in_force, stored_identity
from rulesdsl.ledger.requests import first_of
from rulesdsl.output.results import Fixing
from rulesdsl.problems import Problem, warning


def readers_of_the_day(journal: Journal, day: date, fixings: Collection[Fixing]) -> Iterator[Problem]:
    """A warning if other fixings of the same day were published from one of these."""
    gone = set(map(identity, fixings))
    by_record: dict[int, dict[Identity, Fixing]] = {}
    for each, entry in in_force(journal.entries(day, day)).items():
        if entry.action in DETERMINED and each not in gone:
            by_record.setdefault(entry.record, {})[each] = entry.fixing
    readers = []
    for number, published in by_record.items():
        if (explanation := journal.parts.read(journal.body(number)["explanation"])) is None:
            continue  # that is for `verify` to report
        for explained in explanation["fixings"]:
            reader = published.get(stored_identity(day, explained))
            read = {stored_identity(date.fromisoformat(each["date"]), each) for each in explained["fixings_read"]}
            if reader and not read.isdisjoint(gone):
                readers.append(reader)
    if readers:
        message = f"These fixings went into what is published for {first_of(readers)}, which stays in force."
        yield warning("relied-on", message, None, "Withdraw or correct that too.")


def readers_of_later_days(journal: Journal, day: date, fixings: Collection[Fixing]) -> Iterator[Problem]:
    """A warning if a later day was published from one of these."""
    gone = {(fixing.benchmark, str(day), tuple(fixing.key.values())) for fixing in fixings}
    later = in_force(journal.entries(day + timedelta(1))).values()
    days = set()
    for number, own_day in {entry.record: entry.fixing.date for entry in later if entry.action in DETERMINED}.items():
        history = journal.blob(journal.body(number)["evidence"])["history"]
        if any((name, when, tuple(key)) in gone for name, when, key, _, _ in history):
            days.add(own_day)
    if days:
        message = f"The records of {some_days(days)} read these fixings, and keep the values that they read."
        yield warning("relied-on", message, None, "Withdraw or correct those days too.")
