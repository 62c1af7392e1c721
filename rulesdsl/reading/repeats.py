"""Files or sheets of one input that hold the same rows, however they are named or saved."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from rulesdsl.reading.problem_log import Log
from rulesdsl.reading.sheet import Sheet
from rulesdsl.reading.stored_table import Segment, StoredTable
from rulesdsl.spelling import printable

_REPORTED = 5


class Delivery(NamedTuple):
    """The rows that one sheet gave."""

    sheet: Sheet
    segments: Sequence[Segment]


def warn_of_repeats(deliveries: Sequence[Delivery], table: StoredTable, log: Log) -> None:
    """Only those with as many rows and the same first and last dates are compared, so daily files cost nothing."""
    alike: dict[Hashable, list[Delivery]] = defaultdict(list)
    for delivery in deliveries:
        if delivery.segments:
            alike[_outline(delivery.segments)].append(delivery)
    repeats = []
    for group in alike.values():
        first_with: dict[Hashable, Delivery] = {}
        for delivery in group if len(group) > 1 else ():
            first = first_with.setdefault(_content(delivery.segments, table), delivery)
            if first is not delivery:
                repeats.append((first.sheet.place(0), delivery.sheet.place(0)))
    for first_place, place in repeats[:_REPORTED]:
        message = f"`{printable(place.file)}` has the same rows as `{printable(first_place.file)}`. Both are read."
        log.warn("repeated-file", message, place, "If it was delivered twice, remove one.")


def _outline(segments: Sequence[Segment]) -> Hashable:
    spans = []
    for name in segments[0].columns:
        if ends := [end for segment in segments for end in segment.columns[name].extent or ()]:
            spans.append((name, min(ends), max(ends)))
    return sum(segment.height for segment in segments), tuple(spans)


def _content(segments: Sequence[Segment], table: StoredTable) -> Hashable:
    """The rows' values, in any order."""
    rows = table.rows_of(segments)
    return frozenset(Counter(zip(*(rows[name].to_list() for name in segments[0].columns), strict=True)).items())
