"""Many plainly written cells at once. Each function gives a null where it leaves a text to `CellParser`."""

import polars as pl

from rulesdsl.data.column import WHOLE, Column, Scaled
from rulesdsl.graph.types import DAY, SECOND, Kind, Scalar
from rulesdsl.reading.cells.parser import BLANKS, FAILURES, CellParser
from rulesdsl.reading.problem_log import BadCell
from rulesdsl.reading.sheet import NUMERIC, Cells

_TEXT = pl.col("text")
_INT64_DIGITS = 18
_ISO = (
    r"\A[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}[T ](?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]"
    r"(?:\.[0-9]{1,9})?(?:Z|[+-][0-9:]{2,5})?\z"
)


def numbers_in_bulk(texts: pl.Series, parser: CellParser) -> Column | None:
    # A point is left to the parser until the column is known to use it as its decimal mark.
    fraction = r"(?:\.[0-9]{1,18})?"
    written = fraction if parser.convention.fitting == ["point"] else ""
    plain = pl.when(_TEXT.str.contains(rf"\A(?:-?[0-9]{{1,18}}{written}|\x00-?[0-9]{{1,18}}{fraction})\z"))
    frame = texts.to_frame("text").select(plain.then(_TEXT.str.strip_prefix(NUMERIC)))
    length = _TEXT.str.len_bytes().cast(pl.Int64)
    point = _TEXT.str.find(".", literal=True).cast(pl.Int64)
    frame = frame.with_columns(whole=point.fill_null(length), places=(length - point - 1).fill_null(0))
    whole, places = frame.select(pl.col("whole", "places").max()).row(0)
    if whole is None:
        return None
    worth = parser.worth_of_one
    denominator = 10**places * worth.denominator
    if max(10 ** (whole + places) * worth.numerator, denominator) > 10**_INT64_DIGITS:
        return None
    digits = frame["text"].str.replace(".", "", literal=True).cast(pl.Int64)
    factors = pl.Series([10 ** (places - own) * worth.numerator for own in range(places + 1)], dtype=pl.Int64)
    return Column(digits * factors[frame["places"]], Scaled(denominator), Kind.NUMBER)


def timestamps_in_bulk(texts: pl.Series, parser: CellParser) -> Column | None:
    """The parser reads each distinct day, so calendars and time zones have one implementation."""
    if not (plain := texts.str.contains(_ISO)).all():
        if not plain.any():
            return _epochs_in_bulk(texts)
        texts = pl.select(pl.when(plain).then(texts)).to_series()
    hours, minutes, seconds = (_TEXT.str.slice(start, 2).cast(pl.Int64) for start in (11, 14, 17))
    day = _TEXT.str.slice(0, 10)
    past = (hours * 3600 + minutes * 60 + seconds) * SECOND
    if texts.str.len_bytes().max() != len("2024-04-01T11:00:00"):
        tail = _TEXT.str.slice(19)
        zone = tail.str.strip_chars_start(".0123456789")
        part = tail.str.head(tail.str.len_bytes() - zone.str.len_bytes()).str.slice(1).str.pad_end(9, "0")
        day = day + zone
        past = past + part.cast(pl.Int64)
    frame = texts.to_frame("text").select(day=day.fill_null(""), past=past)
    days = Cells.of_series(frame["day"])
    starts = pl.Series([_start_of_day(text, parser) for text in days.texts.to_list()], dtype=pl.Int64)
    return Column(starts[days.codes] + frame["past"], WHOLE, Kind.TIMESTAMP)


def _epochs_in_bulk(texts: pl.Series) -> Column:
    """Counts since 1970 from 2001 to 2030, in seconds or any finer unit, which padding makes nanoseconds."""
    is_count = _TEXT.str.contains(r"\A\x00?1[0-8][0-9]{8}(?:[0-9]{3}){0,3}\z")
    digits = pl.when(is_count).then(_TEXT.str.strip_prefix(NUMERIC).str.pad_end(19, "0"))
    return Column(texts.to_frame("text").select(digits.cast(pl.Int64)).to_series(), WHOLE, Kind.TIMESTAMP)


def _start_of_day(day: str, parser: CellParser) -> int | None:
    """The timestamp of midnight, for a date and any offset after it. None unless the clocks run evenly that day."""
    if not day:
        return None
    try:
        first = parser.parse(f"{day[:10]}T00:00:00{day[10:]}")
        last = parser.parse(f"{day[:10]}T23:59:59{day[10:]}")
    except BadCell:
        return None
    if isinstance(first, int) and isinstance(last, int) and last - first == DAY - SECOND:
        return first
    return None


def names_in_bulk(texts: pl.Series, parser: CellParser) -> list[Scalar]:
    """Free text, such as identifiers. In ASCII with no spaces, `fold` is lower case."""
    lower = _TEXT.str.to_lowercase()
    # An apostrophe at the start may be a mark, which the parser takes off.
    plain = _TEXT.str.contains(r"\A[!-&(-~][!-~]*\z") & ~lower.is_in(sorted(BLANKS | FAILURES))
    frame = texts.to_frame("text").select(_TEXT, folded=pl.when(plain).then(lower))
    pairs = zip(frame["folded"].to_list(), frame["text"].to_list(), strict=True)
    if parser.column.type.verbatim:
        return [text if folded else None for folded, text in pairs]
    # The rest are parsed in their turn too, since the first spelling seen is the one kept.
    first_seen = parser.first_spellings.setdefault
    return [first_seen(folded, text) if folded else _parsed(text, parser) for folded, text in pairs]


def _parsed(text: str, parser: CellParser) -> Scalar:
    try:
        return parser.parse(text)
    except BadCell:
        return None
