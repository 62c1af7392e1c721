"""A ledger's entries as tables."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from rulesdsl.ledger.records import CORRECTED, DELAYED, Entry, figures_of
from rulesdsl.output.listing import Cell, Listing, apart_from
from rulesdsl.output.units import size_of

# `*` stands for the rulebook's further columns.
_COLUMNS = {
    "receipt": "value level status * publish_at record reason",
    "values": "value level status * publish_at record reason",
    "release": "value level status * publish_at",  # no reason, which may quote figures that are withheld
    "revisions": "record at action value level replaces size unit by approved_by ruling reason",
    "errors": "record at replaces value size unit action ruling reason",
}
# These come last, so that a script finds the others where version 1.0.0 had them.
_ADDED = {
    "receipt": "",
    "values": "clock fingerprint overrides",
    "release": "unit revision public_from remark",
    "revisions": "clock fingerprint overrides late warnings accepted digest decision",
    "errors": "clock fingerprint overrides decision",
}
# For people. An error that stands replaces nothing, but files and programs keep the names of version 1.0.0.
_HEADINGS = {"errors": {"replaces": "published", "value": "right"}, "revisions": {"replaces": "published"}}
_USUAL_LAG = timedelta(minutes=1)  # of the clock, which is read when the work is done
_SHORT_FINGERPRINT = 12


class Layout(NamedTuple):
    """The columns that come from the rulebook."""

    dimensions: Sequence[str]
    further: Sequence[str]

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> "Layout":
        longest_key_first = sorted(entries, key=lambda entry: -len(entry.fixing.key))
        dimensions = dict.fromkeys(name for entry in longest_key_first for name in entry.fixing.key)
        return cls(list(dimensions), list(dict.fromkeys(name for entry in entries for name in entry.fixing.columns)))


def listing_of(entries: Sequence[Entry], view: str, layout: Layout | None = None, brief: bool = False) -> Listing:
    """The entries with the columns of a view. `brief` is for people: plainer headings, and short fingerprints."""
    dimensions, further = layout or Layout.of(entries)
    columns, added = _COLUMNS[view].split(), _ADDED[view].split()
    names = ["date", "benchmark", *dimensions]
    headings = _HEADINGS.get(view, {}) if brief else {}
    taken = [*dimensions, *further] if "*" in columns else dimensions
    for column in (*columns, *added):
        names += further if column == "*" else apart_from(taken, [headings.get(column, column)], "ledger")

    rows = []
    for entry in entries:
        fixing = entry.fixing
        cells = _cells(entry, shows_action="action" in columns)
        if view == "release":
            cells["unit"] = entry._unit
        if brief:
            # A table shows no offsets, and the clock's day may not have that of the action.
            if isinstance(clock := cells["clock"], datetime):
                cells["clock"] = f"{clock.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
            if "replaces" in columns:
                cells["replaces"], cells["value"] = figures_of(entry)
            cells["fingerprint"] = entry.fingerprint[:_SHORT_FINGERPRINT]
        row: list[Cell] = [fixing.date, fixing.benchmark, *map(fixing.key.get, dimensions)]
        for column in (*columns, *added):
            if column == "*":
                row += map(fixing.columns.get, further)
            else:
                row.append(cells[column])
        rows.append(row)
    return Listing(names, rows)


def _cells(entry: Entry, shows_action: bool) -> dict[str, Cell]:
    """Every column that a view may have. The reason is the operator's for an action or a delay, else the fixing's."""
    _, unit = size_of(entry._unit, None, None)
    return {
        "record": entry.record,
        "at": entry.at,
        "action": entry.action,
        "value": entry.fixing.value,
        "level": entry.fixing.level,
        "status": entry.status,
        "publish_at": entry.fixing.publish_at,
        "replaces": entry.replaces,
        "size": entry.size,
        "unit": None if entry.size is None else unit,
        "by": entry.by,
        "approved_by": entry.approved_by,
        "ruling": entry.ruling,
        "reason": entry.reason if shows_action or entry.action == DELAYED else entry.fixing.reason,
        "clock": differing_clock(entry),
        "fingerprint": entry.fingerprint or None,
        "overrides": "; ".join(f"{name}={text}" for name, text in entry.overrides.items()) or None,
        "late": entry.late or None,
        "warnings": " ".join(dict.fromkeys(each.code for each in entry.warnings)) or None,
        "accepted": " ".join(entry.accepted) or None,
        "digest": entry.digest or None,
        "decision": entry.decision or None,
        "revision": entry.revision,
        "public_from": entry.public_from,
        "remark": _remark(entry),
    }


def differing_clock(entry: Entry) -> datetime | None:
    """The machine's time, if the action was stated to be at another."""
    if entry.clock is None or abs(entry.clock - entry.at) <= _USUAL_LAG:
        return None
    return entry.clock.astimezone(entry.at.tzinfo)


def _remark(entry: Entry) -> str | None:
    if entry.action == CORRECTED:
        return "corrected"
    if entry._was_delayed:
        return "delayed"
    return "late" if entry.late else None
