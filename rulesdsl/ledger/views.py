"""A ledger's entries as tables."""

from collections.abc import Sequence

from rulesdsl.ledger.records import DELAYED, Entry
from rulesdsl.output.listing import Cell, Listing
from rulesdsl.output.units import size_of

# `*` stands for the rulebook's further columns.
_COLUMNS = {
    "values": "value level status * publish_at record reason",
    "release": "value level status * publish_at",  # no reason, which may quote figures that are withheld
    "revisions": "record at action value level replaces size unit by approved_by ruling reason",
    "errors": "record at replaces value size unit action ruling reason",
}


def listing_of(entries: Sequence[Entry], view: str) -> Listing:
    """The entries with the columns of a view: values, release, revisions or errors."""
    columns = _COLUMNS[view].split()
    longest_key_first = sorted(entries, key=lambda entry: -len(entry.fixing.key))
    dimensions = list(dict.fromkeys(name for entry in longest_key_first for name in entry.fixing.key))
    further = list(dict.fromkeys(name for entry in entries for name in entry.fixing.columns))
    names = ["date", "benchmark", *dimensions]
    for column in columns:
        names += further if column == "*" else [column]

    rows = []
    for entry in entries:
        fixing = entry.fixing
        cells = _cells(entry, shows_action="action" in columns)
        row: list[Cell] = [fixing.date, fixing.benchmark, *map(fixing.key.get, dimensions)]
        for column in columns:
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
    }
