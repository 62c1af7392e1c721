"""What a header says of its column: a unit, a scale or a time zone, in English or Japanese."""

import re
from collections.abc import Callable, Iterator
from datetime import tzinfo
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from rulesdsl.reading.cells.amounts import CURRENCY, SCALE, SCALES
from rulesdsl.reading.cells.names import narrowed
from rulesdsl.reading.cells.zone_names import zone_called
from rulesdsl.reading.sheet import NUMERIC

T = TypeVar("T")
_LONGEST = 500
_LABEL = r"(?:(?:units?|単位|time ?zone|tz) ?:? ?)?(?:in )?(?:units of )?"
_LABEL_ALONE = re.compile(
    r"(?:units?|単位|scale|(?:unit )?multiplier|(?:time ?)?zone|tz|タイムゾーン"
    r"|(?:all )?(?:time|timestamp|amount|figure|value|rate|volume)s? in) ?:?"
)
_PERCENT = r"%|percent(?:ages?)?|per cent|pct|prozent|パーセント"
_BP = r"bps?|b\.p\.?|basis ?(?:points?|pts?\.?)|ベーシス(?:・?ポイント)?"
_A_YEAR = r"(?:annual |年率 ?|年利 ?)?(?:{})(?:[ :,]*(?:p\.? ?a\.?|per annum|per year))?"
_UNITS = {
    "percent": _A_YEAR.format(_PERCENT),
    "bp": _A_YEAR.format(_BP),
    "number": r"(?:as a )?(?:decimal|fraction)|小数",
}
UNIT_WORDS = {"percent": "percent", "bp": "basis points", "number": "decimals"}
_SCALE_NOTE = re.compile(
    rf"{_LABEL}(?P<before>{CURRENCY}|[a-z]{{1,2}}\$)?[ ,]*(?:in )?"
    rf"(?:(?P<times>10{{0,3}}|1,000|hundred|ten)? ?(?P<word>{SCALE})\.?"
    r"|(?P<zeros>(?:(?:[x×] ?)?10{0,2},?|['’])?000(?:,?000)*)['’]?s?"
    r"|(?:[x×] ?)?(?:1e\+?|10\^)(?P<power>1?[0-9]))"
    rf"(?: of(?: [a-z.]+)??)?(?: u\.?s\.?)? ?(?P<after>{CURRENCY})?(?:単位)?"
)
_TIMES = {None: 1, "ten": 10, "hundred": 100, "1,000": 1000}
_BRACKETS = re.compile(r"[(\[【〔<]([^()\[\]【】〔〕<>]*)[)\]】〕>]")
_LISTED = re.compile(r"[,;、・/](?![0-9])")
_BOUNDARY = re.compile(r"[ ,:/\-]+|(?=%)|(?<=[^\0-\x7f])")
_COMPARISON = re.compile(rf"(?:over|above|under|below|than|least|to|from|of|per|[<>=≥≤])(?: ?(?:{CURRENCY}))?$")
_STARTS_WITH_A_FIGURE = re.compile(rf"(?:{CURRENCY})? ?[0-9]")
# After these, as in `hundreds of millions`, the last words alone would give the wrong size.
_MULTIPLE = re.compile(r"\b(?:tens?|tenths?|(?:hundred|thousand|million)(?:th)?s?)(?: of)?(?: a| one)?$")
# Words that hint at a note wherever they stand, unless they belong to a figure as in `25bp` or `10:00 UTC`.
_LOOSE = r"(?<![0-9a-z])(?<![0-9] )(?:{})(?![a-z])"
_AFTER_A_LABEL = r"(?:\(|^(?:単位|units?) ?:? ?|\((?:単位|units?|in) ?:? ?)"
_ODD_UNITS = rf"\([x×] ?10+\)|{_AFTER_A_LABEL}(?:0\.0*1|1/10+) ?(?:%|bps?)(?:\)|$)|(?:ten|hundred|thousand)ths? of"
_ODD_SCALES = (
    r"\((?:b|1[0,]{3,})\)|(?<=[a-z] )[km]$|(?<=\()[千万]|[0-9][千万億兆]\w{0,3}\)"
    rf"|{_AFTER_A_LABEL}0\.0*1 ?(?:{SCALE})\b"
)
_LONG_SCALE = "|".join(word for word in SCALE.split("|") if len(word) > 2 or word in ("bn", "mn", "億", "兆", "百万"))


class Note(NamedTuple, Generic[T]):
    meaning: T
    rest: str  # the header without it


class Topic(NamedTuple, Generic[T]):
    """One of the things that a header can say. `meaning` is given a phrase, and whether it stands apart."""

    meaning: Callable[[str, bool], T | None]
    hints: str

    def note(self, header: str) -> Note[T] | None:
        """What the header says in brackets, at its end or as a whole."""
        for phrase, rest, is_apart in _phrases(_plain(header)):
            if (meaning := self.meaning(phrase.strip(), is_apart)) is not None:
                return Note(meaning, rest.strip(" ,:/-"))
        return None

    def meanings(self, header: str) -> list[T]:
        """The meaning of its note, or of each where brackets list several, as `(単位:bp、%)` does."""
        found: list[T] = []
        for phrase, _, is_apart in _phrases(_plain(header)):
            meaning = self.meaning(phrase.strip(), is_apart)
            if meaning is None or (found and not is_apart):
                continue
            found.append(meaning)
            # The parts of a phrase such as `GMT/BST` follow it, and are not notes of their own.
            if _LISTED.search(phrase):
                break
        return found

    def hint(self, header: str) -> str | None:
        """A word anywhere in the header that may speak of the topic."""
        found = re.search(self.hints, _plain(header))
        return found[0] if found else None


def is_labelled(title: str) -> bool:
    """Whether a cell above a table has a label, as `(単位:億円)` does. The size of a lot or tick is no such label."""
    return re.search(r"(?<!取引|売買|呼値|値の|最低|入札)単位|^\(?(?:units? ?:|time ?zone)", _plain(title)) is not None


def starts_with_in(title: str) -> bool:
    """Whether a cell is like `In millions`, which may speak of a table or of one column."""
    return re.match(r"\(?in ", _plain(title)) is not None


def is_label(cell: str) -> bool:
    """Whether a cell says that the next one is a unit, scale or zone."""
    return _LABEL_ALONE.fullmatch(_plain(cell)) is not None


def is_zone_label(cell: str) -> bool:
    """Whether a label is of a zone. After `Unit`, a city is more likely a part of a firm."""
    return is_label(cell) and re.search("time|zone|tz|タイム", _plain(cell)) is not None


def _plain(header: str) -> str:
    text = narrowed(header.removeprefix(NUMERIC)[:_LONGEST])
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text).lower()


def _phrases(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each phrase that may be a note, with the text without it and whether brackets or a label set it apart."""
    for brackets in reversed(list(_BRACKETS.finditer(text))):
        rest = text[: brackets.start()] + text[brackets.end() :]
        yield brackets[1], rest, True
        for part in _LISTED.split(brackets[1]):
            yield part, rest, True
    if labelled := re.search(r"単位 ?:?(.*)", text):
        for part in re.split(r"[,;、・](?![0-9])", labelled[1]):
            yield part, text[: labelled.start()], True
    yield text, "", False
    for boundary in _BOUNDARY.finditer(text):
        rest, phrase = text[: boundary.start()], text[boundary.end() :]
        # In `over 100 million` and `plus 25 bp`, the word belongs to the figure.
        follows_figure = rest[-1:].isdigit() or (_STARTS_WITH_A_FIGURE.match(phrase) and _COMPARISON.search(rest))
        if phrase and not follows_figure and not _MULTIPLE.search(rest):
            yield phrase, rest, False


def _unit(phrase: str, is_apart: bool) -> str | None:
    for unit, spelling in _UNITS.items():
        # By itself, `Decimal` is more likely the name of a type.
        if re.fullmatch(f"{_LABEL}(?:{spelling})", phrase) and (is_apart or unit != "number"):
            return unit
    return None


def _scale(phrase: str, is_apart: bool) -> Fraction | None:
    parts = _SCALE_NOTE.fullmatch(phrase)
    if not parts:
        return None
    word, has_currency = parts["word"], parts["before"] or parts["after"]
    if word is None:
        # With no currency, `Index 1000` and `(1000)` are more likely a name or a base.
        if not has_currency and re.fullmatch(r"1[0,]*", phrase):
            return None
        return Fraction(10 ** int(parts["power"] or parts["zeros"].count("0")))
    # `Bank B` and `1M` are names, and `(T)` is today.
    if len(word) == 1 and not has_currency and (not is_apart or (word.isascii() and parts["times"]) or word in "bt"):
        return None
    return Fraction(SCALES[word] * (_TIMES.get(parts["times"]) or int(parts["times"])))


def _currency(phrase: str, is_apart: bool) -> str | None:
    return phrase if is_apart and re.fullmatch(f"{_LABEL}(?:{CURRENCY})", phrase) else None


def _zone(phrase: str, is_apart: bool) -> tzinfo | None:
    # A bare `+1` or `-1` counts days.
    return None if re.fullmatch(r"[+\-]?[0-9]", phrase) else zone_called(re.sub(f"^{_LABEL}", "", phrase))


UNIT = Topic(_unit, _ODD_UNITS + "|" + _LOOSE.format(f"{_PERCENT}|{_BP}|‰|per mille"))
SCALE_NOTE = Topic(_scale, _ODD_SCALES + "|" + _LOOSE.format(_LONG_SCALE))
CURRENCY_NOTE = Topic(_currency, _LOOSE.format(CURRENCY))
ZONE = Topic(
    _zone, _LOOSE.format("utc|gmt|jst|bst|ces?t|[ecpm][sd]t|ist|[ew]es?t|hkt|sgt|kst|ae[sd]t|sast|brt|日本時間")
)
