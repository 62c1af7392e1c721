"""A date or timestamp whose parts stand in several columns."""

import re
from collections.abc import Sequence

import polars as pl

from rulesdsl.graph.rulebook import InputColumn
from rulesdsl.graph.types import Kind
from rulesdsl.reading.cells.names import narrowed
from rulesdsl.reading.cells.parser import is_blank
from rulesdsl.reading.cells.times import are_serials, is_clock
from rulesdsl.reading.layout.header_notes import ZONE
from rulesdsl.reading.layout.headers import header_key
from rulesdsl.reading.sheet import NUMERIC, Cells

_YEAR = ("year", "yyyy", "年")
_MONTH = ("month", "mm", "月")
_DAY = ("day", "dd", "日")
_DATE = ("date", "tradedate", "日付", "年月日", "取引日", "約定日")
_TIME = ("time", "tradetime", "時刻", "時間", "取引時刻", "約定時刻")
# How many columns may hold one of each kind: a year and a month, with a day, with a time; or a date and a time.
PART_COUNTS = {Kind.DATE: (2, 3), Kind.TIMESTAMP: (2, 4)}


def parts_by_headers(column: InputColumn, headers: Sequence[str]) -> list[int]:
    """The positions of the parts of a column that has no header of its own; empty if the headers name none."""
    keys = _keys(headers)
    year, month, day, date, time = (_only(keys, names) for names in (_YEAR, _MONTH, _DAY, _DATE, _TIME))
    choices = [[date, time], [year, month, day, time]]
    if column.type.kind == Kind.DATE:
        # With a day that is headed twice, or in another way, the rows are not months.
        has_day = any(re.search("day|dd|日|^(?:d|tag|jour|d[ií]a)$", key) for key in keys)
        choices = [[year, month, day] if has_day else [year, month]]
    for parts in choices:
        if None not in parts:
            return [n for n in parts if n is not None]
    return []


def day_beside(position: int, headers: Sequence[str]) -> list[int]:
    """The positions that hold the date for a column of times: `Trade Date` for `Trade Time`, or else `Date`."""
    keys = _keys(headers)
    twin = re.sub("時刻|時間", "日", keys[position].replace("time", "date"))
    for names in ((twin,), _DATE):
        found = _only(keys, names)
        if found is not None and found != position:
            return [found]
    parts = [_only(keys, names) for names in (_YEAR, _MONTH, _DAY)]
    return [] if None in parts else [n for n in parts if n is not None]


def holds_clocks(cells: Cells) -> bool:
    """Whether a column's first text is a time of day with no date."""
    filled = [narrowed(text.removeprefix(NUMERIC)) for text in cells.texts.head(20).to_list() if not is_blank(text)]
    return bool(filled) and is_clock(filled[0]) and not are_serials(filled)


def joined_date(parts: Sequence[Cells]) -> Cells:
    """A date as it is; or a year, a month and perhaps a day as one text, blank where all of them are."""
    if len(parts) == 1:
        return parts[0]
    frame = pl.DataFrame([_bare(part, r"[年月日]$").alias(str(n)) for n, part in enumerate(parts)])
    texts = frame.select(pl.concat_str(pl.all(), separator="-").str.replace(r"^-+$", "")).to_series()
    # With its century, the year cannot be taken for the day.
    texts = texts.str.replace(r"^(69|[7-9][0-9])-", "19${1}-").str.replace(r"^([0-9]{2})-", "20${1}-")
    return Cells.of_series(texts)


def joined_timestamp(days: Cells, clocks: Cells) -> Cells:
    """Each date with its time, blank where the time is."""
    # A workbook's date has a time of midnight, and a number has lost its first zero.
    frame = pl.DataFrame({"day": _bare(days, r"[T ]0?0:00(:00(\.0+)?)?$"), "clock": _bare(clocks, r"^1899-12-3[01]T")})
    clock = pl.col("clock").str.replace(r"^([0-9]{1,2})([0-9]{2})([0-9]{2})(\.[0-9]+)?$", "${1}:${2}:${3}${4}")
    texts = pl.when(clock != "").then(pl.col("day") + " " + clock).otherwise(pl.lit(""))
    return Cells.of_series(frame.select(texts).to_series())


def _bare(cells: Cells, surplus: str) -> pl.Series:
    """The text of each row, trimmed and without what `surplus` matches. Every blank is empty."""
    texts = cells.texts.str.strip_prefix(NUMERIC).str.strip_chars()
    short = texts.filter(texts.str.len_chars() <= 4).to_list()
    blanks = {text: "" for text in short if is_blank(text)}
    return (texts.replace(blanks) if blanks else texts).str.replace(surplus, "")[cells.codes]


def _keys(headers: Sequence[str]) -> list[str]:
    notes = [ZONE.note(header) for header in headers]
    return [header_key(note.rest if note else header) for header, note in zip(headers, notes, strict=True)]


def _only(keys: Sequence[str], names: Sequence[str]) -> int | None:
    found = [n for n, key in enumerate(keys) if key in names]
    return found[0] if len(found) == 1 else None
