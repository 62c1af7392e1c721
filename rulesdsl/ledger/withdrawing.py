"""Taking back fixings that are still under embargo."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta

from attrs import evolve

from rulesdsl.engine.warnings.notices import some_days
from rulesdsl.ledger import records as r
from rulesdsl.ledger.records import Entry, Journal
from rulesdsl.ledger.requests import Draft, Request, body_of, current
from rulesdsl.ledger.store import FORMAT
from rulesdsl.output.results import label_of
from rulesdsl.problems import Problem, refusal, warning


def withdraw(journal: Journal, request: Request) -> Draft:
    """Drafts a record after which the requested fixings are as if never published. Refuses if one is out already."""
    published = [entry for entry in current(journal, request).values() if entry.action in r.DETERMINED]
    if not published:
        message = f"Nothing of {request.day} with these keys is published."
        raise refusal("not-published", message, None, "See `rulesdsl ledger values`.")
    entries = []
    for entry in published:
        fixing = entry.fixing
        if fixing.publish_at is None or request.now >= fixing.publish_at:
            state = f"came out of embargo at {fixing.publish_at}" if fixing.publish_at else "has no embargo"
            remedy = "Nothing was changed. Narrow the keys, or record an error with `rulesdsl correct`."
            raise refusal("not-under-embargo", f"{label_of(fixing)} of {fixing.date} {state}.", None, remedy)
        entries.append(r.restated(evolve(entry, action=r.WITHDRAWN)))
    warnings = list(_later_readers(journal, request.day, published))
    return Draft(body_of("withdraw", request, entries), {}, warnings, format=FORMAT)


def _later_readers(journal: Journal, day: date, withdrawn: Collection[Entry]) -> Iterator[Problem]:
    """A warning if a later day was published from one of these."""
    gone = {(entry.fixing.benchmark, str(day), tuple(entry.fixing.key.values())) for entry in withdrawn}
    later = r.in_force(journal.entries(day + timedelta(1))).values()
    days = set()
    for number, own_day in {entry.record: entry.fixing.date for entry in later if entry.action in r.DETERMINED}.items():
        history = journal.blob(journal.body(number)["evidence"])["history"]
        if any((name, when, tuple(key)) in gone for name, when, key, _, _ in history):
            days.add(own_day)
    if days:
        message = f"The records of {some_days(days)} read these fixings, and keep the values that they read."
        yield warning("relied-on", message, None, "Withdraw or correct those days too.")
