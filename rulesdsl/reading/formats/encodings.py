"""Which encoding a text file is in."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE_BYTES = 1 << 16


def marked_encoding(start: bytes) -> tuple[str | None, int]:
    """The encoding that a file's first bytes give away, and the length of its byte-order mark."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding, len(mark)
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 16, 4 * min(even, odd)):
        return ("utf-16-be" if even > odd else "utf-16-le"), 0
    return None, 0


def unmarked_encoding(lines: bytes) -> str | None:
    """The encoding of lines that are not all ASCII, or None unless exactly one gives likely text."""
    if _decodes(lines, "utf-8"):
        return "utf-8"
    sample = b"\n".join(line for line in lines.split(b"\n") if not line.isascii())[:_SAMPLE_BYTES]
    as_utf8 = sample.decode("utf-8", "replace")
    damaged = as_utf8.count("\N{REPLACEMENT CHARACTER}")
    if len(re.findall(r"[^\0-\x7f]", as_utf8)) > 3 * damaged:
        return "utf-8"  # with a fault, which decoding will point to
    japanese = _decodes(lines, "cp932") and _looks_japanese(sample)
    western = _decodes(lines, "cp1252") and _looks_western(sample)
    if japanese and western:
        # Accented letters inside Latin words are rare kanji in the other reading.
        return None if re.search(rb"[A-Za-z]{2}[\xe0-\xff][a-z]", sample) else "cp932"
    if japanese:
        return "cp932"
    return "cp1252" if western else None


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _looks_japanese(sample: bytes) -> bool:
    """Most runs of characters beyond ASCII are words or signs. Western text gives lone kanji among Latin letters."""
    runs = re.findall(r"[^\0-\x7f]+", sample.decode("cp932", "ignore"))
    likely = 0
    for run in runs:
        leads = [character.encode("cp932", "replace")[0] for character in run]
        if any(0x81 <= lead <= 0x98 for lead in leads):
            if len(run) > 1 or leads[0] <= 0x87 or run in "年月日週時分秒円億万買売有無":
                likely += 1
        elif _is_half_width_katakana(leads) and not _decodes(sample, "euc-jp"):
            likely += 1
    return 2 * likely > len(runs)


def _is_half_width_katakana(leads: list[int]) -> bool:
    return len(leads) > 2 and all(0xA6 <= lead <= 0xDF for lead in leads)


def _looks_western(sample: bytes) -> bool:
    """Bytes beyond ASCII stand alone or nearly so, and none begins a UTF-8 letter."""
    return re.search(rb"[\x80-\x9f\xa1-\xff]{4}|[\xc2\xc3][\x80-\xbf]|\xe2\x80", sample) is None
