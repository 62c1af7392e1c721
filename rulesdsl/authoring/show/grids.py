"""The engine's columns as rows to list."""

from collections.abc import Iterable, Mapping

from rulesdsl.authoring.show.view import FILE, LINE
from rulesdsl.data.rows import Rows
from rulesdsl.graph.types import NUMBER, TEXT, Scalar, Type
from rulesdsl.problems import Place

ORIGIN: Mapping[str, Type] = {FILE: TEXT, LINE: NUMBER}


def records_of(rows: Rows, columns: Iterable[str], places: Iterable[Place | None]) -> list[dict[str, Scalar]]:
    """Each row's cells in these columns, with the file and line that it came from."""
    records: list[dict[str, Scalar]] = []
    for place in places:
        records.append({FILE: place.file, LINE: place.line} if place else {})
    for name in columns:
        for record, cell in zip(records, rows[name].to_list(), strict=True):
            record[name] = cell
    return records
