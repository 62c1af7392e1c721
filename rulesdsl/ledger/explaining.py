"""The explanations that a ledger stored, put together for the entries asked about."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from attrs import evolve

from rulesdsl.auditing.explanation.correction import correction_of
from rulesdsl.auditing.explanation.explanation import Explanation
from rulesdsl.ledger.records import (
    CORRECTED,
    DETERMINED,
    STANDS,
    Entry,
    Identity,
    Journal,
    identity,
    in_force,
    not_withdrawn,
    standing,
)
from rulesdsl.ledger.replaying import engine_warnings
from rulesdsl.ledger.requests import told
from rulesdsl.output.diagnostics import problem_record
from rulesdsl.output.listing import text_of
from rulesdsl.output.results import label_of
from rulesdsl.problems import refusal, warning


def explanation_of(journal: Journal, revisions: Sequence[Entry]) -> Explanation:
    """The stored explanation of what is in force by these entries, which are of one day. Something must be."""
    entries = list(in_force(revisions).values())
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
            notes.append(
                f"{label_of(entry.fixing)} was corrected to No Fix in record {entry.record}, "
                f"whose inputs have no such fixing: {entry.reason}"
            )
            continue
        if entry.action == CORRECTED:
            fixing["correction"] = stored.correction(entry, fixing)
        fixings.append(fixing)
        shown[entry.record].append(fixing)
    added = [each for entry in {entry.record: entry for entry in determined}.values() for each in entry.warnings]
    added += [warning("not-published", note) for note in notes]
    for error in standing(revisions):
        note = f"{label_of(error.fixing)} has an error that stands."
        added.append(warning("error-stands", f"{note} See record {error.record}, at the end of the explanation."))
    added += [evolve(each, place=None) for each in engine_warnings(journal, determined)]
    warnings = {each["message"]: each for document in documents.values() for each in document["warnings"]}
    for problem in added:
        warnings.setdefault(problem.message, problem_record(problem))
    latest = list(documents.values())[-1]
    data = {
        **latest,
        "fixings": fixings,
        "inputs": _counts(documents, shown, latest),
        "record": _records(determined, documents) | _errors(revisions),
        "warnings": list(warnings.values()),
    }
    if rules := _rules(documents):
        data["rules"] = rules
    problems = (warning(each["code"], each["message"], None, each["remedy"]) for each in warnings.values())
    return Explanation(data, tuple(problems))


class _Stored:
    """The explanations of one day's records. Each is read once, however many of its fixings are asked for."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self.document = cache(lambda record: journal.blob(journal.body(record)["explanation"]))
        self._fixings = cache(self._fixings_in)
        self._texts = cache(self._texts_in)
        self._revisions = cache(self._revisions_on)

    def fixing(self, entry: Entry) -> dict[str, Any] | None:
        _, benchmark, key = identity(entry.fixing)
        return self._fixings(entry.record).get((benchmark, key))

    def correction(self, entry: Entry, fixing: dict[str, Any]) -> dict[str, Any]:
        """How a corrected entry, whose explanation is `fixing`, differs from what was in force before it."""
        revisions = self._revisions(entry.fixing.date)[identity(entry.fixing)]
        before = in_force(each for each in revisions if each.record < entry.record)[identity(entry.fixing)]
        found = correction_of(self.fixing(before), fixing, entry.record, text_of(entry.replaces) or None)
        found["unit"] = entry._published_unit
        if before.fingerprint != entry.fingerprint and self._texts(before.record) != self._texts(entry.record):
            found["changes"].insert(0, f"The rulebook was edited since record {before.record}.")
        return found

    def _texts_in(self, record: int) -> list[str]:
        """Of the rulebook's files, wherever they lay."""
        return sorted(self._journal.blob(self._journal.body(record)["sources"])["files"].values())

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
        for each in document["inputs"]:
            own = listed[each["input"]]
            counts.append({**each, "listed": own, "of_other_days_or_keys": each["rows"] - own, "record": record})
    return counts


def _rules(documents: Mapping[int, Any]) -> list[dict[str, Any]]:
    """The rules of all these records. One that a later record words otherwise is named with its own record."""
    found: list[dict[str, Any]] = []
    seen: list[dict[str, Any]] = []
    for record, document in reversed(list(documents.items())):
        for rule in document.get("rules", ()):  # version 1.0.0 stored none
            if rule in seen:
                continue
            if any(rule["name"] == later["name"] for later in seen):
                found.append(rule | {"name": f"{rule['name']}, in record {record}"})
            else:
                found.append(rule)
            seen.append(rule)
    return found


def _records(determined: Sequence[Entry], documents: Mapping[int, Any]) -> dict[str, str]:
    """Where each record came from. The explanation's own fingerprint and version are those of the last."""
    by_record: dict[int, list[Entry]] = {}
    for entry in determined:
        by_record.setdefault(entry.record, []).append(entry)
    are_alike = len({(each["engine"], each["rulebook"]["fingerprint"]) for each in documents.values()}) == 1
    found = {}
    for record, document in documents.items():
        made = f", with rulesdsl {document['engine']} and the fingerprint {document['rulebook']['fingerprint']}"
        found[f"Record {record}"] = _provenance(by_record[record], "" if are_alike else made)
    return found


def _errors(revisions: Sequence[Entry]) -> dict[str, str]:
    """What became of each error that its record did not republish."""
    current, found = in_force(revisions), {}
    for error in not_withdrawn(revisions):
        if error.action != STANDS:
            continue
        right = told(error.fixing) if error._unit == error._published_unit else told(error.fixing, error._unit)
        text = f"It would have been {right} ({error.reason}). It was not republished: {error.ruling}."
        if (record := current[identity(error.fixing)].record) > error.record:
            text += f" Record {record} later corrected the fixing."
        found[f"Error in {label_of(error.fixing)}, record {error.record}"] = text
    return found


def _provenance(entries: Sequence[Entry], made_with: str) -> str:
    """Of entries of one record."""
    entry, late = entries[0], sum(each.late for each in entries)
    text = f"{entry.action} at {entry.at.isoformat()} by {entry.by}"
    if entry.approved_by:
        text += f", approved by {entry.approved_by}"
    if entry.digest:
        text += f" (digest {entry.digest})"
    if late == len(entries):
        text += ", late"
    elif late:
        text += f", late for {late:,} of these {len(entries):,} fixings"
    if entry.decision:
        text += f", on the decision “{entry.decision}”"
    if entry.accepted:
        text += f", accepting {', '.join(entry.accepted)}"
    text += made_with
    if entry.reason:
        text += f": {entry.reason}"
    return text
