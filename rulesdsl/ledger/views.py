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
