"""A ledger's entries as tables, and its stored explanations."""

from collections.abc import Mapping, Sequence
from typing import Any

from rulesdsl.ledger.records import DELAYED, WITHDRAWN, Book, Entry
from rulesdsl.problems import refusal, warning
from rulesdsl.reports.explanation.explanation import Explanation
from rulesdsl.reports.listing import Cell, Listing
from rulesdsl.reports.reconciliation import size_of
from rulesdsl.reports.results import label_of

# `*` stands for the rulebook's further columns.
_COLUMNS = {
    "values": "value level status * publish_at record reason",
    "release": "value level status * publish_at",  # no reason, which may quote figures that are withheld
    "revisions": "record at action value level replaces size unit by approved_by ruling reason",
    "errors": "record at replaces value size unit action ruling reason",
}


def listing_of(entries: Sequence[Entry], view: str) -> Listing:
    columns = _COLUMNS[view].split()
    dimensions = list(
        dict.fromkeys(name for e in sorted(entries, key=lambda e: -len(e.fixing.key)) for name in e.fixing.key)
    )
    further = list(dict.fromkeys(name for entry in entries for name in entry.fixing.columns))
    names = [name for column in columns for name in (further if column == "*" else [column])]

    def row(entry: Entry) -> list[Cell]:
        fixing = entry.fixing
        cells: dict[str, Cell] = {name: getattr(entry, name) for name in columns if hasattr(entry, name)}
        cells |= {"value": fixing.value, "level": fixing.level, "publish_at": fixing.publish_at}
        cells["unit"] = None if entry.size is None else size_of(entry._unit, None, None)[1]
        if "action" not in columns:
            cells["reason"] = entry.reason if entry.action == DELAYED else fixing.reason
        own = [
            [fixing.columns.get(name) for name in further] if column == "*" else [cells[column]] for column in columns
        ]
        return [
            fixing.date,
            fixing.benchmark,
            *map(fixing.key.get, dimensions),
            *(cell for part in own for cell in part),
        ]

    return Listing(["date", "benchmark", *dimensions, *names], list(map(row, entries)))


def explanation_of(book: Book, entries: Sequence[Entry]) -> Explanation:
    determined = [entry for entry in entries if entry.action not in (DELAYED, WITHDRAWN)]
    notes = [
        f"{label_of(e.fixing)} was {e.action} in record {e.record} by {e.by}: {e.reason}"
        for e in entries
        if e.action in (DELAYED, WITHDRAWN)
    ]
    if not determined:
        raise refusal(
            "not-published", f"{notes[0]}", None, "No determination stands behind it. See `rulesdsl ledger revisions`."
        )
    documents: Mapping[int, Any] = {
        n: book.blob(book.body(n)["explanation"]) for n in sorted({e.record for e in determined})
    }
    fixings = [
        each
        for entry in determined
        for each in documents[entry.record]["fixings"]
        if (each["benchmark"], each["key"]) == (entry.fixing.benchmark, entry.fixing.key)
    ]
    records = {f"Record {entry.record}": _told(entry) for entry in determined}
    warnings = {each["message"]: each for document in documents.values() for each in document["warnings"]}
    warnings |= {note: {"code": "not-published", "message": note, "remedy": ""} for note in notes}
    latest = list(documents.values())[-1]
    data = {**latest, "fixings": fixings, "record": records, "warnings": list(warnings.values())}
    return Explanation(data, tuple(warning(each["code"], each["message"]) for each in warnings.values()))


def _told(entry: Entry) -> str:
    approved, reason = (
        f", approved by {entry.approved_by}" * bool(entry.approved_by),
        f": {entry.reason}" * bool(entry.reason),
    )
    return f"{entry.action} at {entry.at.isoformat()} by {entry.by}{approved}{reason}"
