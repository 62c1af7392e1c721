"""Taking back fixings that are still under embargo."""

from attrs import evolve

from rulesdsl.ledger import records as r
from rulesdsl.ledger.records import Journal
from rulesdsl.ledger.reliance import readers_of_later_days, readers_of_the_day
from rulesdsl.ledger.requests import Draft, Request, body_of, current
from rulesdsl.ledger.store import FORMAT
from rulesdsl.output.results import label_of
from rulesdsl.problems import refusal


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
    fixings = [entry.fixing for entry in published]
    warnings = [
        *readers_of_the_day(journal, request.day, fixings),
        *readers_of_later_days(journal, request.day, fixings),
    ]
    return Draft(body_of("withdraw", request, entries), {}, warnings, format=FORMAT)
