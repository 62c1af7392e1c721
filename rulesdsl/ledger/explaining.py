"""The explanations that a ledger stored, put together for the entries asked about."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from rulesdsl.auditing.explanation.correction import correction_of
from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.ledger.records import CORRECTED, DETERMINED, Entry, Identity, Journal, identity, in_force
from rulesdsl.ledger.replaying import engine_warnings
from rulesdsl.ledger.requests import told
from rulesdsl.output.listing import text_of
from rulesdsl.output.results import label_of
from rulesdsl.problems import refusal, warning


def explanation_of(journal: Journal, entries: Sequence[Entry], standing: Sequence[Entry]) -> Explanation:
    """The stored explanation of these entries. `standing` are the errors that were recorded and not republished."""
    determined = [entry for entry in entries if entry.action in DETERMINED]
    notes = [
        f"{label_of(e.fixing)} was {e.action} in record {e.record} by {e.by}: {e.reason}"
        for e in entries
        if e.action not in DETERMINED
    ]
    if not determined:
        raise refusal(
            "not-published", notes[0], None, "No determination stands behind it. See `rulesdsl ledger revisions`."
        )
    stored = _Stored(journal)
    documents = {record: stored.document(record) for record in sorted({entry.record for entry in determined})}
    fixings = []
    shown: dict[int, list[Any]] = {record: [] for record in documents}
    for entry in determined:
        if (fixing := stored.fixing(entry)) is None:
            continue
        if entry.action == CORRECTED:
            replaces = text_of(entry.replaces) or None
            fixing["correction"] = correction_of(stored.replaced(entry), fixing, entry.record, replaces)
        fixings.append(fixing)
        shown[entry.record].append(fixing)
    records = {f"Record {entry.record}": _provenance(entry) for entry in determined}
    warnings = {each["message"]: each for document in documents.values() for each in document["warnings"]}
    for entry in {entry.record: entry for entry in determined}.values():
        for each in entry.warnings:
            warnings.setdefault(each.message, {"code": each.code, "message": each.message, "remedy": ""})
    warnings |= {note: {"code": "not-published", "message": note, "remedy": ""} for note in notes}
    for e in standing:
        note = (
            f"Record {e.record} holds an error in {label_of(e.fixing)}, which would have been {told(e.fixing)} "
            f"({e.reason}). It was not republished: {e.ruling}."
        )
        records[f"Error in {label_of(e.fixing)}, record {e.record}"] = note
        warnings[note] = {"code": "error-stands", "message": note, "remedy": ""}
    for changed in engine_warnings(journal, determined):
        warnings[changed.message] = {"code": changed.code, "message": changed.message, "remedy": changed.remedy}
    latest = list(documents.values())[-1]
    data = {
        **latest,
        "fixings": fixings,
        "inputs": _counts(documents, shown, latest),
        "record": records,
        "warnings": list(warnings.values()),
    }
    problems = (warning(each["code"], each["message"], None, each["remedy"]) for each in warnings.values())
    return Explanation(data, tuple(problems))


class _Stored:
    """The explanations of one day's records. Each is read once, however many of its fixings are asked for."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self.document = cache(lambda record: journal.blob(journal.body(record)["explanation"]))
        self._fixings = cache(self._fixings_in)
        self._revisions = cache(self._revisions_on)

    def fixing(self, entry: Entry) -> dict[str, Any] | None:
        _, benchmark, key = identity(entry.fixing)
        return self._fixings(entry.record).get((benchmark, key))

    def replaced(self, entry: Entry) -> dict[str, Any] | None:
        """The explanation of what was in force before this entry, if a determination stood behind that."""
        revisions = self._revisions(entry.fixing.date)[identity(entry.fixing)]
        before = in_force(each for each in revisions if each.record < entry.record).get(identity(entry.fixing))
        if before is None or before.action not in DETERMINED:
            return None
        return self.fixing(before)

    def _fixings_in(self, record: int) -> dict[tuple[str, frozenset[tuple[str, str]]], dict[str, Any]]:
        return {(each["benchmark"], frozenset(each["key"].items())): each for each in self.document(record)["fixings"]}

    def _revisions_on(self, day: date) -> dict[Identity, list[Entry]]:
        found: dict[Identity, list[Entry]] = {}
        for entry in self._journal.entries(day, day):
            found.setdefault(identity(entry.fixing), []).append(entry)
        return found


def _counts(
    documents: Mapping[int, Any], shown: Mapping[int, Sequence[Any]], latest: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """A record counts the rows of all its fixings, and fewer may be `shown`. Each record had files of its own."""
    counts = []
    for record, document in documents.items():
        rows = [row for each in shown[record] for row in each["rows"]]
        if document is latest:
            rows += latest["other_rows"]
        listed = Counter({row["id"]: row["input"] for row in rows}.values())
        counts += [
            {**each, "listed": listed[each["input"]], "of_other_days_or_keys": each["rows"] - listed[each["input"]]}
            for each in document["inputs"]
        ]
    return counts


def _provenance(entry: Entry) -> str:
    text = f"{entry.action} at {entry.at.isoformat()} by {entry.by}"
    if entry.approved_by:
        text += f", approved by {entry.approved_by}"
    if entry.digest:
        text += f" (digest {entry.digest})"
    if entry.late:
        text += ", late"
    if entry.decision:
        text += f", on the decision “{entry.decision}”"
    if entry.accepted:
        text += f", accepting {', '.join(entry.accepted)}"
    if entry.reason:
        text += f": {entry.reason}"
    return text
